//! A limit on nested calls. LuaJIT has none, so runaway recursion through a module would overflow
//! the native stack. A module for 5.1 needs it too, since it also loads in LuaJIT.
//!
//! The limit is for one native stack. This file counts the calls on the thread's own, and `fibers`
//! those on the stacks that a host such as Tarantool switches between.

mod fibers;
mod thread_stack;

use std::cell::Cell;
use std::ffi::c_int;

use crate::State;
use crate::raw::lua_pcall;

/// The limit that other Luas have.
const MOST: usize = 200;

/// Where on the thread's stack each call in progress was made. An error ends a call without notice,
/// so a count would not do; but the stack grows down, and an entry below the current frame is stale.
struct Calls {
    /// The lowest address and the size of that stack, which is 0 until it is asked for.
    stack: Cell<(usize, usize)>,
    count: Cell<u8>,
    /// A place for each value of `count`, which spares a check of the bounds.
    addresses: [Cell<usize>; 256],
}

thread_local! {
    static CALLS: Calls = const {
        Calls { stack: Cell::new((0, 0)), count: Cell::new(0), addresses: [const { Cell::new(0) }; _] }
    };
}

impl Calls {
    #[inline(always)]
    fn is_on_stack(&self, address: usize) -> bool {
        let (lowest, size) = self.stack.get();
        address.wrapping_sub(lowest) < size
    }

    #[cold]
    fn is_on_fiber(&self, address: usize) -> bool {
        if self.stack.get().1 == 0 {
            self.stack
                .set(thread_stack::bounds().unwrap_or((0, usize::MAX)));
        }
        !self.is_on_stack(address)
    }

    /// Notes a call, and returns how many it is nested in, unless that is too many or this is a fiber.
    #[inline(always)]
    fn note(&self, here: usize) -> Option<u8> {
        if !self.is_on_stack(here) && self.is_on_fiber(here) {
            return None;
        }
        let mut live = self.count.get();
        while live > 0 && self.addresses[usize::from(live - 1)].get() <= here {
            live -= 1;
        }
        self.addresses[..MOST].get(usize::from(live))?.set(here);
        self.count.set(live + 1);
        Some(live)
    }
}

/// Runs `call`, which may raise, if this is the thread's own stack and few enough are in progress.
/// If not, the call is one for [`pcall_otherwise`].
#[inline]
pub(crate) fn nested<R>(call: impl FnOnce() -> R) -> Option<R> {
    let marker = 0u8;
    let outer = CALLS.with(|calls| calls.note((&raw const marker).addr()))?;
    let result = call();
    CALLS.with(|calls| calls.count.set(outer));
    Some(result)
}

/// Makes the call that [`nested`] did not, if it is on a fiber with room. It is protected, since an
/// entry that an error left behind could be taken for another fiber's. `[-(args+1), +(results|1), -]`
#[cold]
pub(crate) unsafe fn pcall_otherwise(
    state: State,
    args: c_int,
    results: c_int,
    handler: c_int,
) -> c_int {
    let marker = 0u8;
    let here = (&raw const marker).addr();
    if CALLS.with(|calls| calls.is_on_fiber(here)) && fibers::enter(here, state.addr()) {
        let status = lua_pcall(state, args, results, handler);
        fibers::leave(here);
        return status;
    }
    crate::pop(state, args + 1);
    REFUSE.push(state);
    lua_pcall(state, 0, 0, handler)
}

/// Raises the error for too many calls.
pub(crate) static REFUSE: crate::Helper = crate::Helper(refuse);

unsafe extern "C-unwind" fn refuse(state: State) -> c_int {
    crate::push_bytes(state, b"C stack overflow");
    crate::lua_error(state)
}
