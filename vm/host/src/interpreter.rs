//! The Lua behind a [`State`](crate::State), which its futures share: the ways in, and its end.

use std::cell::RefCell;
use std::rc::Rc;

use perilune::wait::Hosted;
use perilune::{Error, Lua, Result, raw};
use perilune_sys as sys;

use crate::limits::{self, Limits};

#[derive(Debug)]
pub(crate) struct Interpreter {
    pub main: sys::State,
    /// Lua holds its address, so it must not move or be uniquely borrowed.
    pub limits: Rc<Limits>,
    /// The coroutines of futures that were dropped while Lua ran. The next entry cancels them.
    abandoned: RefCell<Vec<Hosted>>,
}

impl Interpreter {
    pub fn new() -> Result<Self> {
        let limits = Rc::new(Limits::none());
        // SAFETY: the allocator gets its limits, which `Drop` keeps until the state is closed.
        let main =
            unsafe { sys::new_state(limits::allocate, Rc::as_ptr(&limits).cast_mut().cast()) };
        let made = (!main.is_null()).then(|| Interpreter {
            main,
            limits,
            abandoned: RefCell::default(),
        });
        // SAFETY: a new state has its `LUA_MINSTACK` slots.
        let made = made.filter(|made| unsafe { raw::prepare(made.main) });
        made.ok_or_else(|| Error::new("cannot create a Lua state: not enough memory"))
    }

    /// Runs `body` with a fresh count of instructions.
    pub fn enter<R>(&self, body: impl for<'l> FnOnce(Lua<'l>) -> Result<R>) -> Result<R> {
        self.cancel_abandoned();
        self.enter_now(body)
    }

    fn enter_now<R>(&self, body: impl for<'l> FnOnce(Lua<'l>) -> Result<R>) -> Result<R> {
        // SAFETY: the state was prepared, is not `Send`, and is idle.
        self.run(None, |main| unsafe { raw::enter(main, body) })
    }

    /// Gives `body` the idle main thread, with the instructions that are `left` or else a fresh count.
    pub fn run<R>(
        &self,
        left: Option<u64>,
        body: impl FnOnce(sys::State) -> Result<R>,
    ) -> Result<R> {
        struct Leave<'a>(&'a Limits);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.is_entered.set(false);
                self.0.meter.spared.set(std::ptr::null_mut());
            }
        }
        // A future can be polled from inside Lua, and `exit` runs the destructors of thread-locals on
        // top of the calls in progress.
        if self.limits.is_entered.replace(true) {
            return Err(Error::new(
                "cannot enter a state while it is running, or ends the process",
            ));
        }
        let _leave = Leave(&self.limits);
        // SAFETY: this is the main thread that the meter belongs to.
        unsafe {
            match left {
                Some(left) => self.limits.meter.resume(left),
                None => self.limits.meter.restart(self.main),
            }
        }
        body(self.main)
    }

    /// Cancels a future's coroutine: now, or if Lua is running, at the next entry.
    pub fn abandon(&self, coroutine: Hosted) {
        self.abandoned.borrow_mut().push(coroutine);
        self.cancel_abandoned();
    }

    pub fn cancel_abandoned(&self) {
        while !self.limits.is_entered.get() {
            let Some(coroutine) = self.abandoned.borrow_mut().pop() else {
                break;
            };
            // Nobody is left to tell, and the collector drops what this could not.
            self.enter_now(|lua| coroutine.cancel(lua)).ok();
        }
    }
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        if self.limits.is_entered.replace(true) {
            // The process is exiting from inside Lua, which may have closed the state.
            std::mem::forget(Rc::clone(&self.limits));
            return;
        }
        // Lua needs a little memory to call each finalizer.
        self.limits.memory.set(usize::MAX);
        // SAFETY: the state is idle, and is not used again.
        unsafe { sys::lua_close(self.main) };
    }
}
