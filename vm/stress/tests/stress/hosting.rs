//! A module that uses what the toolkit has for hosts, with heap memory in everything that it holds.

#[perilune::module(name = "hosting")]
mod module {
    use perilune::*;

    fn held() -> String {
        "..".repeat(450)
    }

    #[userdata]
    struct Ledger(String);

    #[methods]
    impl Ledger {
        fn add(&mut self, text: &str) {
            self.0 += text;
        }

        fn text(&self) -> &str {
            &self.0
        }

        fn show<'l>(&self, lua: Lua<'l>, f: Callable<'l>) -> Result<usize> {
            lua.lend(self, f, |_, ledger, f| f.call(ledger))
        }
    }

    #[function]
    fn lend<'l>(lua: Lua<'l>, f: Callable<'l>) -> Result<usize> {
        let mut ledger = Ledger(held());
        lua.lend_mut(&mut ledger, f, |_, ledger, f| f.call::<()>(ledger))?;
        Ok(ledger.0.len())
    }

    #[function]
    fn load_in<'l>(lua: Lua<'l>, source: String, environment: Table<'l>) -> Result<Function<'l>> {
        lua.load_in("chunk", source, environment)
    }

    #[function]
    fn keep<'l>(lua: Lua<'l>, f: Callable<'l>) -> Result<(Str<'l>, Table<'l>)> {
        let _held = held();
        lua.scope_keeping(f, |lua, f| {
            for number in 0..40 {
                f.call::<Value>(number)?;
            }
            Ok((lua.make("kept")?, f.call(40)?))
        })
    }

    #[function]
    fn caller(lua: Lua) -> Option<String> {
        lua.caller().map(|site| site.to_string())
    }

    #[function]
    fn traceback(thread: Thread) -> Result<Option<String>> {
        match thread.resume::<()>(()) {
            Err(error) if !error.message().ends_with(b"on purpose") => Err(error),
            outcome => Ok(outcome
                .err()
                .and_then(|error| error.traceback().map(String::from))),
        }
    }

    #[function]
    fn drive_collector(lua: Lua) -> Result<()> {
        let _held = held();
        lua.set_collector(CollectorMode::Stopped)?;
        lua.collect_step(0)?;
        lua.collect()?;
        lua.set_collector(CollectorMode::Incremental)
    }
}
