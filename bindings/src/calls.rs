//! Calls, protection and continuations.

use std::ffi::{c_int, c_void};

#[cfg(not(since_52))]
use crate::nesting::{REFUSE, nested, pcall_otherwise};
use crate::raw::*;
use crate::{CFunction, ROOM_AFTER_CALL, State, check_stack_for_now};

/// Calls the function under `args` arguments. It cannot yield. `[-(args+1), +results, e]`
#[inline(always)]
pub unsafe fn call(state: State, args: c_int, results: c_int) {
    cfg_select! {
        since_52 => { lua_callk(state, args, results, 0, None) }
        _ => { lua_call(state, args, results) }
    }
}

/// [`call`], but returns a status, and on failure leaves the error value. `[-(args+1), +(results|1), -]`
#[inline(always)]
pub unsafe fn pcall(state: State, args: c_int, results: c_int, handler: c_int) -> c_int {
    cfg_select! {
        since_52 => { lua_pcallk(state, args, results, handler, 0, None) }
        _ => {
            nested(|| lua_pcall(state, args, results, handler))
                .unwrap_or_else(|| pcall_otherwise(state, args, results, handler))
        }
    }
}

/// A C function that can be pushed without allocating, once it is installed. Must be a `static`.
#[derive(Debug)]
pub struct Helper(pub CFunction);

impl Helper {
    /// Before 5.2 a C function is an object. In 5.3.3 and 5.3.4 pushing one runs the collector.
    const IS_STORED: bool = cfg!(any(not(since_52), lua = "5.3"));

    /// Prepares the function in this state. Needs two slots. `[-0, +0, m]`
    pub unsafe fn install(&'static self, state: State) {
        if Self::IS_STORED {
            crate::push_closure(state, self.0, 0);
            crate::registry_set(state, std::ptr::from_ref(self).cast());
        }
    }

    /// Pushes the function. `[-0, +1, -]`
    #[inline(always)]
    pub unsafe fn push(&'static self, state: State) {
        if !Self::IS_STORED {
            crate::push_closure(state, self.0, 0);
        } else if cfg!(since_53) {
            crate::registry_get(state, std::ptr::from_ref(self).cast());
        } else {
            crate::push_address(state, std::ptr::from_ref(self).cast());
            lua_rawget(state, REGISTRY_INDEX);
        }
    }
}

/// The messages that one Lua or another makes outside any protected call: in `lua_resume`, and when a
/// protected call has failed. Without memory for one it jumps past the innermost protected call, or
/// past all those of a coroutine; LuaJIT crashes. They are short, so Lua allocates nothing if it has
/// them already.
static UNPROTECTED_MESSAGES: [&str; 5] = [
    "cannot resume running coroutine",
    "cannot resume dead coroutine",
    "cannot resume non-suspended coroutine",
    "C stack overflow",
    "error in error handling",
];

/// Prepares a state for [`protect`], [`pcall`] and [`grow`](crate::grow). Needs two slots. `[-0, +0, m]`
pub unsafe fn install(state: State) {
    for message in &UNPROTECTED_MESSAGES {
        crate::push_bytes(state, message.as_bytes());
        crate::registry_set(state, std::ptr::from_ref(message).cast());
    }
    RUN_JOB.install(state);
    #[cfg(not(since_52))]
    {
        REFUSE.install(state);
        crate::lent_slots::find_size(state);
    }
}

/// Work for [`protect`]. It returns how many values from the top of its stack are its results.
pub type Job<'a> = &'a mut dyn FnMut() -> c_int;

static RUN_JOB: Helper = Helper(run_job);

