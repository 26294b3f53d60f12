//! A module that uses each part of the toolkit, with heap memory in everything that it holds.

#[perilune::module(name = "kit")]
mod module {
    use std::collections::BTreeMap;

    use perilune::task::{Add, Close, Done, Emit, Open, Run, Step, Task, Turn};
    use perilune::*;

    /// Too long for the copy that spares a short result its protected call.
    fn long(text: &str) -> String {
        text.repeat(300)
    }

    #[function]
    fn strings(text: &str) -> (String, String, char) {
        (text.to_uppercase(), long(text), '!')
    }

    #[function]
    fn short(text: &str) -> String {
        text.to_uppercase()
    }

    #[derive(FromLua, IntoLua)]
    #[lua(deny_unknown)]
    struct Record {
        name: String,
        rows: Vec<Vec<String>>,
        index: BTreeMap<String, Either<i64, String>>,
    }

    #[function]
    fn record(record: Record) -> Record {
        record
    }

    #[function]
    fn serde(data: Serde<BTreeMap<String, Vec<String>>>) -> Serde<BTreeMap<String, Vec<String>>> {
        data
    }

    #[function]
    fn lossless<'l>(rows: data::Lossless<Vec<Vec<Option<String>>>>) -> impl IntoLua<'l> {
        let metatable = NewTable::new().field("__name", long("name"));
        Seq([rows]).metatable(metatable)
    }

    #[function]
    fn spread<'l>(words: Rest<String>) -> impl IntoLua<'l> {
        Dyn::new(Spread(words.0.into_iter().cycle().take(60)))
    }

    #[function]
    fn handles<'l>(lua: Lua<'l>, source: Table<'l>) -> Result<Table<'l>> {
        let held = long("held");
        let copy = lua.table()?;
        source.for_each(copy, |copy, key, value| copy.set(key, value.to_str()?))?;
        // Enough to make the stack grow.
        for number in 0..150 {
            lua.make::<Value>(number)?;
        }
        copy.push(lua.load("chunk", "return #...")?.call::<Value>(&held)?)?;
        copy.set(
            "upper",
            lua.make::<Value>("up")?.call_method::<Str>("upper", ())?,
        )?;
        Ok(copy)
    }

    #[function]
    fn call<'l>(f: Callable<'l>, args: Varargs<'l>) -> Result<Varargs<'l>> {
        let _held = long("held");
        f.call(args)
    }

    /// The shortest way to call, with no frame between.
    #[function]
    fn call_once(f: Callable) -> Result<()> {
        let _held = long("held");
        f.call(())
    }

