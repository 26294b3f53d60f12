//! Lua's C API behind one version-neutral face.
//!
//! `PERILUNE_LUA` (`5.1`, `5.2`, `5.3`, `5.4`, `5.5` or `jit`; `5.4` by default) chooses the
//! version at build time. This crate only declares symbols: the process that loads a module, or
//! `perilune-lua` in a host, supplies them.
//!
//! Functions that are the same in every Lua keep their C names. The others have a neutral name
//! here, and say what they pop, push and may raise as Lua's manual does: `[-pops, +pushes, raises]`,
//! where `-` is never, `m` is when memory runs out or a finalizer fails, and `e` is anything.
//!
//! # Safety
//!
//! Each function has the contract of the C API: a live state, acceptable indices, and room on the
//! stack. One that may raise must have no Rust frame that owns something to drop, and no
//! `catch_unwind`, between it and the nearest protected call.

#![allow(
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "each function only forwards the contract above to the C API"
)]

#[cfg(all(lua = "jit", panic = "abort"))]
compile_error!(
    "LuaJIT's errors unwind, so each would abort: remove `panic = \"abort\"` from the profile"
);

mod calls;
mod collector;
mod coroutines;
mod frames;
#[cfg(not(since_52))]
mod lent_slots;
mod library;
#[cfg(not(since_52))]
mod nesting;
#[allow(missing_docs, nonstandard_style, clippy::all)]
pub mod raw;
mod room;
mod states;
mod tables;
mod userdata;
mod values;
mod version;
#[cfg(windows)]
mod windows;

pub use calls::*;
pub use collector::*;
pub use coroutines::*;
pub use frames::*;
pub use library::*;
pub use raw::{
    LUA_ERRMEM, LUA_ERRRUN, LUA_ERRSYNTAX, LUA_GCCOLLECT, LUA_GCCOUNT, LUA_GCCOUNTB, LUA_MASKCOUNT,
    LUA_MINSTACK, LUA_MULTRET, LUA_TBOOLEAN, LUA_TFUNCTION, LUA_TLIGHTUSERDATA, LUA_TNIL,
    LUA_TNONE, LUA_TNUMBER, LUA_TSTRING, LUA_TTABLE, LUA_TTHREAD, LUA_TUSERDATA, LUA_YIELD,
    REGISTRY_INDEX, lua_Debug, lua_checkstack, lua_close, lua_concat, lua_createtable, lua_error,
    lua_getallocf, lua_getfield, lua_gethookcount, lua_getmetatable, lua_gettable, lua_gettop,
    lua_newthread, lua_next, lua_pushboolean, lua_pushnil, lua_pushnumber, lua_pushvalue,
    lua_rawequal, lua_rawset, lua_setallocf, lua_setfield, lua_sethook, lua_setmetatable,
    lua_settable, lua_settop, lua_status, lua_toboolean, lua_topointer, lua_tothread,
    lua_touserdata, lua_type, lua_xmove, luaL_callmeta, luaL_getmetafield, luaL_where,
};
pub use room::*;
pub use states::*;
pub use tables::*;
pub use userdata::*;
pub use values::*;
pub use version::*;

/// A Lua thread: `lua_State *`.
pub type State = *mut raw::lua_State;

/// A function that Lua can call. LuaJIT's errors unwind, hence the ABI.
pub type CFunction = unsafe extern "C-unwind" fn(State) -> std::ffi::c_int;

/// Whether a table of one item and one field is best made with room for two fields. That saves an
/// allocation. Lua promises no order for `next`, but 5.4.4, 5.4.9 and 5.5 still give the item first.
pub const SMALL_HASH_HOLDS_ITEM: bool = cfg!(since_54);

/// The status of a call that succeeded.
pub const LUA_OK: std::ffi::c_int = 0;
