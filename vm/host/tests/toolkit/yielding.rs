//! Functions marked `yields`, whose tasks and last calls yield in every Lua.

#[perilune::module]
mod relayed {
    use perilune::task::{Add, Again, Close, Done, Open, Run, Step, Task, Turn};
    use perilune::*;

    use crate::support::Token;

    #[function(yields)]
    fn forward<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl Return<'l> {
        Call(f, args)
    }

    #[function(yields)]
    fn times<'l>(count: u32, f: Callable<'l>) -> impl Return<'l> {
        for_each(f, 1..=count)
    }

    /// Makes nested lists of the words that it is resumed with, or that a function gives.
    struct Lists(bool, #[allow(dead_code)] Token);

    impl Task for Lists {
        type Locals<'l> = Value<'l>;

        fn step<'l>(&'l mut self, turn: Turn<'l>, ask: Value<'l>) -> Result<impl Step<'l>> {
            let reply = turn.reply().get(0);
            if !std::mem::take(&mut self.0) {
                self.0 = reply.is_none();
                return Ok(match reply {
                    Some(list) => OneOf7::A(Done(list)),
                    None if ask.is_nil() => OneOf7::B(Yield(("more", Nil))),
                    None => OneOf7::C(Call(ask, ("more", Nil))),
                });
            }
            Ok(match turn.reply().to::<Option<&str>>()? {
                Some("(") => OneOf7::D(Open(("kind", "list"))),
                Some(")") => OneOf7::E(Close),
                Some(word) => OneOf7::F(Add(word)),
                None => OneOf7::G(Again),
            })
        }

        fn abort<'l>(&mut self, ask: Value<'l>) {
            let globals = ask.lua().globals().unwrap();
            globals.set("aborted", true).unwrap();
        }
    }

    #[function(yields)]
    fn lists<'l>(ask: Value<'l>) -> impl Return<'l> {
        Run(Lists(false, Token::new()), ask)
    }

    #[userdata]
    pub struct Relay;

    #[methods]
    impl Relay {
        #[constructor(yields)]
        fn new() -> Self {
            Relay
        }

        #[method(yields)]
        fn pass<'l>(_this: Obj<'l, Self>, f: Callable<'l>) -> impl Return<'l> {
            Call(f, "passed")
        }
    }
}

crate::support::scripts! {
    relayed;

    a_last_call_yields_and_keeps_its_nils: r#"
        local resume = coroutine.wrap(function() return m.forward(coroutine.yield, nil, 1, nil) end)
        same(all(resume()), all(nil, 1, nil))
        same(all(resume(nil, nil)), all(nil, nil))
        same(all(coroutine.wrap(function() return m.forward(function() end) end)()), all())
        same(coroutine.wrap(function() m.Relay.new():pass(coroutine.yield) end)(), "passed")
    "#

    each_of_many_calls_yields: r#"
        local sum = 0
        for i in coroutine.wrap(function() m.times(30000, coroutine.yield) end) do sum = sum + i end
        same(sum, 15000 * 30001)
    "#

    open_tables_outlast_yields: r#"
        for _, ask in ipairs { false, coroutine.yield } do
          local resume = coroutine.wrap(function() return m.lists(ask or nil) end)
          same(all(resume()), all("more", nil))
          for word in ("( a ( b ( ) c ) d"):gmatch("%S+") do
            collect()
            same(resume(word, "ignored"), "more")
          end
          same(resume(")"), { kind = "list", "a", { kind = "list", "b", { kind = "list" }, "c" }, "d" })
          same(alive(), 0)
        end
    "#

    the_callee_runs_in_the_callers_coroutine: r#"
        local seen
        local thread = coroutine.create(function() m.times(1, function() seen = coroutine.running() end) end)
        assert(coroutine.resume(thread))
        assert(seen == thread)
    "#

    an_error_of_the_callee_passes_unchanged: r#"
        local failure = {}
        local function fail() error(failure) end
        assert(select(2, coroutine.resume(coroutine.create(function() m.lists(fail) end))) == failure)
        same(aborted, (HAS_CONTINUATIONS or jit) and true)
        collect()
        same(alive(), 0)
        aborted = nil
        coroutine.wrap(function() assert(select(2, pcall(m.lists, fail)) == failure) end)()
        same(all(aborted, alive()), all(true, 0))
    "#

    errors_name_the_callers_line: r#"
        fails("script:2: bad argument #1 to 'times'", function() m.times("x") end)
        fails("script:3: bad argument #1 to 'pass'", function() m.Relay.new():pass(1) end)
        same(select(2, pcall(m.times)), "bad argument #1 to 'times' (number expected, got no value)")
        local thread = coroutine.create(function() m.lists(nil) end)
        for _ = 1, 3 do coroutine.resume(thread) end
        same(select(2, coroutine.resume(thread, ")")):match("^script:5: no table"), "script:5: no table")
        same(all(aborted, alive()), all(true, 0))
    "#

    a_suspended_task_is_dropped_with_its_coroutine: r#"
        and_collect(function()
          local resume = coroutine.wrap(function() m.lists(nil) end)
          resume() resume("(")
          finalizer(function() revived = resume end)
        end)
        same(alive(), 0)
        fails("was collected", revived, "a")
    "#

    outside_a_coroutine_a_yield_is_refused: r#"
        fails("yield", m.lists, nil)
        same(all(aborted, alive()), all(true, 0))
    "#
}