unsafe extern "C-unwind" fn run_job(state: State) -> c_int {
    let results = (*crate::to_address(state, 1).cast::<Job<'_>>())();
    if cfg!(not(since_52)) {
        check_stack_for_now(state, ROOM_AFTER_CALL, c"too many results");
    }
    returning(results)
}

/// What a C function must pass a computed count of results through, as the last thing that it does.
///
/// On x86-64 LuaJIT reads all 64 bits of the register. The ABI leaves the upper half undefined, and
/// an optimized Rust function can have other data there.
#[inline(always)]
pub fn returning(count: c_int) -> c_int {
    cfg_select! {
        all(not(since_52), target_arch = "x86_64") => {
            let mut count = count;
            // SAFETY: copies a register to itself, which clears its upper half.
            unsafe { std::arch::asm!("mov eax, eax", inout("eax") count, options(nomem, nostack, preserves_flags)) };
            count
        }
        _ => { count }
    }
}

/// Runs `job` in a frame of its own, under a protected call, and returns the status.
///
/// The job starts with one private value on its stack, and `LUA_MINSTACK` free slots. It may raise,
/// and must not panic. After a success, `lua_checkstack` does not raise for up to
/// [`ROOM_AFTER_CALL`] slots. Needs two slots. `[-0, +(results|1), -]`
#[inline]
pub unsafe fn protect(state: State, handler: c_int, mut job: Job<'_>) -> c_int {
    RUN_JOB.push(state);
    crate::push_address(state, (&raw mut job).cast::<c_void>());
    pcall(state, 1, LUA_MULTRET, handler)
}

/// Runs `function` under protection in a state that has no helpers yet. `[-0, +(0|1), -]`
pub unsafe fn protect_first(state: State, function: CFunction) -> c_int {
    cfg_select! {
        since_52 => {
            crate::push_closure(state, function, 0);
            pcall(state, 0, 0, 0)
        }
        _ => { lua_cpcall(state, Some(function), std::ptr::null_mut()) }
    }
}

/// Where a C function goes on after a yield has discarded its native frame.
pub trait Continuation {
    /// Goes on, and returns as the C function would. `context` is what the call was given.
    unsafe fn resume(state: State, status: c_int, context: c_int) -> c_int;
}

#[cfg(since_53)]
unsafe extern "C-unwind" fn continuation<K: Continuation>(
    state: State,
    status: c_int,
    context: isize,
) -> c_int {
    K::resume(state, status, context as c_int)
}

#[cfg(lua = "5.2")]
unsafe extern "C-unwind" fn continuation<K: Continuation>(state: State) -> c_int {
    let mut context = 0;
    let status = lua_getctx(state, &mut context);
    K::resume(state, status, context)
}

/// [`call`], but from 5.2 on the callee may yield: then `K` runs instead of this returning.
#[inline(always)]
pub unsafe fn call_k<K: Continuation>(state: State, args: c_int, results: c_int, context: c_int) {
    cfg_select! {
        since_52 => { lua_callk(state, args, results, context as _, Some(continuation::<K>)) }
        _ => {
            let _ = (context, K::resume);
            lua_call(state, args, results)
        }
    }
}

/// [`call_k`] for all results, where no [`pcall`] around it limits recursion. `[-(args+1), +?, e]`
#[inline(always)]
pub unsafe fn call_limited<K: Continuation>(state: State, args: c_int, context: c_int) {
    let call = || call_k::<K>(state, args, LUA_MULTRET, context);
    cfg_select! {
        since_52 => { call() }
        _ => {
            if nested(call).is_none() && pcall_otherwise(state, args, LUA_MULTRET, 0) != crate::LUA_OK {
                lua_error(state);
            }
        }
    }
}

/// [`pcall`] for all results, but from 5.2 on the callee may yield. In a coroutine, both a yield and
/// an error leave through `K` instead of returning, so the caller must own nothing to drop.
#[inline(always)]
pub unsafe fn pcall_k<K: Continuation>(
    state: State,
    args: c_int,
    handler: c_int,
    context: c_int,
) -> c_int {
    cfg_select! {
        since_52 => { lua_pcallk(state, args, LUA_MULTRET, handler, context as _, Some(continuation::<K>)) }
        _ => {
            let _ = (context, K::resume);
            pcall(state, args, LUA_MULTRET, handler)
        }
    }
}

/// Yields the top `count` values, and goes on in `K`. Before 5.2 it raises. `[-count, +?, e]`
pub unsafe fn yield_k<K: Continuation>(state: State, count: c_int, context: c_int) -> c_int {
    cfg_select! {
        since_52 => { lua_yieldk(state, count, context as _, Some(continuation::<K>)) }
        _ => {
            let _ = (count, context, K::resume);
            luaL_error(state, c"attempt to yield across a C-call boundary".as_ptr())
        }
    }
}
