//! A module of generic types, closures that borrow, named values and named alternatives, with heap
//! memory in everything that it holds.

#[perilune::module(name = "types")]
mod module {
    use perilune::task::{Done, Emit, Run, Step, Task, Turn};
    use perilune::*;

    pub struct List<T>(Vec<T>);

    #[userdata(hide_metatable)]
    pub type Words = List<String>;

    #[userdata]
    pub type Tables = List<TypedRoot<Table<'static>>>;

    #[methods(List<String>, List<TypedRoot<Table<'static>>>)]
    impl<T> List<T> {
        #[constructor]
        fn new() -> Self {
            List(Vec::new())
        }

        fn add(&mut self, item: T) -> &mut Self {
            self.0.push(item);
            self
        }

        fn pop(&mut self) -> Option<T> {
            self.0.pop()
        }
    }

    /// Sets a named value, and reads it back.
    #[function]
    fn named<'l>(lua: Lua<'l>, name: &str, text: &str) -> Result<TypedValue<'l>> {
        lua.set_named(name, vec![text.repeat(300)])?;
        lua.named(name)
    }

    #[function]
    fn setter(prefix: String) -> Closure {
        let set = borrowing!(move |table: Table, key: &str, words: &mut Words| {
            table.set(prefix.clone() + key, words.pop())?;
            Ok::<_, Error>(prefix.repeat(300))
        });
        Closure::new("set", set)
    }

    #[derive(IntoLua)]
    enum Piece {
        Long(String),
        List(Words, usize),
    }

    #[derive(Step)]
    enum Telling<'l> {
        Tell(Emit<Callable<'l>, Piece>),
        Over(Done<Piece>),
    }

    struct Tell(Vec<String>);

    impl Task for Tell {
        type Locals<'l> = Callable<'l>;

        fn step<'l>(&'l mut self, _: Turn<'l>, f: Callable<'l>) -> Result<impl Step<'l>> {
            Ok(match self.0.pop() {
                Some(word) => Telling::Tell(Emit(f, Piece::Long(word.repeat(300)))),
                None => Telling::Over(Done(Piece::List(List(vec!["last".into()]), 1))),
            })
        }
    }

    #[derive(Return)]
    enum Told<R> {
        Nothing(Piece),
        Each(R),
    }

    #[function]
    fn tell<'l>(words: Vec<String>, f: Callable<'l>) -> impl Return<'l> {
        match words.is_empty() {
            true => Told::Nothing(Piece::Long("none".repeat(300))),
            false => Told::Each(Run(Tell(words), f)),
        }
    }
}