    /// Calls a function, and then makes as many handles as a step has room for.
    struct Visit(#[allow(dead_code)] String);

    impl Task for Visit {
        type Locals<'l> = (Callable<'l>, Table<'l>);

        fn step<'l>(
            &'l mut self,
            turn: Turn<'l>,
            (f, table): Self::Locals<'l>,
        ) -> Result<impl Step<'l>> {
            if turn.is_first() {
                return Ok(Either::A(Emit(f, ())));
            }
            for key in 1..=12 {
                table.raw_get::<Value>(key)?;
            }
            Ok(Either::B(Done(())))
        }
    }

    #[function]
    fn visit<'l>(f: Callable<'l>, table: Table<'l>) -> impl Return<'l> {
        Run(Visit(long("held")), (f, table))
    }

    #[function]
    fn fail(by_panic: bool) -> Result<()> {
        let held = long("held");
        if by_panic {
            // Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new("on purpose"));
        }
        Err(held.into())
    }

    #[function]
    fn or_nil() -> OrNil<(), std::io::Error> {
        OrNil(Err(std::io::Error::from_raw_os_error(2)))
    }

    #[function]
    fn suffixer<'l>(suffix: String, prefix: Str<'l>) -> Closure<Str<'l>> {
        let closure = Closure::with_args("suffix", move |mut args| {
            let text = [args.take_upvalue()?, args.take()?, suffix.as_str()].concat();
            args.upvalue().set(()).unwrap_err();
            args.finish(text)
        });
        closure.upvalues(prefix)
    }

    #[function]
    fn words(text: &str) -> Iter {
        Iter::new(text.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[function]
    fn each<'l>(words: Vec<String>, f: Callable<'l>) -> impl Return<'l> {
        for_each(f, words)
    }

    struct Count;

    impl Task for Count {
        type Locals<'l> = Callable<'l>;

        fn step<'l>(&'l mut self, turn: Turn<'l>, f: Callable<'l>) -> Result<impl Step<'l>> {
            Ok(match turn.is_first() {
                true => Either::A(Call(f, ())),
                false => Either::B(Done(turn.reply().len())),
            })
        }
    }

    #[function]
    fn count_results<'l>(f: Callable<'l>) -> impl Return<'l> {
        Run(Count, f)
    }

    #[function]
    fn pause<'l>(text: &str) -> impl Return<'l> {
        Yield(long(text))
    }

    fn given<T>((Resumed::Yielded(values) | Resumed::Returned(values)): Resumed<T>) -> T {
        values
    }

    #[function]
    fn resume<'l>(thread: Thread<'l>, text: String) -> Result<String> {
        thread.resume(&text).map(given)
    }

    #[function]
    fn resume_with(thread: Thread, count: i64) -> Result<i64> {
        thread.resume(Spread(0..count)).map(given)
    }

    /// Starts a coroutine with more arguments than its new stack has room for.
    #[function]
    fn flood<'l>(lua: Lua<'l>, body: Callable<'l>) -> Result<i64> {
        lua.thread(body)?.resume(Spread(1..=100)).map(given)
    }

    #[function]
    fn thread<'l>(lua: Lua<'l>, body: Callable<'l>) -> Result<Thread<'l>> {
        lua.thread(body)
    }

    #[userdata(user_values(first: Option<Value<'l>>, second: Option<&'l str>))]
    #[repr(align(32))]
    struct Note {
        text: String,
        root: Root,
    }

    #[methods]
    impl Note {
        #[constructor]
        fn new(text: String, root: Root) -> WithValues<Self, (NewTable, String)> {
            WithValues(
                Note {
                    text: long(&text),
                    root,
                },
                (NewTable::new(), text),
            )
        }

        #[get]
        fn text(&self) -> &str {
            &self.text
        }

        #[set]
        fn set_text(&mut self, text: String) {
            self.text = text;
        }

        fn root(&self) -> &Root {
            &self.root
        }

        fn relabel<'l>(this: Obj<'l, Self>, label: String) -> Result<Option<&'l str>> {
            let old = this.second()?;
            this.set_second(Some(this.value().lua().make::<&str>(label)?))?;
            Ok(old)
        }

        fn copies<'l>(&self, lua: Lua<'l>) -> Result<Vec<Note>> {
            let copy = |_| {
                Ok(Note {
                    text: self.text.clone(),
                    root: self.root.get(lua)?,
                })
            };
            (0..3).map(copy).collect()
        }

        fn into_text(self) -> String {
            self.text
        }

        fn __concat(&self, other: &Self) -> String {
            [&*self.text, &other.text].concat()
        }

        /// Nested tables from text such as `(ab(c))`.
        fn nest<'l>(this: Obj<'l, Self>) -> impl Return<'l> {
            Run(Nest(Box::new(0)), this)
        }
    }

    struct Nest(Box<usize>);

    impl Task for Nest {
        type Locals<'l> = Obj<'l, Note>;
        const CACHES_NAMES: bool = true;

        fn step<'l>(&'l mut self, turn: Turn<'l>, note: Obj<'l, Note>) -> Result<impl Step<'l>> {
            let rest = &turn.borrow_mut(note)?.text[*self.0..];
            *self.0 += 1;
            Ok(match (turn.reply().get(0), rest.as_bytes()) {
                (Some(tree), _) => OneOf4::A(Done(tree)),
                (_, [b'(', ..]) => OneOf4::B(Open((Name("rest"), rest))),
                (_, [b')', ..]) => OneOf4::C(Close),
                _ => OneOf4::D(Add(Name(&rest[..1]))),
            })
        }
    }
}
