//! The slots beyond the end of a stack that LuaJIT lends to the handler of an overflow.
//!
//! It takes them back when any error is caught, even from a C function that is using them. A push
//! then raises. So no function may run Lua while it counts on them.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::frames::Record;
use crate::raw::*;
use crate::{State, Version};

/// The slots of a full stack, and the most that LuaJIT keeps beyond them for itself.
const FULL: c_int = 65_500;
const EXTRA: u32 = 9;

/// In LuaJIT, how many slots lie below the innermost frame of `thread`. In 5.1 it is the number of
/// calls, which stays far below [`FULL`]. `[-0, +0, -]`
pub(crate) unsafe fn frame_place(thread: State) -> c_int {
    let mut record = MaybeUninit::<Record>::uninit();
    let record = record.as_mut_ptr().cast::<lua_Debug>();
    // It stays 0 if there is no frame, or if Lua was built with a larger `LUA_IDSIZE`.
    (&raw mut (*record).i_ci).write(0);
    lua_getstack(thread, 0, record);
    (*record).i_ci
}

/// The highest index of the innermost frame of `thread` that is well clear of the end. `[-0, +0, -]`
#[cold]
pub(crate) unsafe fn last_index_before(thread: State) -> c_int {
    FULL - LUA_MINSTACK - frame_place(thread)
}

/// Where a `lua_State` has the size of its stack, and the least size that means lent slots. While
/// that is 0, every stack may have them.
static SIZE_OFFSET: AtomicUsize = AtomicUsize::new(0);
static LEAST_SIZE: AtomicUsize = AtomicUsize::new(0);

/// False if the stack surely has no lent slots. Asking [`frame_place`] each time would add a tenth to
/// a call of Lua, so this reads the size from the state, where [`find_size`] has recognized it.
#[inline(always)]
pub(crate) unsafe fn may_have(state: State) -> bool {
    // In this order, a size that is not 0 comes with its offset.
    let least = LEAST_SIZE.load(Acquire);
    field::<u32>(state, SIZE_OFFSET.load(Relaxed)) as usize >= least
}

#[inline(always)]
unsafe fn field<T>(state: State, offset: usize) -> T {
    state.byte_add(offset).cast::<T>().read()
}

/// Looks for the size in the layouts that LuaJIT has, the smallest first. It is believed only if it
/// agrees with the two addresses that bound the stack. `[-0, +0, -]`
pub(crate) unsafe fn find_size(state: State) {
    let narrow = |offset| u64::from(field::<u32>(state, offset));
    let fits = |end: u64, start: u64, offset| {
        let extra = narrow(offset).wrapping_sub(end.wrapping_sub(start) / 8);
        (end > start && (1..=EXTRA.into()).contains(&extra))
            .then_some((offset, (FULL as u32 + EXTRA + 1) as usize))
    };
    let found = if crate::running_version() == Version::Lua51 {
        Some((0, usize::MAX))
    } else if cfg!(target_pointer_width = "32") {
        fits(narrow(24), narrow(28), 44)
    } else {
        fits(narrow(32), narrow(36), 56).or_else(|| fits(field(state, 48), field(state, 56), 88))
    };
    if let Some((offset, least)) = found {
        SIZE_OFFSET.store(offset, Relaxed);
        LEAST_SIZE.store(least, Release);
    }
}
