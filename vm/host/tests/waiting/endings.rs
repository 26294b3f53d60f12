//! However a wait ends, its future is dropped once, and its borrows end.

use std::task::Waker;

use crate::gates::{self, with_gate};
use crate::support::{Token, check, state_with};

/// The start of a loop that only runs when the script calls `ready`.
const LOOP: &str = "m.async.use { watch = function(_, on_readable) ready = on_readable return function() ready = nil end end,";

crate::support::scripts! {
    gates;

    cancel_drops_the_future_at_once: r#"
        local log = m.Log.new()
        local job = m.async.start(log.add, log, "never", error)
        same(all(alive(), job:cancel(), alive(), job:cancel(), log:text()), all(2, true, 1, false, ""))
        m.open("never")
        m.async.run()
        m.async.start(m.after, 0, error):cancel()
        m.async.start(m.on_thread, 20, error):cancel()
        m.async.run()
    "#

    a_job_may_cancel_itself: r#"
        local job
        job = m.async.start(function()
          m.after(1)
          job:cancel()
          m.pass("never")
          error("went on")
        end, error)
        m.async.run()
        same(alive(), 0)
    "#

    closing_a_coroutine_drops_its_future: r#"
        if not HAS_CLOSE then return end
        local thread
        m.async.run(function() thread = coroutine.running() m.pass("never") end, function()
          same(all(alive(), coroutine.close(thread), alive()), all(1, true, 0))
        end)
        m.async.start(compile("local _ <close> = setmetatable({}, { __close = ... }) m.pass('never')"),
          function() closed = true end, error):cancel()
        same(all(closed, alive()), all(true, 0))
    "#

    a_foreign_resume_changes_nothing: r#"
        local thread
        same(m.async.run(function() thread = coroutine.running() return m.pass("a") end, function()
          same(all(coroutine.resume(thread, "forged")), all(true))
          m.open("a")
          same(all(coroutine.resume(thread, "forged")), all(true))
        end), "open")
    "#
}

#[test]
fn a_collected_coroutine_drops_its_future_and_frees_the_loop() {
    let script = r#" signal = function(can_yield) if can_yield then return coroutine.yield, function() end end end }
        local log = m.Log.new()
        and_collect(function() log:add("never") end)
        same(all(alive(), log:text()), all(1, ""))
        ready() same(ready, nil)

        -- The userdata that it borrows is garbage too, and a finalizer brings the coroutine back.
        and_collect(function()
          local lent, thread = log, coroutine.running()
          log = nil
          local _ = finalizer(function() revived = thread end)
          lent:add("never")
        end)
        same(alive(), 0)
        m.open("never")
        ready()
        fails("cancelled", function() assert(coroutine.resume(revived)) end)
    "#;
    check(gates::MODULE, &[LOOP, script].concat());
}

#[test]
fn a_state_closes_with_work_in_flight_and_a_later_wake_up_is_harmless() {
    let mut state = state_with(gates::MODULE);
    let script = r#" }
        local log = m.Log.new()
        coroutine.wrap(function() log:add("late") end)()
        m.async.start(m.pass, "late", error)
        m.async.start(m.on_thread, 50, error)
        m.async.start(m.flood, function() end, 2, 100000, error)
        m.async.start(m.twice, function() m.pass("late") end, 1, error)
        ready()
        kept = finalizer(function() pcall(m.after, 1) end)
    "#;
    state.run::<()>("script", [LOOP, script].concat()).unwrap();
    assert_eq!(Token::alive(), 5);
    drop(state);
    assert_eq!(Token::alive(), 0);
    let wakers = with_gate("late", |gate| std::mem::take(&mut gate.wakers));
    assert_eq!(wakers.len(), 3);
    wakers.iter().for_each(Waker::wake_by_ref);
    std::thread::spawn(|| wakers.into_iter().for_each(Waker::wake))
        .join()
        .unwrap();
}
