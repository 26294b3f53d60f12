//! Driving the collector by hand.

use std::ffi::c_int;
use std::sync::atomic::AtomicU8;

use crate::State;
use crate::raw::*;

/// Whether the collector has a generational mode. That of 5.2 was an experiment, and 5.3 dropped it.
pub const HAS_GENERATIONS: bool = cfg!(since_54);

/// The registry key that notes a stopped collector, before 5.2.
static STOPPED: AtomicU8 = AtomicU8::new(0);

/// Stops or restarts the collector. Returns false in a finalizer of 5.4 or later, where Lua refuses
/// this and the functions below. Needs two slots. `[-0, +0, m]`
pub unsafe fn run_collector(state: State, runs: bool) -> bool {
    if cfg!(not(since_52)) {
        lua_pushboolean(state, (!runs).into());
        crate::registry_set(state, STOPPED.as_ptr().cast());
    }
    crate::gc(state, if runs { LUA_GCRESTART } else { LUA_GCSTOP }) >= 0
}

/// Before 5.2 any work restarts the collector. Call this afterwards. Needs a slot. `[-0, +0, -]`
pub unsafe fn keep_collector_stopped(state: State) {
    if cfg!(not(since_52)) {
        crate::registry_get(state, STOPPED.as_ptr().cast());
        if lua_toboolean(state, -1) != 0 {
            crate::gc(state, LUA_GCSTOP);
        }
        crate::pop(state, 1);
    }
}

/// Does the work for `kib` KiB of allocation, and tells whether a cycle ended. `[-0, +0, e]`
pub unsafe fn step_collector(state: State, kib: usize) -> Option<bool> {
    // Lua turns it into bytes, in an `int`. Lua 5.4 then makes each 12 or 16 of those into as many as
    // 1,023 units of work, in one word, and takes an overflow for next to no work.
    let is_narrow = cfg!(all(lua = "5.4", target_pointer_width = "32"));
    let kib = kib.min(if is_narrow { 1 << 14 } else { 1 << 20 });
    let outcome = cfg_select! {
        lua = "5.5" => { lua_gc(state, LUA_GCSTEP, kib << 10) }
        _ => { lua_gc(state, LUA_GCSTEP, kib as c_int) }
    };
    (outcome >= 0).then_some(outcome != 0)
}

/// Chooses between the two modes, if this Lua [has both](HAS_GENERATIONS). `[-0, +0, e]`
pub unsafe fn set_generational(state: State, generational: bool) -> bool {
    cfg_select! {
        // Zeroes leave 5.4's parameters as they are.
        since_54 => { lua_gc(state, if generational { LUA_GCGEN } else { LUA_GCINC }, 0, 0, 0) >= 0 }
        _ => {
            let _ = state;
            !generational
        }
    }
}

/// Sets the pause and the step multiplier of the incremental mode, in percent. `[-0, +0, -]`
pub unsafe fn pace_collector(state: State, pause: c_int, multiplier: c_int) -> bool {
    let outcomes = cfg_select! {
        lua = "5.5" => {
            [(LUA_GCPPAUSE, pause), (LUA_GCPSTEPMUL, multiplier)].map(|(which, value)| lua_gc(state, LUA_GCPARAM, which, value))
        }
        _ => { [lua_gc(state, LUA_GCSETPAUSE, pause), lua_gc(state, LUA_GCSETSTEPMUL, multiplier)] }
    };
    outcomes[0] >= 0
}
