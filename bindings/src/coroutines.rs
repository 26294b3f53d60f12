//! Making, resuming and yielding coroutines.

use std::ffi::c_int;

use crate::State;
use crate::raw::*;

/// Replaces the top value, which can be called, by a coroutine with that body. Needs two slots. `[-1, +1, e]`
pub unsafe fn new_thread(state: State) {
    // After a yield Lua 5.1 runs the interpreter on the frame below, so that must be one of Lua code.
    if cfg!(not(since_52))
        && (lua_type(state, -1) != LUA_TFUNCTION || lua_iscfunction(state, -1) != 0)
    {
        const WRAP: &[u8] = b"local body = ... return function(...) return body(...) end";
        if crate::load(state, WRAP, c"@[perilune]") != crate::LUA_OK {
            lua_error(state);
        }
        crate::insert(state, -2);
        crate::call(state, 1, 1);
    }
    let thread = lua_newthread(state);
    crate::insert(state, -2);
    lua_xmove(state, thread, 1);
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

/// A function that only one of 5.1 and LuaJIT has, if this process has it. A module for either runs in
/// both, so the build cannot tell.
#[cfg(not(since_52))]
macro_rules! if_present {
    ($name:ident: $type:ty) => {{
        cfg_select! {
            elf => {
                mod reference {
                    crate::library::weak_reference!("perilune_if_present_", $name);
                }
                unsafe extern "C" {
                    #[link_name = concat!("perilune_if_present_", stringify!($name))]
                    safe static FUNCTION: Option<$type>;
                }
            }
            _ => {
                static FUNCTION: std::sync::LazyLock<Option<$type>> = std::sync::LazyLock::new(|| {
                    let address = crate::library::look_up(crate::library::c_name!($name))?;
                    // SAFETY: this is the type of Lua's function of that name.
                    Some(unsafe { std::mem::transmute::<*mut std::ffi::c_void, $type>(address) })
                });
            }
        }
        FUNCTION.as_ref().copied()
    }};
}

/// Raises if this is LuaJIT and a finalizer is running. Its `lua_yield` would then take the caller for
/// a hook, and resume it as Lua code. Only `luaJIT_setmode` can tell. `[-0, +0, e]`
#[cfg(not(since_52))]
unsafe fn refuse_in_finalizer(state: State) {
    type SetMode = unsafe extern "C-unwind" fn(State, c_int, c_int) -> c_int;
    const NO_SUCH_MODE: c_int = 0xFF;
    let set_mode = if_present!(luaJIT_setmode: SetMode);
    // For a program that does not export its LuaJIT, which those of Windows and macOS always do.
    #[cfg(all(lua = "jit", not(any(elf, windows, target_vendor = "apple"))))]
    let set_mode = set_mode.or(Some(luaJIT_setmode));
    if let Some(set_mode) = set_mode {
        set_mode(state, 0, NO_SUCH_MODE);
    }
}

/// Hands Lua 5.1's count of nested C calls on to `thread`, or returns false in LuaJIT. Each coroutine
/// would else start a count of its own, and together they could overflow the native stack. `[-0, +0, -]`
#[cfg(not(since_52))]
unsafe fn inherit_level(thread: State, from: State) -> bool {
    type SetLevel = unsafe extern "C-unwind" fn(State, State);
    let set_level = if_present!(lua_setlevel: SetLevel);
    set_level.map(|set_level| set_level(from, thread)).is_some()
}

/// Whether the running function can yield, if this Lua can tell: 5.3 and later, and LuaJIT 2.1. `[-0, +0, -]`
pub(crate) unsafe fn is_yieldable(state: State) -> Option<bool> {
    cfg_select! {
        since_53 => { Some(lua_isyieldable(state) != 0) }
        since_52 => {
            let _ = state;
            None
        }
        _ => {
            type IsYieldable = unsafe extern "C-unwind" fn(State) -> c_int;
            let ask = if_present!(lua_isyieldable: IsYieldable);
            ask.map(|ask| ask(state) != 0)
        }
    }
}

/// Makes room for `room` values in the suspended `thread`, or returns false. Needs a slot in the
/// running thread `from`, where it may raise. `[-0, +0, e]`
pub unsafe fn grow_suspended(thread: State, from: State, room: c_int) -> bool {
    if room == 0 {
        return true;
    }
    // Older LuaJITs raise an overflow in `thread`, which ruins it. They take the room that is asked
    // for on top of the stack's size, which is less than that room above its top.
    #[cfg(not(since_52))]
    if lua_gettop(thread).saturating_add(room.saturating_mul(2))
        > crate::lent_slots::last_index_before(thread)
    {
        return false;
    }
    // LuaJIT's `lua_xmove` grows a stack that it would fill.
    let room = room + 1;
    // In 5.1 `lua_checkstack` can raise, which in a thread with no protected call ends the process.
    #[cfg(not(since_52))]
    if inherit_level(thread, from) {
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
    lua_checkstack(thread, room) != 0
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
