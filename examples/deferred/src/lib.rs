//! Calls that are packed now and made later, with an event queue and scope guards built on them.

#![forbid(unsafe_code)]

/// Calls that are made later.
#[perilune::module]
pub mod deferred {
    use perilune::task::{Done, Emit, Run, Step, Task, Turn};
    use perilune::{Call, Callable, Deferred, Either, Flow, Function, IntoLua, NewTable, Nil, Obj};
    use perilune::{Result, Return, Table, Value, Varargs, WithValues};

    /// Packs a call. Called bare, the result returns what `f` does, or raises. Called with an error
    /// handler, it returns `true, results...`, or `false` and what the handler returned.
    /// @return fun(handler?: function): ...
    #[function]
    fn createdeferredcall<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl IntoLua<'l> {
        Deferred(f, args)
    }

    /// Events that wait to be run, first in, first out.
    #[userdata(name = "deferred.Queue", user_values(events: Table<'l>))]
    #[derive(Default)]
    pub struct Queue {
        /// The events that wait have the keys after `taken`, up to `posted`.
        taken: i64,
        posted: i64,
    }

    #[methods]
    impl Queue {
        /// Adds the call `f(...)` at the end.
        fn post<'l>(this: Obj<'l, Self>, f: Callable<'l>, args: Varargs<'l>) -> Result<()> {
            let mut queue = this.borrow_mut()?;
            this.events()?
                .raw_set(queue.posted + 1, Deferred(f, args))?;
            queue.posted += 1;
            Ok(())
        }

        /// Runs events until none is left, also those posted meanwhile, and returns how many ran. An
        /// event's error goes to `handler`. Without one it is raised, and later events keep waiting.
        /// @return integer count
        fn run<'l>(this: Obj<'l, Self>, handler: Option<Callable<'l>>) -> impl Return<'l> {
            Run(Drain { count: 0 }, (this, handler))
        }

        /// How many events wait.
        fn __len(&self) -> i64 {
            self.posted - self.taken
        }
    }

    /// A task, so that an event may post to its queue, and yield.
    struct Drain {
        count: i64,
    }

    impl Task for Drain {
        type Locals<'l> = (Obj<'l, Queue>, Option<Callable<'l>>);

        fn step<'l>(
            &'l mut self,
            turn: Turn<'l>,
            (this, handler): Self::Locals<'l>,
        ) -> Result<impl Step<'l>> {
            let (queue, events) = (turn.borrow_mut(this)?, this.events()?);
            let Some(event) = events.raw_get::<Option<Function>>(queue.taken + 1)? else {
                return Ok(Either::A(Done(self.count)));
            };
            events.raw_set(queue.taken + 1, Nil)?;
            queue.taken += 1;
            self.count += 1;
            Ok(Either::B(Emit(event, handler)))
        }
    }

    /// Makes an empty queue.
    /// @return deferred.Queue
    #[function]
    fn queue() -> WithValues<Queue, NewTable> {
        WithValues(Queue::default(), NewTable::new())
    }

    /// Runs a function when it is closed, once.
    #[userdata(name = "deferred.Guard", user_values(action: Option<Callable<'l>>))]
    pub struct Guard;

    #[methods]
    impl Guard {
        /// Runs the function now, with `error`. Before Lua 5.4, this stands in for `<close>`.
        fn close<'l>(this: Obj<'l, Self>, error: Option<Value<'l>>) -> Result<impl Return<'l>> {
            let action = this.action()?;
            Self::cancel(this)?;
            Ok(action.map_or(Flow::Return(()), |action| Flow::Then(Call(action, error))))
        }

        /// Forgets the function.
        fn cancel(this: Obj<Self>) -> Result<()> {
            this.set_action(None)
        }

        fn __close<'l>(this: Obj<'l, Self>, error: Option<Value<'l>>) -> Result<impl Return<'l>> {
            Self::close(this, error)
        }
    }

    /// `local _ <close> = defer(f)` calls `f` when the scope ends, with the error if one ends it. The
    /// guards of a scope run last in, first out.
    /// @return deferred.Guard
    #[function]
    fn defer<'l>(f: Callable<'l>) -> WithValues<Guard, Callable<'l>> {
        WithValues(Guard, f)
    }
}
