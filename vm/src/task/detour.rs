//! A task's calls and yields as detours through the [relay](crate::relay), before Lua 5.2.
//!
//! The driver puts its stack in a table and returns. A closure over that table starts both halves of
//! the task again, as they were.

use std::ffi::c_int;

use perilune_sys::{self as sys, CFunction, Continuation, State};

use super::block::Header;
use super::start::Finish;
use super::steps::Action;
use super::{Task, driver};
use crate::frame::SPARE;
use crate::relay;

/// Ends the driver with a detour for `action`, whose callee and `count` values are just above the
/// base. Returns how many values that is. `[-?, +?, e]`
///
/// # Safety
///
/// The frame is the driver's, which owns nothing, and `in_use` is set.
#[cold]
#[inline(never)]
pub(super) unsafe fn leave(
    state: State,
    header: *mut Header,
    action: Action,
    mut count: c_int,
    go_on: CFunction,
) -> c_int {
    // SAFETY: the room is made first. The outer half keeps the block alive once the table has taken
    // its slot. The call waits in the table too, since the builder needs its values on top.
    unsafe {
        sys::check_stack(state, SPARE, c"too many values");
        count += 1;
        if matches!(action, Action::Yield) {
            relay::push_mark(state);
            sys::insert(state, -count);
        }
        sys::lua_createtable(state, (*header).count + 3, count);
        sys::lua_pushvalue(state, 1);
        sys::raw_set_at(state, -2, 1);
        sys::replace(state, 1);
        for place in 0..count {
            sys::raw_set_at(state, 1, -place);
        }
        if !(*header).builder.is_idle() {
            let (store, top) = ((*header).count + 1, (*header).base);
            (*header).base = (*header).builder.store_all(state, store, top);
        }
        for slot in (2..=(*header).base).rev() {
            sys::raw_set_at(state, 1, slot);
        }

        sys::check_stack(state, count + SPARE, c"too many values");
        relay::push_mark(state);
        sys::lua_pushvalue(state, 1);
        sys::lua_pushboolean(state, matches!(action, Action::Emit).into());
        sys::push_closure(state, go_on, 2);
        for place in (0..count).rev() {
            sys::raw_get_at(state, 1, -place);
        }
        (*header).has_left = true;
        count + 2
    }
}

/// Goes on with a task. The arguments are the detour's outcome, as `pcall` gives it. The upvalues are
/// the table that [`leave`] filled, and whether the results are to be dropped.
pub(super) unsafe extern "C-unwind" fn go_on<T: Task>(state: State) -> c_int {
    let (saved, drops_results) = (sys::upvalue_index(1), sys::upvalue_index(2));
    // SAFETY: a C function that owns nothing. The table is used once, so the block in it is that of a
    // task of this type which has left. Both halves get the stacks that they had.
    unsafe {
        if sys::lua_type(state, saved) != sys::LUA_TTABLE {
            return 0;
        }
        let succeeded = sys::lua_toboolean(state, 1) != 0;
        if !succeeded || sys::lua_toboolean(state, drops_results) != 0 {
            sys::lua_settop(state, if succeeded { 1 } else { 2 });
        }
        let last_reply = sys::lua_gettop(state);
        let (table, block) = (last_reply + 1, last_reply + 2);
        sys::lua_pushvalue(state, saved);
        sys::lua_pushnil(state);
        sys::replace(state, saved);
        sys::raw_get_at(state, table, 1);
        let header = sys::lua_touserdata(state, block).cast::<Header>();
        let (count, base) = ((*header).count, (*header).base);
        sys::check_stack(
            state,
            count + base + last_reply + 2 + SPARE,
            c"too many results",
        );
        for slot in 2..=count {
            sys::raw_get_at(state, table, slot);
        }
        let status = if succeeded {
            sys::push_closure(state, driver::reenter::<T>, 0);
            for slot in 1..=base {
                sys::raw_get_at(state, table, slot);
            }
            for index in 2..=last_reply {
                sys::lua_pushvalue(state, index);
            }
            sys::pcall(state, base + last_reply - 1, sys::LUA_MULTRET, 0)
        } else {
            sys::lua_pushvalue(state, 2);
            sys::LUA_ERRRUN
        };
        sys::returning(Finish::<T>::resume(state, status, block))
    }
}
