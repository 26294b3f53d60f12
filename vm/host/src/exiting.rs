//! `os.exit(code, true)`, which closes the state under the calls in progress.
//!
//! Those never go on, but another thread may be reading a string or userdata that one has lent it. So
//! from then on the finalizers run, and no memory is freed.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use perilune::{Lua, Result, VERSION, Version, raw};
use perilune_sys as sys;

static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// A `lua_Alloc` on the C library's heap, which takes no data. Shrinking a block never fails, as Lua
/// assumes up to 5.3.
#[inline]
pub(crate) unsafe extern "C-unwind" fn reallocate(
    _: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    let is_exiting = IS_EXITING.load(Relaxed);
    // For a new block, `old` is the type of the object.
    let old = if block.is_null() { 0 } else { old };
    // SAFETY: a block has `old` bytes. Until the exit, it came from this heap.
    unsafe {
        if new == 0 {
            if !is_exiting {
                libc::free(block);
            }
            return null_mut();
        }
        let moved = libc::realloc(if is_exiting { null_mut() } else { block }, new);
        if moved.is_null() {
            return if new <= old { block } else { moved };
        }
        if is_exiting && old > 0 {
            moved.copy_from_nonoverlapping(block, old.min(new));
        }
        moved
    }
}

/// Readies a state from `luaL_newstate`. A long string of Lua 5.5 remembers the allocator that made it.
///
/// # Safety
///
/// The state is live, and has Lua's own allocator.
pub(crate) unsafe fn adopt(state: sys::State) {
    if VERSION == Version::Lua55 {
        // SAFETY: that allocator uses the same heap.
        unsafe { sys::lua_setallocf(state, Some(reallocate), null_mut()) };
    }
}

/// Replaces `os.exit`. The library must be open.
pub(crate) fn guard(lua: Lua<'_>) -> Result<()> {
    // SAFETY: the operation owns nothing, and leaves no value.
    unsafe {
        raw::protected(lua, |state| {
            sys::push_globals(state);
            sys::lua_getfield(state, -1, c"os".as_ptr());
            sys::lua_getfield(state, -1, c"exit".as_ptr());
            sys::push_closure(state, exit, 1);
            sys::lua_setfield(state, -2, c"exit".as_ptr());
            0
        })
    }
}

/// Its upvalue is Lua's own function, which runs in this frame so that its errors read the same.
unsafe extern "C-unwind" fn exit(state: sys::State) -> c_int {
    // SAFETY: a C function that owns nothing, and Lua's has no upvalue. With a valid code that does not
    // return, so the allocator is only replaced once no block will be freed any more.
    unsafe {
        let is_code = match sys::lua_type(state, 1) {
            sys::LUA_TNONE | sys::LUA_TNIL | sys::LUA_TBOOLEAN => true,
            _ if VERSION.has_integers() => sys::to_integer(state, 1).is_some(),
            _ => sys::to_number(state, 1).is_some(),
        };
        if is_code && sys::lua_toboolean(state, 2) != 0 {
            IS_EXITING.store(true, Relaxed);
            sys::lua_setallocf(state, Some(reallocate), null_mut());
        }
        let own = sys::raw::lua_tocfunction(state, sys::upvalue_index(1));
        sys::returning(own.map_or(0, |own| own(state)))
    }
}
