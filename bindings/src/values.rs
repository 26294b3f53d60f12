//! Moving single values between Rust and the stack, and within the stack.

use std::ffi::{c_int, c_void};

use crate::raw::*;
use crate::{CFunction, State};

/// Drops `count` values. `[-count, +0, -]`
#[inline(always)]
pub unsafe fn pop(state: State, count: c_int) {
    lua_settop(state, -count - 1);
}

/// Moves the top value to `index`, shifting those above it up. `[-1, +1, -]`
#[inline(always)]
pub unsafe fn insert(state: State, index: c_int) {
    cfg_select! {
        since_53 => { lua_rotate(state, index, 1) }
        _ => { lua_insert(state, index) }
    }
}

/// Removes the value at `index`, shifting those above it down. `[-1, +0, -]`
#[inline(always)]
pub unsafe fn remove(state: State, index: c_int) {
    cfg_select! {
        since_53 => {
            lua_rotate(state, index, -1);
            pop(state, 1);
        }
        _ => { lua_remove(state, index) }
    }
}

/// Moves the top value over the one at `index`. `[-1, +0, -]`
#[inline(always)]
pub unsafe fn replace(state: State, index: c_int) {
    cfg_select! {
        since_53 => {
            lua_copy(state, -1, index);
            pop(state, 1);
        }
        _ => { lua_replace(state, index) }
    }
}

/// Pushes an integer: before 5.3, the nearest float. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn push_integer(state: State, value: i64) {
    cfg_select! {
        since_53 => { lua_pushinteger(state, value) }
        _ => { lua_pushnumber(state, value as f64) }
    }
}

/// Pushes a float. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn push_float(state: State, value: f64) {
    // On 32-bit x86, Lua 5.2 keeps its other values in NaNs, and raises if it is given such a one.
    let is_risky = cfg!(all(lua = "5.2", target_pointer_width = "32")) && value.is_nan();
    lua_pushnumber(state, if is_risky { f64::NAN } else { value });
}

/// Reads a number, or a string that spells one. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn to_number(state: State, index: c_int) -> Option<f64> {
    cfg_select! {
        since_52 => {
            let mut is_number = 0;
            let value = lua_tonumberx(state, index, &mut is_number);
            (is_number != 0).then_some(value)
        }
        _ => {
            let value = lua_tonumber(state, index);
            (value != 0.0 || lua_isnumber(state, index) != 0).then_some(value)
        }
    }
}

/// Reads a number or numeric string that is exactly an integer. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn to_integer(state: State, index: c_int) -> Option<i64> {
    cfg_select! {
        since_53 => {
            let mut is_integer = 0;
            let value = lua_tointegerx(state, index, &mut is_integer);
            (is_integer != 0).then_some(value)
        }
        _ => {
            let number = to_number(state, index)?;
            // The cast saturates, and `i64::MAX` rounds up to 2^63, which is out of range.
            let integer = number as i64;
            (integer as f64 == number && integer != i64::MAX).then_some(integer)
        }
    }
}

/// Whether the value is of the integer subtype: before 5.3, a whole number. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn is_integer(state: State, index: c_int) -> bool {
    cfg_select! {
        since_53 => { lua_isinteger(state, index) != 0 }
        _ => { lua_type(state, index) == LUA_TNUMBER && to_integer(state, index).is_some() }
    }
}

/// Pushes a copy of `bytes` as a string. `[-0, +1, m]`
#[inline(always)]
pub unsafe fn push_bytes(state: State, bytes: &[u8]) {
    // LuaJIT may read a whole word at the address, even for no bytes.
    let start = if cfg!(not(since_52)) && bytes.is_empty() {
        c"".as_ptr()
    } else {
        bytes.as_ptr().cast()
    };
    lua_pushlstring(state, start, bytes.len());
}

/// Pushes a constant. From 5.3 on Lua caches these by address, which saves hashing. `[-0, +1, m]`
#[inline(always)]
pub unsafe fn push_constant(state: State, text: &'static core::ffi::CStr) {
    if cfg!(since_53) {
        lua_pushstring(state, text.as_ptr());
    } else {
        push_bytes(state, text.to_bytes());
    }
}

/// The bytes of the string at `index`, valid while that string is reachable. A number is converted
/// in place, which may raise; no other type is allowed. `[-0, +0, -]` for a string.
#[inline(always)]
pub unsafe fn to_bytes<'a>(state: State, index: c_int) -> &'a [u8] {
    let mut length = 0;
    let start = lua_tolstring(state, index, &mut length);
    std::slice::from_raw_parts(start.cast(), length)
}

/// Pushes an address, for [`to_address`] or as a table key. It is a number before 5.2, since a light
/// userdata can allocate in LuaJIT; user-space addresses fit its 53 bits. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn push_address(state: State, address: *const c_void) {
    cfg_select! {
        since_52 => { lua_pushlightuserdata(state, address.cast_mut()) }
        // Negative, to stay clear of the keys that `luaL_ref` hands out.
        _ => { lua_pushnumber(state, -(address.expose_provenance() as f64)) }
    }
}

/// Reads what [`push_address`] pushed. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn to_address(state: State, index: c_int) -> *mut c_void {
    cfg_select! {
        since_52 => { lua_touserdata(state, index) }
        _ => { std::ptr::with_exposed_provenance_mut(-lua_tonumber(state, index) as usize) }
    }
}

/// Pushes a C closure over the top `upvalues` values. `[-upvalues, +1, m]`
#[inline(always)]
pub unsafe fn push_closure(state: State, function: CFunction, upvalues: c_int) {
    lua_pushcclosure(state, Some(function), upvalues);
}

/// The pseudo-index of the running C function's upvalue, counted from 1.
#[inline(always)]
pub const fn upvalue_index(number: c_int) -> c_int {
    cfg_select! {
        since_52 => { REGISTRY_INDEX - number }
        _ => { LUA_GLOBALSINDEX - number }
    }
}
