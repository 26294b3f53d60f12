//! Values that the registry keeps under a name.
//!
//! They are in a table of their own. The registry's own names hold what Lua and C libraries trust,
//! such as the metatable of files, and safe code must not reach those.

use std::ffi::CStr;

use perilune_sys::{self as sys, State};

use crate::push::One;
use crate::{FromLua, IntoLua, Lua, Result};

/// Every copy of the toolkit in a state finds the table by this key.
const TABLE: &CStr = c"perilune.named";

impl<'l> Lua<'l> {
    /// The value that [`set_named`](Self::set_named) keeps under `name`, or nil, converted.
    pub fn named<T: FromLua<'l>>(self, name: &str) -> Result<T> {
        // SAFETY: the operation owns nothing, uses two slots, and leaves one fresh value. It only
        // indexes a table.
        let value = unsafe {
            let found = self.operate(&mut name.into_lua(), |state, _| {
                if push_table(state) {
                    sys::lua_pushvalue(state, 2);
                    sys::raw_get(state, -2);
                } else {
                    sys::lua_pushnil(state);
                }
                1
            });
            found?.take_one()
        };
        value.map_err(|error: crate::Error| match error.kind() {
            crate::ErrorKind::Conversion => {
                error.context(format!("named value '{}'", name.escape_debug()))
            }
            _ => error,
        })
    }

    /// Keeps `value` in the registry, out of scripts' reach, until it is replaced. Nil removes it.
    ///
    /// The host and all the modules of a state share these names, so start yours with the module's.
    pub fn set_named(self, name: &str, value: impl IntoLua<'l>) -> Result<()> {
        // SAFETY: the operation owns nothing, and uses four slots above the name and the value. A
        // finalizer may make the table while this allocates one, so it looks again.
        let stored = unsafe {
            self.operate(&mut (name.into_lua(), One(value.into_lua())), |state, _| {
                if !push_table(state) {
                    sys::lua_createtable(state, 0, 1);
                    if !push_table(state) {
                        sys::lua_pushvalue(state, -1);
                        sys::lua_setfield(state, sys::REGISTRY_INDEX, TABLE.as_ptr());
                    }
                }
                sys::lua_pushvalue(state, 2);
                sys::lua_pushvalue(state, 3);
                sys::lua_rawset(state, -3);
                0
            })
        };
        stored.map(drop)
    }
}

/// Pushes the table of named values, if the state has it. `[-0, +(0|1), m]`
unsafe fn push_table(state: State) -> bool {
    // SAFETY: the caller gives the slot, and may raise.
    unsafe {
        sys::lua_getfield(state, sys::REGISTRY_INDEX, TABLE.as_ptr());
        let is_found = sys::lua_type(state, -1) == sys::LUA_TTABLE;
        if !is_found {
            sys::pop(state, 1);
        }
        is_found
    }
}
