//! Making a state, opening its standard libraries, loading chunks and collecting.

use std::ffi::{CStr, c_int, c_void};

use crate::raw::*;
use crate::{CFunction, State};

/// A `lua_Alloc`.
pub type Allocator =
    unsafe extern "C-unwind" fn(*mut c_void, *mut c_void, usize, usize) -> *mut c_void;

/// Makes a state, or returns null.
pub unsafe fn new_state(allocator: Allocator, data: *mut c_void) -> State {
    cfg_select! {
        lua = "5.5" => { lua_newstate(Some(allocator), data, luaL_makeseed(std::ptr::null_mut())) }
        _ => { lua_newstate(Some(allocator), data) }
    }
}

/// The function that opens the standard library `name` (`_G` for the basic one), if this Lua has it.
fn opener(name: &CStr) -> Option<CFunction> {
    macro_rules! open {
        ($function:ident) => {{
            unsafe extern "C-unwind" fn open(state: State) -> c_int {
                $function(state)
            }
            open
        }};
    }
    Some(match name.to_bytes() {
        b"_G" => open!(luaopen_base),
        b"package" => open!(luaopen_package),
        b"table" => open!(luaopen_table),
        b"io" => open!(luaopen_io),
        b"os" => open!(luaopen_os),
        b"string" => open!(luaopen_string),
        b"math" => open!(luaopen_math),
        b"debug" => open!(luaopen_debug),
        #[cfg(since_52)]
        b"coroutine" => open!(luaopen_coroutine),
        #[cfg(since_53)]
        b"utf8" => open!(luaopen_utf8),
        #[cfg(lua = "5.2")]
        b"bit32" => open!(luaopen_bit32),
        #[cfg(lua = "jit")]
        b"bit" => open!(luaopen_bit),
        #[cfg(lua = "jit")]
        b"jit" => open!(luaopen_jit),
        #[cfg(lua = "jit")]
        b"ffi" => open!(luaopen_ffi),
        _ => return None,
    })
}

/// Opens a standard library as stock Lua does, if this version has it. `[-0, +0, e]`
pub unsafe fn open_library(state: State, name: &CStr) {
    let Some(open) = opener(name) else { return };
    cfg_select! {
        since_52 => {
            luaL_requiref(state, name.as_ptr(), Some(open), 1);
            crate::pop(state, 1);
        }
        _ => {
            if name == c"ffi" {
                // Not a global: `require "ffi"` finds it.
                luaL_findtable(state, REGISTRY_INDEX, c"_PRELOAD".as_ptr(), 1);
                crate::push_closure(state, open, 0);
                lua_setfield(state, -2, name.as_ptr());
                crate::pop(state, 1);
            } else {
                crate::push_closure(state, open, 0);
                crate::push_bytes(state, if name == c"_G" { b"" } else { name.to_bytes() });
                lua_call(state, 1, 0);
            }
        }
    }
}

/// Keeps `require` from what gives raw memory in LuaJIT: `ffi`, and `string.buffer`, whose buffers
/// hand out pointers. The package library must be open. Needs three slots. `[-0, +0, e]`
pub unsafe fn hide_ffi(state: State) {
    let Some(open) = opener(c"ffi") else { return };
    // A literal such as `1LL` opens it and puts it in `package.loaded`, unless it is open already.
    crate::push_closure(state, open, 0);
    crate::call(state, 0, 0);
    for (table, name) in [(c"_LOADED", c"ffi"), (c"_PRELOAD", c"string.buffer")] {
        lua_getfield(state, REGISTRY_INDEX, table.as_ptr());
        lua_pushnil(state);
        lua_setfield(state, -2, name.as_ptr());
        crate::pop(state, 1);
    }
}

/// Makes sure that hooks see every instruction: LuaJIT's compiled code calls none. `[-0, +0, -]`
pub unsafe fn interpret_only(state: State) {
    cfg_select! {
        // The whole engine, off.
        lua = "jit" => { luaJIT_setmode(state, 0, 0); }
        _ => { let _ = state; }
    }
}

/// Pushes `chunk`, source or binary, as a function, or else a message. Returns the status. `[-0, +1, m]`
pub unsafe fn load(state: State, chunk: &[u8], name: &CStr) -> c_int {
    let start = chunk.as_ptr().cast();
    cfg_select! {
        since_52 => { luaL_loadbufferx(state, start, chunk.len(), name.as_ptr(), std::ptr::null()) }
        _ => { luaL_loadbuffer(state, start, chunk.len(), name.as_ptr()) }
    }
}

/// Makes the top table the globals of the main chunk under it. `[-1, +0, -]`
pub unsafe fn set_environment(state: State) {
    cfg_select! {
        // One that was compiled from source has `_ENV` as its only upvalue.
        since_52 => { lua_setupvalue(state, -2, 1); }
        _ => { lua_setfenv(state, -2); }
    }
}

/// Whether a loader would take `chunk` for a binary one. LuaJIT looks past a byte-order mark and a
/// `#` line for the signature.
pub fn is_binary_chunk(chunk: &[u8]) -> bool {
    let mut rest = chunk.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(chunk);
    if rest.first() == Some(&b'#') {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        rest = &rest[rest.iter().position(is_break).unwrap_or(rest.len())..];
        rest = &rest[rest.iter().take_while(|byte| is_break(byte)).count()..];
    }
    rest.first() == Some(&0x1B)
}

/// Whether the collector runs by itself now. Lua 5.1 cannot tell, and says yes. `[-0, +0, -]`
pub unsafe fn is_collecting(state: State) -> bool {
    cfg_select! {
        lua = "5.1" => { let _ = state; true }
        // Inside a finalizer, later versions answer -1.
        _ => { lua_gc(state, LUA_GCISRUNNING, 0) == 1 }
    }
}

/// `lua_gc`, for the options that take no argument. `[-0, +0, e]`
pub unsafe fn gc(state: State, what: c_int) -> c_int {
    lua_gc(state, what, 0)
}
