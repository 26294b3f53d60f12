//! Booleans, numbers and strings.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use perilune_sys as sys;

use crate::{Bytes, Error, FromLua, Lua, Result, Slot, Str, Value};

impl<'l> FromLua<'l> for bool {
    const SLOT: Slot<Self> = Slot::RELEASED;

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        Ok(value.is_truthy())
    }

    #[inline(always)]
    fn from_missing(_: Lua<'l>) -> Result<Self> {
        Ok(false)
    }
}

impl<'l> FromLua<'l> for f64 {
    const SLOT: Slot<Self> = Slot::RELEASED;

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        // SAFETY: the handle's slot is valid, and reading a number does not raise.
        unsafe { sys::to_number(value.state(), value.index) }
            .ok_or_else(|| Error::expected("number", value))
    }
}

impl<'l> FromLua<'l> for f32 {
    const SLOT: Slot<Self> = Slot::RELEASED;

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        f64::from_lua(value).map(|number| number as f32)
    }
}

impl<'l> FromLua<'l> for i64 {
    const SLOT: Slot<Self> = Slot::RELEASED;

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        // SAFETY: the handle's slot is valid, and reading a number does not raise.
        unsafe { sys::to_integer(value.state(), value.index) }.ok_or_else(|| not_an_integer(value))
    }
}

#[cold]
fn not_an_integer(value: Value<'_>) -> Error {
    f64::from_lua(value)
        .err()
        .unwrap_or_else(|| Error::conversion("number has no integer representation"))
}

#[cold]
fn out_of_range(value: i64, least: i128, most: u128) -> Error {
    Error::conversion(format!(
        "value out of range: {value} is not between {least} and {most}"
    ))
}

macro_rules! narrowed {
    ($($type:ty),*) => {$(
        impl<'l> FromLua<'l> for $type {
            const SLOT: Slot<Self> = Slot::RELEASED;

            #[inline(always)]
            #[allow(clippy::unnecessary_fallible_conversions, reason = "one body for every width")]
            fn from_lua(value: Value<'l>) -> Result<Self> {
                let wide = i64::from_lua(value)?;
                Self::try_from(wide).map_err(|_| out_of_range(wide, Self::MIN as i128, Self::MAX as u128))
            }
        }
    )*};
}
narrowed!(i8, i16, i32, isize, i128, u8, u16, u32, u64, usize, u128);

impl<'l> FromLua<'l> for &'l [u8] {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        Str::from_lua(value).map(Str::as_bytes)
    }
}

impl<'l> FromLua<'l> for &'l str {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        Str::from_lua(value)?.as_str()
    }
}

impl<'l> FromLua<'l> for &'l OsStr {
    #[inline]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        cfg_select! {
            unix => { value.to().map(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes) }
            _ => { value.to::<&str>().map(OsStr::new) }
        }
    }
}

impl<'l> FromLua<'l> for &'l Path {
    #[inline]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let path: &OsStr = value.to()?;
        if path.as_encoded_bytes().contains(&0) {
            return Err(Error::conversion("path contains a NUL byte"));
        }
        Ok(Path::new(path))
    }
}

macro_rules! owned {
    ($($type:ty: $borrowed:ty => $make:expr;)*) => {$(
        impl<'l> FromLua<'l> for $type {
            const SLOT: Slot<Self> = Slot::RELEASED;

            #[inline]
            fn from_lua(value: Value<'l>) -> Result<Self> {
                value.to::<$borrowed>().map($make)
            }
        }
    )*};
}
owned! {
    Bytes: &[u8] => |bytes| Bytes(bytes.to_vec());
    String: &str => String::from;
    Box<str>: &str => Box::from;
    OsString: &OsStr => OsString::from;
    PathBuf: &Path => PathBuf::from;
}

impl<'l> FromLua<'l> for char {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        value
            .to::<&str>()?
            .parse()
            .map_err(|_| Error::conversion("one character expected"))
    }
}
