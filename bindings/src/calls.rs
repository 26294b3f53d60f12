//! Calls, protection, continuations and stack growth.

use std::ffi::{CStr, c_int, c_void};

#[cfg(not(since_52))]
use crate::nesting::{REFUSE, nested, pcall_otherwise};
use crate::raw::*;
use crate::{CFunction, State};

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
    /// Prepares the function in this state. Needs two slots. `[-0, +0, m]`
    pub unsafe fn install(&'static self, state: State) {
        if cfg!(not(since_52)) {
            crate::push_closure(state, self.0, 0);
            crate::registry_set(state, std::ptr::from_ref(self).cast());
        }
    }

    /// Pushes the function. `[-0, +1, -]`
    #[inline(always)]
    pub unsafe fn push(&'static self, state: State) {
        if cfg!(since_52) {
            crate::push_closure(state, self.0, 0);
        } else {
            crate::push_address(state, std::ptr::from_ref(self).cast());
            lua_rawget(state, REGISTRY_INDEX);
        }
    }
}

/// Prepares a state for [`protect`], [`pcall`] and [`grow`]. Needs two slots. `[-0, +0, m]`
pub unsafe fn install(state: State) {
    RUN_JOB.install(state);
    #[cfg(not(since_52))]
    REFUSE.install(state);
}

/// Work for [`protect`]. It returns how many values from the top of its stack are its results.
pub type Job<'a> = &'a mut dyn FnMut() -> c_int;

static RUN_JOB: Helper = Helper(run_job);

