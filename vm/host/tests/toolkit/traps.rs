//! The ways in which one Lua or another differs from what a module expects.
//!
//! Those that need a failing allocator are in `vm/stress`, and those that need a real library in the
//! Lua tests of `examples/bitarray`.

#[perilune::module]
mod traps_under_test {
    use perilune::*;

    use crate::support::Token;

    #[userdata]
    struct Apple(#[allow(dead_code)] Token);

    #[methods]
    impl Apple {
        #[constructor]
        fn new() -> Self {
            Apple(Token::new())
        }

        fn name(&self) -> &'static str {
            "apple"
        }
    }

    /// The same size as an `Apple`.
    #[userdata]
    struct Pear(#[allow(dead_code)] usize);

    #[methods]
    impl Pear {
        #[constructor]
        fn new() -> Self {
            Pear(0)
        }
    }

    #[function]
    fn allocate<'l>(lua: Lua<'l>, count: usize) -> Result<impl IntoLua<'l>> {
        let _held = Token::new();
        for n in 0..count {
            lua.scope((), |lua, ()| {
                lua.make::<Value>(vec![n.to_string()]).map(drop)
            })?;
        }
        Ok(Seq((0..count).map(|_| Apple::new())))
    }

    #[function]
    fn results<'l>(count: usize) -> impl IntoLua<'l> {
        Spread((0..count).map(|_| Apple::new()))
    }

    /// Makes handles in room that was reserved before `f` ran, which may shrink the stack.
    #[function]
    fn around<'l>(lua: Lua<'l>, f: Callable<'l>) -> Result<i64> {
        lua.scope((), |lua, ()| lua.pack(Spread(0..3000)).map(drop))?;
        f.call::<()>(())?;
        let handles: Vec<Value> = (1..=3000).map(|n| lua.make(n)).collect::<Result<_>>()?;
        handles.iter().map(|handle| handle.to::<i64>()).sum()
    }

    #[function]
    fn global<'l>(lua: Lua<'l>, name: &str) -> Result<Value<'l>> {
        lua.globals()?.get(name)
    }
}

crate::support::scripts! {
    traps_under_test;

    a_module_can_be_opened_twice_and_from_a_coroutine: r#"
        local again
        and_collect(function()
          package.loaded.traps_under_test = nil
          again = require "traps_under_test"
          first = again.Apple.new()
        end)
        local second = m.Apple.new()
        assert(again ~= m and getmetatable(first) == getmetatable(second) and second.name(first) == "apple")
    "#

    the_globals_are_found_from_any_coroutine: r#"
        assert(m.global("m") == m and coroutine.wrap(function() return m.global("m") end)() == m)
    "#

    a_forged_metatable_does_not_forge_the_type: r#"
        local apple = m.Apple.new()
        for _, forged in ipairs { m.Pear.new(), io.tmpfile(), newproxy and newproxy() } do
          local real = getmetatable(forged)
          debug.setmetatable(forged, getmetatable(apple))
          fails("Apple expected", apple.name, forged)
          getmetatable(apple).__gc(forged)
          debug.setmetatable(forged, real)
        end
    "#

    a_light_userdata_is_no_object: r#"
        if not debug.upvalueid then return end
        local apple = m.Apple.new()
        local light = debug.upvalueid(function() return apple end, 1)
        debug.setmetatable(light, getmetatable(apple))
        fails("Apple expected", apple.name, light)
    "#

    an_error_in_another_finalizer_leaks_nothing: r#"
        local raised = 0
        local function allocate()
          finalizer(function() raised = raised + 1; error("from a finalizer") end)
          m.allocate(300)
        end
        for _ = 1, 20 do pcall(allocate) end
        while not pcall(collect) do end
        assert(raised > 0 and alive() == 0)
    "#

    more_results_than_a_frame_holds_are_an_error_that_leaks_nothing: r#"
        if HAS_CONTINUATIONS then return same(select('#', m.results(9000)), 9000) end
        fails("stack overflow", m.results, 9000)
    "#

    the_collector_may_shrink_the_stack_during_a_call: r#"
        same(m.around(function() for _ = 1, 5 do collect() end end), 4501500)
    "#

    a_call_at_the_very_end_of_luas_stack_is_an_error: r#"
        local depth, start = 0, math.huge
        local function dive()
          depth = depth + 1
          if depth > start then pcall(m.allocate, 1) end
          return 1 + dive()
        end
        fails("stack overflow", dive)
        depth, start = 0, depth - 100
        assert(not pcall(dive) and depth > start)
        same(#m.allocate(1), 1)
    "#
}
