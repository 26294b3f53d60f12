//! Lua's standard libraries, and opening those that a host chose.

use std::ffi::CStr;

use perilune::{Lua, Result, VERSION, Version, function, native, raw};
use perilune_sys as sys;

/// A standard library. One that a version lacks is left out there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Library {
    /// The global functions, such as `pairs` and `dofile`. In 5.1 and LuaJIT, also `coroutine`.
    Base,
    /// `require` and `package`.
    Package,
    /// `coroutine`.
    Coroutine,
    /// `table`.
    Table,
    /// `string`.
    String,
    /// `utf8`, from 5.3 on.
    Utf8,
    /// `math`, with `bit32` in 5.2 and `bit` in LuaJIT.
    Math,
    /// `io`.
    Io,
    /// `os`.
    Os,
    /// LuaJIT's `jit`, without which it compiles nothing.
    Jit,
    /// `debug`. With it, a script can break any guarantee of this crate.
    Debug,
    /// LuaJIT's `ffi` and `string.buffer`. With them, a script can do all that C can.
    Ffi,
}

impl Library {
    /// Every library: what the stock interpreter opens.
    pub const ALL: &[Library] = &[
        Self::Base,
        Self::Package,
        Self::Coroutine,
        Self::Table,
        Self::String,
        Self::Utf8,
        Self::Math,
        Self::Io,
        Self::Os,
        Self::Jit,
        Self::Debug,
        Self::Ffi,
    ];

    /// All but [`Library::Debug`] and [`Library::Ffi`].
    pub const DEFAULT: &[Library] = Self::ALL.split_at(Self::ALL.len() - 2).0;

    fn names(self) -> &'static [&'static CStr] {
        match self {
            Self::Base => &[c"_G"],
            Self::Package => &[c"package"],
            Self::Coroutine => &[c"coroutine"],
            Self::Table => &[c"table"],
            Self::String => &[c"string"],
            Self::Utf8 => &[c"utf8"],
            Self::Math => &[c"math", c"bit32", c"bit"],
            Self::Io => &[c"io"],
            Self::Os => &[c"os"],
            Self::Jit => &[c"jit"],
            Self::Debug => &[c"debug"],
            Self::Ffi => &[c"ffi"],
        }
    }
}

/// Opens the `chosen` libraries, in the order in which they depend on each other.
pub(crate) fn open(lua: Lua<'_>, chosen: &[Library]) -> Result<()> {
    for library in Library::ALL
        .iter()
        .filter(|library| chosen.contains(library))
    {
        for name in library.names() {
            // SAFETY: the operation owns nothing, and leaves no value.
            unsafe {
                raw::protected::<()>(lua, |state| {
                    sys::open_library(state, name);
                    0
                })?;
            }
        }
    }
    if chosen.contains(&Library::Package) && !chosen.contains(&Library::Ffi) {
        // SAFETY: as above.
        unsafe {
            raw::protected::<()>(lua, |state| {
                sys::hide_ffi(state);
                0
            })?;
        }
    }
    if VERSION != Version::Lua51 && chosen.contains(&Library::Os) {
        crate::exiting::guard(lua)?;
    }
    if VERSION == Version::Lua55 && chosen.contains(&Library::Coroutine) {
        let guard = lua.load("coroutine.close", include_str!("closing.lua"))?;
        guard.call::<()>(native::<refuse_to_close>())?;
    }
    Ok(())
}

#[function]
fn refuse_to_close() -> Result<()> {
    Err("attempt to close a coroutine across a C-call boundary".into())
}
