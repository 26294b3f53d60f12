//! The table `async`: `run`, `start` and `use`.

use crate::gates;

crate::support::scripts! {
    gates;

    a_thousand_waits_are_each_polled_twice: r#"
        local bodies = {}
        for i = 1, 1000 do bodies[i] = function() return m.pass("a") end end
        bodies[1001] = function() m.on_thread(50) m.open("a") end
        same(select(1000, m.async.run(unpack_list(bodies))), "open")
        same(m.polls("a"), 2000)
    "#

    functions_take_turns_at_waits_and_at_yields: r#"
        local seen = ""
        local function counter(name, pause)
          return function() for i = 1, 3 do seen = seen .. name .. i pause(1) end end
        end
        m.async.run(counter("a", m.after), counter("b", coroutine.yield), function() m.async.run(counter("c", m.after)) end)
        same(seen, "a1b1c1a2b2c2a3b3c3")
    "#

    the_first_error_cancels_the_others: r#"
        local failure = {}
        local function waits() m.pass("never") error("resumed") end
        local _, raised = pcall(m.async.run, waits, function() m.async.run(waits, waits) end, function()
          m.after(1)
          same(alive(), 3)
          error(failure)
        end)
        assert(raised == failure)
        same(alive(), 0)
        fails("first", m.async.run, function() error("first") end, function() started = true end)
        assert(not started)
        m.async.run()
    "#

    where_a_yield_is_impossible_a_call_blocks_and_the_others_go_on: r#"
        local ways = {
          function(f) return (("x"):gsub(".", f)) end,
          function(f) return select(2, pcall(f)) end,
          function(f) return coroutine.wrap(f)() end,
          function(f) for value in f do return value end end,
        }
        for i, way in ipairs(ways) do
          local function opens() m.after(2) m.open(i, "through") end
          same(select(2, m.async.run(opens, function() return way(function() return (m.pass(i)) end), coroutine.yield() end)), "through")
        end
    "#

    under_a_metamethod_a_call_works_or_says_why: r#"
        local lazy = setmetatable({}, { __index = function(_, key) return m.after(1, key) end })
        local ok, result = pcall(m.async.run, function() return lazy.key end)
        assert(ok and result == "key" or _VERSION == "Lua 5.1" and result:find("yield across"), result)
        m.async.run()
    "#

    a_finalizer_can_wait: r#"
        m.async.run(function()
          and_collect(function() finalizer(function() got = m.after(1, "late") end) end)
        end)
        same(got, "late")
    "#

    a_job_calls_back_later_with_what_pcall_would_give: r#"
        local seen = {}
        local function note(...) seen[#seen + 1] = all(...) end
        m.async.start(m.after, 0, "now", nil, note)
        m.async.start(m.fail, 1, "no luck", note)
        local job = m.async.start(function() return m.after(2, "a") .. m.after(1, "b") end, note)
        same(seen, {})
        m.async.run()
        same(seen, { all(true, "now", nil), all(false, "no luck"), all(true, "ab") })
        same(job:cancel(), false)
    "#

    an_error_in_a_callback_goes_to_whatever_runs_the_scheduler: r#"
        for _, word in ipairs { "one", "two" } do m.async.start(m.after, 1, function() error(word) end) end
        fails("one", m.async.run)
        fails("two", m.pass, "never")
        same(alive(), 0)
        m.async.run()
    "#

    wrong_arguments_are_named: r#"
        fails("script:2: bad argument #2 to 'run' (function expected, got number)", function() m.async.run(print, 1) end)
        fails("bad argument #1 to 'start' (function expected, got nil)", m.async.start)
        fails("bad argument #2 to 'start' (function expected, got nil)", m.async.start, print)
        fails("bad argument #3 to 'start' (function expected, got string)", m.async.start, print, print, "x")
        fails([[bad argument #1 to 'use' ("uv", "cqueues", "nginx"]], m.async.use, "libev")
        fails("module 'luv' not found", m.async.use, "uv")
    "#

    a_loop_may_find_the_descriptor_ready_at_once: r#"
        local watches = 0
        m.async.use { watch = function(_, ready)
          watches = watches + 1
          ready()
          return function() watches = watches - 1 end
        end }
        same(all(coroutine.wrap(function() return m.after(1, "at once") end)(), watches), all("at once", 0))
    "#

    another_loop_is_a_table_with_watch: r#"
        local ready
        m.async.use { watch = function(descriptor, on_readable)
          assert(descriptor > 2 and not ready)
          ready = on_readable
          return function() ready = nil end
        end }
        local got
        same(all(coroutine.wrap(function() got = m.pass("a") .. m.after(1, "!") end)()), all())
        ready()
        m.open("a")
        ready() same(got, nil)
        ready() same(all(got, ready), all("open!", nil))

        coroutine.wrap(function() m.fail(1, "lost?") end)()
        fails("lost?", ready)
        ready() same(ready, nil)

        -- Only the loop could resume this one.
        fails("would wait forever", m.async.run, function() coroutine.yield() end)
        m.async.use(nil)
        same(coroutine.wrap(function() return m.after(1, "blocks") end)(), "blocks")
    "#
}
