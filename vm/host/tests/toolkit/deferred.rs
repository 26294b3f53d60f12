//! A function and its arguments, packed for later.

#[perilune::module]
mod later {
    use perilune::*;

    #[function]
    fn pack<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl IntoLua<'l> {
        Deferred(f, args)
    }

    #[function]
    fn from_rust<'l>(f: Callable<'l>) -> impl IntoLua<'l> {
        Deferred(
            f,
            (Nil, String::from("text"), vec![1, 2], Spread(1..=300), Nil),
        )
    }
}

crate::support::scripts! {
    later;

    called_bare_it_returns_the_results_or_raises: r#"
        local call = m.pack(function(...) return ... end, nil, 2, nil)
        same(all(type(call), call()), all("function", nil, 2, nil))
        same(all(call(nil)), all(nil, 2, nil))
        local failure = {}
        assert(select(2, pcall(m.pack(error, failure))) == failure)
    "#

    called_with_a_handler_it_reports_the_outcome: r#"
        local function handler(failure) return { failure }, "dropped" end
        same(all(m.pack(function(...) return ... end, nil, 2)(handler)), all(true, nil, 2))
        same(all(m.pack(function() end)(handler)), all(true))
        same(all(m.pack(error, "no", 0)(handler)), all(false, { "no" }))
        local callable = setmetatable({}, { __call = function(_, failure) return failure .. "!" end })
        same(all(m.pack(error, "no", 0)(callable)), all(false, "no!"))
        fails("bad argument #1 to 'deferred call' (function expected, got number)", m.pack(print), 1)
    "#

    the_handler_runs_where_the_error_happened: r#"
        local _, trace = m.pack(function()
          error("no")
        end)(debug.traceback)
        assert(trace:match("stack traceback:.*script:3"), trace)
    "#

    an_error_in_the_handler_is_still_a_failure: r#"
        assert(m.pack(error, "no")(function() error("again") end) == false)
    "#

    it_holds_more_than_255_arguments: r#"
        local args = m.from_rust(all)()
        assert(args.n == 304 and args[1] == nil and args[2] == "text" and args[3][2] == 2 and args[303] == 300)
        same(m.pack(all, unpack_list({ [2000] = "last" }, 1, 2001))(), { n = 2001, [2000] = "last" })
    "#

    it_keeps_its_arguments_alive_but_a_cycle_is_collected: r#"
        local call = m.pack(all, { "kept" })
        collect()
        same(call(), all({ "kept" }))
        assert(is_freed(function()
          local t = {}
          t.call = m.pack(print, t)
          return t
        end))
    "#

    the_callee_can_yield_where_lua_has_continuations: r#"
        local call = m.pack(function(x) error(coroutine.yield(x), 0) end, "out")
        local resume = coroutine.wrap(function() return call(string.upper) end)
        if HAS_CONTINUATIONS then
          same(resume(), "out")
          same(all(resume("in")), all(false, "IN"))
          resume = coroutine.wrap(m.pack(coroutine.yield, 1))
          same({ all(resume()), all(resume(2, nil)) }, { all(1), all(2, nil) })
        else
          assert(select(2, resume()):find("YIELD"))
        end
    "#
}
