//! What formats such as JSON have and Lua's tables lack: a null that is not nil, and an empty list
//! that is not an empty map.
//!
//! With the `serde` feature, these keep both:
//!
//! | To | Use |
//! |---|---|
//! | Build a Lua value from any `Deserializer` | `Lua::deserialize` |
//! | Give a Lua value to any `Serializer` | `Serialize` for [`Value`] and [`Table`] |
//! | Convert a type of your own | `Lossless<T>`, in place of `Serde<T>` |

use std::ffi::{c_int, c_void};

use perilune_sys as sys;

use crate::push::Stack;
#[cfg(feature = "serde")]
pub use crate::serde::Lossless;
use crate::{Error, FromLua, IntoLua, Kind, Push, Result, Slot, Table, Value};

/// A light userdata: a bare address, which Lua compares and never reads.
///
/// A script can pass on any that it has, so one that comes back proves nothing. LuaJIT cannot hold
/// every address, and raises for one that it cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LightUserData(pub *mut c_void);

// SAFETY: pushes one value, which in LuaJIT may allocate, and owns nothing.
unsafe impl<'l> Push<'l> for LightUserData {
    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives one slot, and may raise.
        unsafe { sys::raw::lua_pushlightuserdata(stack.state, self.0) };
        Ok(1)
    }
}

impl<'l> IntoLua<'l> for LightUserData {
    const LUA_TYPE: &'static str = "lightuserdata";

    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        self
    }
}

impl<'l> FromLua<'l> for LightUserData {
    const SLOT: Slot<Self> = Slot::RELEASED;
    const LUA_TYPE: &'static str = "lightuserdata";

    #[inline]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        if value.kind() != Kind::LightUserData {
            return Err(Error::expected("light userdata", value));
        }
        // SAFETY: the slot is valid, and reading it does not raise.
        let address = unsafe { sys::lua_touserdata(value.state(), value.index) };
        Ok(LightUserData(address))
    }
}

/// A null that a table can hold: the light userdata of address 0, as are `cjson.null` and `ngx.null`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Null;

impl Null {
    /// Whether `value` is this null. Nil is not.
    #[inline]
    pub fn is(value: Value<'_>) -> bool {
        value.kind() == Kind::LightUserData && value.address() == 0
    }
}

impl<'l> IntoLua<'l> for Null {
    const LUA_TYPE: &'static str = "lightuserdata";

    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        LightUserData(std::ptr::null_mut())
    }
}

impl<'l> FromLua<'l> for Null {
    const SLOT: Slot<Self> = Slot::RELEASED;
    const LUA_TYPE: &'static str = "lightuserdata";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        if Null::is(value) {
            Ok(Null)
        } else {
            Err(Error::expected("null", value))
        }
    }
}

/// The metatable that marks a table as a list, even if it is empty or has holes. It has no fields,
/// and all the modules of a state share it.
///
/// ```
/// use perilune::{IntoLua, Seq, data::ArrayMark};
///
/// #[perilune::function]
/// fn words<'l>(text: &'l str) -> impl IntoLua<'l> {
///     Seq(text.split_whitespace()).metatable(ArrayMark)
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ArrayMark;

impl ArrayMark {
    /// Whether `table` has the mark.
    pub fn is_on(table: Table<'_>) -> Result<bool> {
        table
            .value()
            .lua()
            .scope(table.value(), |lua, value| match value.metatable()? {
                Some(metatable) => Ok(metatable == lua.make::<Table>(ArrayMark)?),
                None => Ok(false),
            })
    }
}

// SAFETY: leaves one table, with up to two more values meanwhile, and owns nothing.
unsafe impl<'l> Push<'l> for ArrayMark {
    const SLOTS: c_int = 3;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let state = stack.state;
        // SAFETY: the caller gives the slots, and may raise. A finalizer may make the mark while
        // this allocates, so it looks again once nothing more can run.
        unsafe {
            let is_found = || {
                sys::push_constant(state, c"perilune.array");
                sys::lua_pushvalue(state, -1);
                sys::raw_get(state, sys::REGISTRY_INDEX) == sys::LUA_TTABLE
            };
            let base = sys::lua_gettop(state);
            if !is_found() {
                sys::lua_settop(state, base);
                sys::lua_createtable(state, 0, 0);
                if !is_found() {
                    sys::pop(state, 1);
                    sys::lua_pushvalue(state, base + 1);
                    sys::lua_rawset(state, sys::REGISTRY_INDEX);
                    return Ok(1);
                }
            }
            sys::replace(state, base + 1);
            sys::lua_settop(state, base + 1);
        }
        Ok(1)
    }
}

impl<'l> IntoLua<'l> for ArrayMark {
    const LUA_TYPE: &'static str = "table";

    fn into_lua(self) -> impl Push<'l> {
        self
    }
}
