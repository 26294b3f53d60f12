//! Resuming coroutines, and yielding from or through a native function.

#[perilune::module]
mod threads {
    use perilune::task::{Done, Run, Step, Task, Turn};
    use perilune::*;

    use crate::support::Token;

    #[function]
    fn create<'l>(lua: Lua<'l>, body: Callable<'l>) -> Result<Thread<'l>> {
        lua.thread(body)
    }

    #[function]
    fn resume<'l>(thread: Thread<'l>, args: Varargs<'l>) -> Result<(&'static str, Varargs<'l>)> {
        Ok(match thread.resume(args)? {
            Resumed::Yielded(values) => ("yielded", values),
            Resumed::Returned(values) => ("returned", values),
        })
    }

    #[function]
    fn status(thread: Thread) -> String {
        format!("{:?}", thread.status()).to_lowercase()
    }

    #[function]
    fn pause<'l>(text: Option<String>) -> impl Return<'l> {
        match text {
            Some(text) => Flow::Then(Yield((text.repeat(200), Nil))),
            None => Flow::Return("no need"),
        }
    }

    #[function]
    fn forward<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl Return<'l> {
        Call(f, args)
    }

    #[function]
    fn call(f: Callable) -> Result<()> {
        let _held = Token::new();
        f.call(())
    }

    /// Yields the running total of what it is resumed with, until that is nil.
    struct Total(i64, #[allow(dead_code)] Token);

    impl Task for Total {
        type Locals<'l> = ();

        fn step<'l>(&'l mut self, turn: Turn<'l>, (): ()) -> Result<impl Step<'l>> {
            match turn.reply().to::<Option<i64>>()? {
                None if !turn.is_first() => return Ok(Either::A(Done(("total", self.0)))),
                term => self.0 += term.unwrap_or(0),
            }
            Ok(Either::B(Yield(self.0)))
        }
    }

    #[function]
    fn total<'l>() -> impl Return<'l> {
        Run(Total(0, Token::new()), ())
    }
}

crate::support::scripts! {
    threads;

    a_resumed_coroutine_inherits_the_count_of_nested_calls: r#"
        if jit then return end
        local deepest = 0
        local function nest(depth)
          deepest = depth
          if depth > 1000 then return end
          if depth % 50 == 0 then return m.resume(m.create(nest), depth + 1) end
          pcall(nest, depth + 1)
        end
        nest(1)
        assert(deepest <= 200, deepest)
    "#

    rust_resumes_a_coroutine_to_its_end: r#"
        for _, create in ipairs { m.create, coroutine.create } do
          local thread = create(function(...) return coroutine.yield(...) end)
          same(all(m.resume(thread, 1, nil)), all("yielded", 1, nil))
          same(all(m.resume(thread, unpack_list({}, 1, 500))), all("returned", unpack_list({}, 1, 500)))
          fails("cannot resume dead coroutine", m.resume, thread)
        end
    "#

    a_coroutine_that_a_native_function_suspended_takes_any_arguments: r#"
        local thread = m.create(function() return m.pause("x", "unread") end)
        same(m.resume(thread), "yielded")
        same(all(m.resume(thread, unpack_list({}, 1, 2000))), all("returned", unpack_list({}, 1, 2000)))
    "#

    the_body_of_a_coroutine_may_be_a_native_function_that_yields: r#"
        local callable = setmetatable({}, { __call = coroutine.yield })
        for _, body in ipairs { m.pause, coroutine.yield, callable } do
          local thread = m.create(body)
          same(m.resume(thread, "x"), "yielded")
          same(all(m.resume(thread, 2, nil)), all("returned", 2, nil))
          same(m.status(thread), "dead")
        end
    "#

    what_a_coroutine_raises_passes_unchanged: r#"
        local failure = {}
        local thread = m.create(function() error(failure) end)
        assert(select(2, pcall(m.resume, thread)) == failure)
        fails("cannot resume dead coroutine", m.resume, thread)
    "#

    the_status_is_what_lua_says: r#"
        local seen, outer = {}
        local function look()
          same(m.status(outer), coroutine.status(outer))
          seen[#seen + 1] = m.status(outer)
        end
        outer = m.create(function()
          look()
          fails("non-suspended", m.resume, outer)
          m.resume(m.create(function() look(); fails("non-suspended", m.resume, outer) end))
          coroutine.yield()
        end)
        for _ = 1, 2 do look(); m.resume(outer) end
        look()
        same(seen, { "suspended", "running", "normal", "suspended", "dead" })
    "#

    runaway_nesting_of_coroutines_is_an_error: r#"
        local function nest() m.resume(m.create(nest)) end
        fails("stack overflow", nest)
    "#

    a_native_function_yields_on_every_lua: r#"
        local resume = coroutine.wrap(function() return m.pause(), all(m.pause("x")) end)
        same(all(resume()), all(("x"):rep(200), nil))
        same(all(resume(1, nil)), all("no need", all(1, nil)))
        fails("yield", m.pause, "outside any coroutine")
    "#

    a_yield_under_a_finalizer_works_or_is_refused: r#"
        local outcome
        local resume = coroutine.wrap(function() return m.pause("x") end)
        and_collect(function() finalizer(function() outcome = all(pcall(resume)) end) end)
        if jit then return assert(not outcome[1] and outcome[2]:find("__gc")) end
        same(outcome, all(true, ("x"):rep(200), nil))
        same(resume("done"), "done")
    "#

    a_native_function_calls_something_that_yields: r#"
        local resume = coroutine.wrap(function() return m.forward(coroutine.yield, "out") end)
        if not HAS_CONTINUATIONS then return fails("yield across", resume) end
        same(resume(), "out")
        same(all(resume("in", nil)), all("in", nil))
    "#

    a_plain_call_cannot_be_yielded_across: r#"
        fails("yield across", coroutine.wrap(function() m.call(coroutine.yield) end))
    "#

    a_coroutine_cannot_close_itself_across_a_plain_call: r#"
        if _VERSION ~= "Lua 5.5" then return end
        fails("across a C-call boundary", coroutine.wrap(function() m.call(coroutine.close) end))
        same(alive(), 0)
        same(all(coroutine.wrap(function() m.forward(coroutine.close); error("not closed") end)()), all())
        assert(coroutine.close(coroutine.create(print)))
    "#

    a_task_yields_and_goes_on: r#"
        local resume = coroutine.wrap(function() return m.total() end)
        if HAS_CONTINUATIONS then
          same(all(resume(), resume(2), resume(3), resume()), all(0, 2, 5, "total", 5))
        else
          fails("yield across", resume)
        end
        same(alive(), 0)
    "#

    a_suspended_task_is_dropped_with_its_coroutine: r#"
        if not HAS_CONTINUATIONS then return end
        kept = coroutine.wrap(m.total)
        kept()
        and_collect(function()
          local resume = coroutine.wrap(m.total)
          resume()
          finalizer(function() revived = resume end)
        end)
        same(alive(), 1)
        fails("was collected", revived, 1)
    "#
}
