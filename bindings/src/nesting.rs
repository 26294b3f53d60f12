//! A limit on nested calls. LuaJIT has none, so runaway recursion through a module would overflow
//! the native stack. A module for 5.1 needs it too, since it also loads in LuaJIT.

use std::cell::Cell;
use std::ffi::c_int;

use crate::State;

/// The limit that other Luas have.
const MOST: usize = 200;

/// Where on the native stack each call in progress was made. An error ends a call without notice, so
/// a count would not do; but the stack grows down, and an entry below the current frame is stale.
struct Calls {
    count: Cell<usize>,
    addresses: [Cell<usize>; MOST],
}

thread_local! {
    static CALLS: Calls = const {
        Calls { count: Cell::new(0), addresses: [const { Cell::new(0) }; MOST] }
    };
}

/// Runs `call`, which may raise, unless too many are in progress.
#[inline]
pub(crate) fn nested<R>(call: impl FnOnce() -> R) -> Option<R> {
    let marker = 0u8;
    let here = (&raw const marker).addr();
    let outer = CALLS.with(|calls| {
        let noted = &calls.addresses[..calls.count.get()];
        let live = noted
            .iter()
            .rposition(|address| address.get() > here)
            .map_or(0, |last| last + 1);
        calls.addresses.get(live)?.set(here);
        calls.count.set(live + 1);
        Some(live)
    })?;
    let result = call();
    CALLS.with(|calls| calls.count.set(outer));
    Some(result)
}

/// Raises the error for too many calls.
pub(crate) unsafe extern "C-unwind" fn refuse(state: State) -> c_int {
    crate::push_bytes(state, b"C stack overflow");
    crate::lua_error(state)
}
