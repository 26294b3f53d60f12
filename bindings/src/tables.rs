//! Raw access to tables, the registry and the globals.

use std::ffi::{c_int, c_void};

use crate::State;
use crate::raw::*;

/// Replaces the key on top by its value in `table`, and returns the type. `[-1, +1, -]`
#[inline(always)]
pub unsafe fn raw_get(state: State, table: c_int) -> c_int {
    cfg_select! {
        since_53 => { lua_rawget(state, table) }
        _ => {
            lua_rawget(state, table);
            lua_type(state, -1)
        }
    }
}

/// Pushes `table[key]`. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn raw_get_at(state: State, table: c_int, key: c_int) {
    cfg_select! {
        since_53 => { lua_rawgeti(state, table, key.into()); }
        _ => { lua_rawgeti(state, table, key) }
    }
}

/// Sets `table[key]` to the top value. Raises only if the table must grow. `[-1, +0, m]`
#[inline(always)]
pub unsafe fn raw_set_at(state: State, table: c_int, key: c_int) {
    cfg_select! {
        since_53 => { lua_rawseti(state, table, key.into()) }
        _ => { lua_rawseti(state, table, key) }
    }
}

/// The length of a table or string, or the size of a full userdata. Not for numbers. `[-0, +0, -]`
#[inline(always)]
pub unsafe fn raw_len(state: State, index: c_int) -> usize {
    cfg_select! {
        since_54 => { lua_rawlen(state, index) as usize }
        since_52 => { lua_rawlen(state, index) }
        _ => { lua_objlen(state, index) }
    }
}

/// Pushes what the `#` operator gives for a table, which before 5.2 ignores `__len`. `[-0, +1, e]`
pub unsafe fn push_len(state: State, index: c_int) {
    cfg_select! {
        since_52 => { lua_len(state, index) }
        _ => { lua_pushnumber(state, lua_objlen(state, index) as f64) }
    }
}

/// Pushes the registry's value for the address `key`, and returns its type. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn registry_get(state: State, key: *const c_void) -> c_int {
    cfg_select! {
        since_53 => { lua_rawgetp(state, REGISTRY_INDEX, key) }
        _ => {
            crate::push_address(state, key);
            raw_get(state, REGISTRY_INDEX)
        }
    }
}

/// Stores the top value in the registry under the address `key`. Needs a free slot. `[-1, +0, m]`
pub unsafe fn registry_set(state: State, key: *const c_void) {
    crate::push_address(state, key);
    crate::insert(state, -2);
    lua_rawset(state, REGISTRY_INDEX);
}

/// Pushes the table of globals. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn push_globals(state: State) {
    cfg_select! {
        since_52 => { raw_get_at(state, REGISTRY_INDEX, LUA_RIDX_GLOBALS) }
        _ => { lua_pushvalue(state, LUA_GLOBALSINDEX) }
    }
}
