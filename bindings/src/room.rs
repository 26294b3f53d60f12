//! Room on a Lua stack: making it, and how much of it lasts.

use std::ffi::{CStr, c_int};

#[cfg(not(since_52))]
use crate::lent_slots as lent;
use crate::raw::*;
use crate::{State, protect};

/// How many slots one C function can count on getting, with a wide margin.
pub const FRAME_SLOTS: c_int = if cfg!(since_52) { 100_000 } else { 4_000 };

/// See [`room_kept`] and [`protect`].
pub const ROOM_AFTER_CALL: c_int = 12;

/// How many of `room` free slots are certain to be left once the collector may have run. LuaJIT
/// shrinks a stack without regard to what `lua_checkstack` promised, and then grows it on a push,
/// which can raise. Near the end of the stack nothing is certain: see [`is_near_end`].
#[inline(always)]
pub fn room_kept(room: c_int) -> c_int {
    if cfg!(since_52) {
        room
    } else {
        room.min(ROOM_AFTER_CALL)
    }
}

/// Whether the running C function, with `top` values, is so near the end of the stack that running Lua
/// could take all its room away. Only LuaJIT does that. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn is_near_end(state: State, top: impl FnOnce() -> c_int) -> bool {
    cfg_select! {
        since_52 => {
            let _ = (state, top);
            false
        }
        _ => { lent::may_have(state) && top() >= lent::last_index_before(state) }
    }
}

/// Makes room for `room` more values, or raises `stack overflow (what)`. While Lua runs, [`room_kept`]
/// holds for any top within that room. Unlike `luaL_checkstack`, it needs no free slot for the
/// message: the frame is about to end, so it takes the top ones. `[-0, +0, e]`
#[inline(always)]
pub unsafe fn check_stack(state: State, room: c_int, what: &CStr) {
    check_stack_for_now(state, room, what);
    if is_near_end(state, || lua_gettop(state) + room) {
        overflow(state, what);
    }
}

/// [`check_stack`] for values that are pushed at once, where any push may raise. `[-0, +0, e]`
#[inline(always)]
pub unsafe fn check_stack_for_now(state: State, room: c_int, what: &CStr) {
    if lua_checkstack(state, room) == 0 {
        overflow(state, what);
    }
}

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

/// Makes room for `room` more values, or returns false. Needs two slots. `[-0, +0, -]`
pub unsafe fn grow(state: State, room: c_int) -> bool {
    try_grow(state, room).unwrap_or_else(|_| {
        crate::pop(state, 1);
        false
    })
}

/// [`grow`], but if a finalizer raises meanwhile, it leaves that error and gives its status. `[-0, +(0|1), -]`
pub unsafe fn try_grow(state: State, room: c_int) -> Result<bool, c_int> {
    if cfg!(not(since_52)) {
        // `lua_checkstack` can raise here. So a protected job grows the stack, and returns nils to
        // keep the collector from shrinking it again on the way back.
        let (top, mut is_grown) = (lua_gettop(state), false);
        let status = protect(state, 0, &mut || {
            check_stack_for_now(state, room + ROOM_AFTER_CALL, c"too many values");
            lua_settop(state, room + 1);
            is_grown = true;
            room
        });
        if is_grown && status != crate::LUA_OK {
            return Err(status);
        }
        lua_settop(state, top);
        if status != crate::LUA_OK {
            return Ok(false);
        }
    }
    Ok(lua_checkstack(state, room) != 0)
}
