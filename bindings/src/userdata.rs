//! Full userdata with any number of user values. Before 5.4 the values share one private table.

use std::ffi::{c_int, c_void};

use crate::State;
use crate::raw::*;

/// What every Lua aligns a userdata's block to: enough for its own numbers. That is 8 on ARMv7 too,
/// and 4 on Linux for i686.
pub const USERDATA_ALIGNMENT: usize = align_of::<f64>();

/// Pushes a userdata whose `values` user values are nil. Needs two slots. `[-0, +1, m]`
#[inline(always)]
pub unsafe fn new_userdata(state: State, size: usize, values: c_int) -> *mut c_void {
    cfg_select! {
        since_54 => { lua_newuserdatauv(state, size, values) }
        _ => {
            let block = lua_newuserdata(state, size);
            if values > 0 {
                // In 5.1 this also replaces the environment that it inherited from the caller.
                lua_createtable(state, values, 0);
                #[cfg(since_52)]
                lua_setuservalue(state, -2);
                #[cfg(not(since_52))]
                lua_setfenv(state, -2);
            }
            block
        }
    }
}

/// Pushes user value `number`, which the userdata must have. Needs two slots. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn get_user_value(state: State, userdata: c_int, number: c_int) {
    cfg_select! {
        since_54 => { lua_getiuservalue(state, userdata, number); }
        _ => {
            push_value_table(state, userdata);
            crate::raw_get_at(state, -1, number);
            crate::replace(state, -2);
        }
    }
}

/// Sets user value `number`, which the userdata must have, to the top value. Needs two free slots.
/// The table of older versions never grows, since it was made at its full size. `[-1, +0, -]`
#[inline(always)]
pub unsafe fn set_user_value(state: State, userdata: c_int, number: c_int) {
    cfg_select! {
        since_54 => { lua_setiuservalue(state, userdata, number); }
        _ => {
            push_value_table(state, userdata);
            lua_pushvalue(state, -2);
            crate::raw_set_at(state, -2, number);
            crate::pop(state, 2);
        }
    }
}

/// Pushes a userdata's *holder*, through which its user values are quickest to reach: itself, or
/// before 5.4 their table, which does not keep the userdata alive. The userdata must have a user
/// value. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn push_holder(state: State, userdata: c_int) {
    cfg_select! {
        since_54 => { lua_pushvalue(state, userdata) }
        _ => { push_value_table(state, userdata) }
    }
}

/// [`get_user_value`] through a holder. Needs one slot. `[-0, +1, -]`
#[inline(always)]
pub unsafe fn get_held(state: State, holder: c_int, number: c_int) {
    cfg_select! {
        since_54 => { lua_getiuservalue(state, holder, number); }
        _ => { crate::raw_get_at(state, holder, number); }
    }
}

/// [`set_user_value`] through a holder. Needs no free slot. `[-1, +0, -]`
#[inline(always)]
pub unsafe fn set_held(state: State, holder: c_int, number: c_int) {
    cfg_select! {
        since_54 => { lua_setiuservalue(state, holder, number); }
        _ => { crate::raw_set_at(state, holder, number); }
    }
}

#[cfg(not(since_54))]
#[inline(always)]
unsafe fn push_value_table(state: State, userdata: c_int) {
    #[cfg(since_52)]
    lua_getuservalue(state, userdata);
    #[cfg(not(since_52))]
    lua_getfenv(state, userdata);
}
