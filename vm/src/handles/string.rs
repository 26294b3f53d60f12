//! A handle to a string.

use perilune_sys as sys;

use super::wraps_value;
use crate::{Error, FromLua, Kind, Result, Value};

/// A handle to a Lua string. Unlike a `&[u8]`, it goes back to Lua without being copied.
#[derive(Clone, Copy, Debug)]
pub struct Str<'l> {
    value: Value<'l>,
    bytes: *const [u8],
}
wraps_value!(Str, bytes);

impl<'l> Str<'l> {
    /// The bytes.
    #[inline(always)]
    pub fn as_bytes(self) -> &'l [u8] {
        // SAFETY: Lua never moves or changes a string, and its slot keeps it alive for `'l`.
        unsafe { &*self.bytes }
    }

    /// The text, if it is valid UTF-8.
    #[inline]
    pub fn as_str(self) -> Result<&'l str> {
        str::from_utf8(self.as_bytes()).map_err(|error| {
            Error::conversion(format!("invalid UTF-8 at byte {}", error.valid_up_to() + 1))
        })
    }
}

impl<'l> FromLua<'l> for Str<'l> {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let value = value.with_known_kind();
        match value.as_bytes() {
            Some(bytes) => Ok(Str { value, bytes }),
            None => from_number(value),
        }
    }
}

#[cold]
fn from_number(mut value: Value<'_>) -> Result<Str<'_>> {
    if value.kind() != Kind::Number {
        return Err(Error::expected("string", value));
    }
    // SAFETY: converts a copy of the number in place, owning nothing, and returns that fresh slot.
    unsafe {
        let text = value.lua().operate(&mut value, |state, _| {
            sys::to_bytes(state, 2);
            1
        });
        text?.take_one()
    }
}
