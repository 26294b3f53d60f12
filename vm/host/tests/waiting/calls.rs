//! A waiting function looks like any other to its caller.

use crate::gates;

crate::support::scripts! {
    gates;

    a_bare_call_blocks_and_gives_its_results: r#"
        for turns = 0, 2 do
          same(all(m.after(turns, "a", nil, "c", nil)), all("a", nil, "c", nil))
          same(all(m.after(turns)), all())
          same(all(m.fail(turns, "nil")), all(nil, "softly"))
          same(coroutine.wrap(function() return m.after(turns, "in a coroutine") .. "!" end)(), "in a coroutine!")
        end
        same(m.on_thread(20), "perilune-worker")
    "#

    errors_are_worded_as_any_functions_are: r#"
        local function check(turns)
          local function try(...)
            local arguments = { ... }
            local thread = coroutine.create(function() m.fail(turns, unpack_list(arguments)) end)
            return select(2, coroutine.resume(thread)), select(2, pcall(function() m.fail(turns, arguments[1]) end))
          end
          same(all(try("plain")), all("script:5: plain", "script:6: plain"))
          same(try("argument"), "script:5: bad argument #2 to 'fail' (not that)")
          same(try("panic"), "script:5: panic in 'fail': on purpose")
          same(try({}), "script:5: bad argument #2 to 'fail' (string expected, got table)")
          same(select(2, pcall(m.fail, turns, "plain")), "plain")
          same(alive(), 0)
        end
        check(0) check(1)
        m.async.run(function() check(1) end)
        fails("script:17: in a task", m.async.run, function() m.fail(1, "in a task") end)
    "#

    a_worker_threads_error_or_panic_reaches_the_caller: r#"
        fails("script:2: no luck", function() m.on_thread(5, "no luck") end)
        fails("panic in 'on_thread': on a worker", m.on_thread, 5, "panic")
        same(m.on_thread(0), "perilune-worker")
    "#

    the_pool_is_bounded: r#"
        local bodies = {}
        for i = 1, 150 do bodies[i] = function() return m.crowd() end end
        local most = math.max(m.async.run(unpack_list(bodies)))
        assert(most > 1 and most <= 64, most)
    "#

    a_method_keeps_its_borrow_until_it_ends: r#"
        local log, other = m.Log.new(), m.Log.new()
        m.async.run(function() same(log:add("a"), 3) end, function()
          fails("Log is already in use", log.text, log)
          fails("Log is already in use", log.read, log, "a")
          m.open("a", "one")
        end)
        local function read() return log:read("b") end
        same(all(m.async.run(read, read, function() other:join(log, "b") end, function()
          same(log:text(), "one")
          fails("Log is already in use", log.add, log, "a")
          fails("bad argument #2 to 'join' (Log is already in use)", m.Log.new().join, m.Log.new(), other, "a")
          m.open("b")
        end)), all("one", "one", nil, nil))
        same(other:into_text(), "one")
        fails("Log is closed", other.text, other)
    "#

    what_a_method_borrows_outlives_its_last_reference_and_its_close: r#"
        local log = m.Log.new()
        m.async.run(function() same(log:add("a"), 4) end, function() m.Log.new():join(m.Log.new(), "a") end, function()
          m.after(3)
          log:close()
          collect()
          same(alive(), 5)
          m.open("a")
        end)
        collect()
        same(alive(), 0)
    "#

    a_closure_has_many_calls_under_way: r#"
        local prefix = m.prefixer("> ")
        local function call(gate) return function() return prefix(gate) end end
        same(all(m.async.run(call "a", call "b", function() m.open("b", "B") m.open("a", "A") end)), all("> A", "> B", nil))
        fails("bad argument #1 to 'prefix'", prefix)
    "#

    a_stream_is_an_iterator: r#"
        local function read()
          local seen = ""
          for word, length in m.words { "a", "bc" } do seen = seen .. word .. length end
          same(alive(), 0)
          return seen
        end
        same(all(read(), m.async.run(read)), all("a1bc2", "a1bc2"))
        fails("a bad word", function() for _ in m.words { "a", "bad" } do end end)
        for _ in m.words { "a", "b" } do break end
        if not HAS_CLOSE then collect() end
        same(alive(), 0)
        local next_word = m.words { "a" }
        m.async.run(function() same(next_word(), "a") end, function() fails("is waiting already", next_word) end)
        same(all(next_word(), next_word()), all(nil, nil))
    "#
}

#[test]
fn only_a_module_that_waits_or_asks_has_the_table() {
    crate::support::check(gates::plain::MODULE, "assert(m.async == nil)");
    crate::support::check(
        gates::asking::MODULE,
        "same(m.async.run(os.date) ~= nil, true)",
    );
}

#[test]
fn a_state_without_the_libraries_is_told_so() {
    let libraries = [
        perilune_host::Library::Base,
        perilune_host::Library::Package,
    ];
    let builder = perilune_host::State::builder().libraries(&libraries);
    let outcome = builder
        .preload(gates::MODULE)
        .build()
        .unwrap()
        .run::<()>("script", "require 'gates'");
    assert!(
        outcome
            .unwrap_err()
            .to_string()
            .contains("waiting needs Lua's base, coroutine")
    );
}