unsafe extern "C-unwind" fn run_job(state: State) -> c_int {
    let results = (*crate::to_address(state, 1).cast::<Job<'_>>())();
    if cfg!(not(since_52)) {
        check_stack(state, ROOM_AFTER_CALL, c"too many results");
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

/// How many slots one C function can count on getting, with a wide margin.
pub const FRAME_SLOTS: c_int = if cfg!(since_52) { 100_000 } else { 4_000 };

/// See [`room_kept`] and [`protect`].
pub const ROOM_AFTER_CALL: c_int = 12;

/// How many of `room` free slots are certain to be left once the collector may have run. LuaJIT
/// shrinks a stack without regard to what `lua_checkstack` promised, and then grows it on a push,
/// which can raise.
#[inline(always)]
pub fn room_kept(room: c_int) -> c_int {
    if cfg!(since_52) {
        room
    } else {
        room.min(ROOM_AFTER_CALL)
    }
}

/// Makes room for `room` more values, or raises `stack overflow (what)`. Unlike `luaL_checkstack`, it
/// needs no free slot for the message: the frame is about to end, so it takes the top ones. `[-0, +0, e]`
#[inline(always)]
pub unsafe fn check_stack(state: State, room: c_int, what: &CStr) {
    #[cold]
    unsafe fn overflow(state: State, what: &CStr) {
        crate::pop(state, lua_gettop(state).min(4));
        // Not `luaL_error`: in 5.5, without memory for the message, it raises what lies on the stack.
        for part in [c"stack overflow (", what, c")"] {
            crate::push_bytes(state, part.to_bytes());
        }
        lua_concat(state, 3);
        lua_error(state);
    }
    if lua_checkstack(state, room) == 0 {
        overflow(state, what);
    }
}

/// Makes room for `room` more values, or returns false. Needs two slots. `[-0, +0, -]`
pub unsafe fn grow(state: State, room: c_int) -> bool {
    if cfg!(not(since_52)) {
        // `lua_checkstack` can raise here. So a protected job grows the stack, and returns nils to
        // keep the collector from shrinking it again on the way back.
        let top = lua_gettop(state);
        let status = protect(state, 0, &mut || {
            check_stack(state, room, c"too many values");
            lua_settop(state, room + 1);
            room
        });
        lua_settop(state, top);
        if status != crate::LUA_OK {
            return false;
        }
    }
    lua_checkstack(state, room) != 0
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

/// Yields the top `count` values; the C function must return this at once, and its results are what
/// the coroutine is resumed with. `[-count, +?, e]`
pub unsafe fn yield_last(state: State, count: c_int) -> c_int {
    cfg_select! {
        since_52 => { lua_yieldk(state, count, 0, None) }
        _ => {
            refuse_in_finalizer(state);
            lua_yield(state, count)
        }
    }
}

/// Defines `$constant` as a function that only one of 5.1 and LuaJIT has, if this process has it. A
/// module for either runs in both. Without weak references, it is `$otherwise`.
#[cfg(not(since_52))]
macro_rules! if_present {
    ($constant:ident: $type:ty = $name:ident, else $otherwise:expr) => {
        cfg_select! {
            elf => {
                mod reference {
                    crate::library::weak_reference!("perilune_if_present_", $name);
                }
                unsafe extern "C" {
                    #[link_name = concat!("perilune_if_present_", stringify!($name))]
                    safe static $constant: Option<$type>;
                }
            }
            _ => { const $constant: Option<$type> = $otherwise; }
        }
    };
}

/// Raises if this is LuaJIT and a finalizer is running. Its `lua_yield` would then take the caller for
/// a hook, and resume it as Lua code. Only `luaJIT_setmode` can tell. `[-0, +0, e]`
#[cfg(not(since_52))]
unsafe fn refuse_in_finalizer(state: State) {
    type SetMode = unsafe extern "C-unwind" fn(State, c_int, c_int) -> c_int;
    const NO_SUCH_MODE: c_int = 0xFF;
    if_present!(SET_MODE: SetMode = luaJIT_setmode, else cfg_select! {
        lua = "jit" => Some(luaJIT_setmode),
        _ => None,
    });
    if let Some(set_mode) = SET_MODE {
        set_mode(state, 0, NO_SUCH_MODE);
    }
}

/// Hands Lua 5.1's count of nested C calls on to `thread`, or returns false in LuaJIT. Each coroutine
/// would else start a count of its own, and together they could overflow the native stack. `[-0, +0, -]`
#[cfg(not(since_52))]
unsafe fn inherit_level(thread: State, from: State) -> bool {
    type SetLevel = unsafe extern "C-unwind" fn(State, State);
    if_present!(SET_LEVEL: SetLevel = lua_setlevel, else None);
    SET_LEVEL.map(|set_level| set_level(from, thread)).is_some()
}

/// Makes room for `room` values in the suspended `thread`, or returns false. Needs a slot in the
/// running thread `from`, where it may raise. `[-0, +0, e]`
pub unsafe fn grow_suspended(thread: State, from: State, room: c_int) -> bool {
    // In 5.1 `lua_checkstack` can raise, which in a thread with no protected call ends the process.
    #[cfg(not(since_52))]
    if room > 0 && inherit_level(thread, from) {
        unsafe extern "C-unwind" fn grow(thread: State) -> c_int {
            let room = *lua_touserdata(thread, 1).cast::<c_int>();
            lua_pushboolean(thread, lua_checkstack(thread, room));
            // Returning would let the collector shrink the stack, and run finalizers in this thread.
            lua_error(thread)
        }
        lua_cpcall(thread, Some(grow), (&raw const room).cast_mut().cast());
        lua_xmove(thread, from, 1);
        if lua_type(from, -1) != LUA_TBOOLEAN {
            lua_error(from);
        }
        let grown = lua_toboolean(from, -1) != 0;
        crate::pop(from, 1);
        if !grown {
            return false;
        }
    }
    let _ = from;
    room == 0 || lua_checkstack(thread, room) != 0
}

/// Resumes `thread` with its top `args` values. Returns the status, and how many values it yielded
/// or returned on top of its stack. `[-?, +?, -]`
pub unsafe fn resume(thread: State, from: State, args: c_int) -> (c_int, c_int) {
    cfg_select! {
        since_54 => {
            let mut count = 0;
            (lua_resume(thread, from, args, &mut count), count)
        }
        since_52 => { (lua_resume(thread, from, args), lua_gettop(thread)) }
        _ => {
            inherit_level(thread, from);
            (lua_resume(thread, args), lua_gettop(thread))
        }
    }
}
