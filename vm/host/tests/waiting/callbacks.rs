//! Calling Lua from a future, and from other threads.

use std::cell::Cell;

use perilune::wait::{AsyncCallback, SendError};

use crate::gates;

thread_local!(pub static KEPT: Cell<Option<AsyncCallback>> = const { Cell::new(None) });

crate::support::scripts! {
    gates;

    a_future_awaits_a_callback_that_may_wait_too: r#"
        local function double(x) m.after(1) return 2 * x end
        same(all(m.twice(double, 3), m.async.run(function() return m.twice(double, 4) end)), all(12, 16))
        same(m.twice(function(x) return m.twice(double, x) end, 1), 16)
        assert(is_freed(function()
          local f = function(x) return x + alive() end
          m.twice(f, 1)
          m.async.run()
          return f
        end))
    "#

    what_the_callback_raises_comes_back_unchanged: r#"
        local failure = {}
        assert(select(2, pcall(m.twice, function() error(failure) end, 1)) == failure)
        fails("bad result #1: number expected, got string", m.twice, function() return "x" end, 1)
        fails("bad argument #1 to 'twice' (function expected, got number)", m.twice, 1, 1)
    "#

    calls_from_threads_come_in_order_and_before_the_result: r#"
        local last = { 0, 0, 0 }
        m.flood(function(thread, n)
          same(n, last[thread] + 1)
          last[thread] = n
        end, 3, 1000)
        same(last, { 1000, 1000, 1000 })
        for _ = 1, 100 do
          local count = 0
          m.flood(function() count = count + 1 end, 1, 1)
          same(count, 1)
        end
    "#

    an_error_in_a_queued_call_is_not_lost: r#"
        fails("in the callback", m.flood, function() error("in the callback") end, 1, 1)
    "#

    a_full_queue_refuses_luas_own_thread_and_makes_a_future_wait: r#"
        local count = 0
        local sent, refusal = m.fill(function(value) count = count + 1 return value end)
        same(all(sent, refusal, count), all(256, "too many calls of the callback are waiting for Lua", 0))
        same(all(m.call_kept(), count), all("last", 257))
    "#
}

#[test]
fn a_thread_that_waits_for_room_is_told_when_the_state_closes() {
    let mut state = crate::support::state_with(gates::MODULE);
    state.run::<()>("script", "m.fill(error)").unwrap();
    let callback = KEPT.take().unwrap();
    assert_eq!(callback.try_send(()), Err(SendError::Full));
    let sender = std::thread::spawn(move || callback.send(()));
    drop(state);
    assert_eq!(sender.join().unwrap(), Err(SendError::Closed));
}
