//! Nil, booleans, numbers and strings.

use std::borrow::Cow;
use std::ffi::{CStr, OsStr, OsString, c_int};
use std::path::{Path, PathBuf};

use perilune_sys as sys;

use super::stash::Plain;
use super::{Stack, Stash, describes_itself};
use crate::{Either, IntoLua, Push, Result};

/// Lua's `nil`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Nil;

/// Owned bytes as a Lua string. A bare `Vec<u8>` is a list of integers, like any `Vec`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

macro_rules! plain {
    ($($type:ty: |$value:pat_param| $plain:expr;)*) => {$(
        // SAFETY: pushes one value that needs no allocation.
        unsafe impl<'l> Push<'l> for $type {
            const RAISES: bool = false;

            #[inline(always)]
            unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
                let $value = *self;
                // SAFETY: the caller gives one slot.
                unsafe { $plain.push(stack) };
                Ok(1)
            }

            #[inline(always)]
            fn stash(&self, stash: &mut Stash) -> bool {
                let $value = *self;
                stash.add($plain)
            }
        }
        describes_itself!($type);
    )*};
}
plain! {
    Nil: |_| Plain::Nil;
    bool: |value| Plain::Boolean(value);
    i64: |value| Plain::Integer(value);
    f64: |value| Plain::Float(value);
}

macro_rules! widened {
    ($wide:ty: $($type:ty),*) => {$(
        impl<'l> IntoLua<'l> for $type {
            #[inline(always)]
            fn into_lua(self) -> impl Push<'l> {
                <$wide>::from(self)
            }
        }
    )*};
}
widened!(i64: i8, i16, i32, u8, u16, u32);
widened!(f64: f32);

macro_rules! integer_or_float {
    ($($type:ty),*) => {$(
        impl<'l> IntoLua<'l> for $type {
            #[inline(always)]
            fn into_lua(self) -> impl Push<'l> {
                i64::try_from(self).map_or(Either::B(self as f64), Either::A)
            }
        }
    )*};
}
integer_or_float!(isize, usize, u64, i128, u128);

macro_rules! strings {
    ($($type:ty: |$value:ident| $bytes:expr;)*) => {$(
        // SAFETY: pushes one value, from bytes that stay owned by `self`.
        unsafe impl<'l> Push<'l> for $type {
            #[inline(always)]
            unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
                let $value = &*self;
                // SAFETY: the caller gives one slot, and may raise.
                unsafe { sys::push_bytes(stack.state, $bytes) };
                Ok(1)
            }

            #[inline(always)]
            fn stash(&self, stash: &mut Stash) -> bool {
                let $value = self;
                stash.add_bytes($bytes)
            }
        }
        describes_itself!($type);
    )*};
}
strings! {
    &[u8]: |bytes| bytes;
    Bytes: |bytes| &bytes.0;
    Cow<'_, [u8]>: |bytes| bytes;
    &str: |text| text.as_bytes();
    &String: |text| text.as_bytes();
    String: |text| text.as_bytes();
    Box<str>: |text| text.as_bytes();
    Cow<'_, str>: |text| text.as_bytes();
    &OsStr: |name| name.as_encoded_bytes();
    OsString: |name| name.as_encoded_bytes();
    &Path: |path| path.as_os_str().as_encoded_bytes();
    PathBuf: |path| path.as_os_str().as_encoded_bytes();
}

// SAFETY: pushes one value, from bytes that are never freed.
unsafe impl<'l> Push<'l> for &'static CStr {
    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives one slot, and may raise.
        unsafe { sys::push_constant(stack.state, self) };
        Ok(1)
    }

    #[inline(always)]
    fn stash(&self, stash: &mut Stash) -> bool {
        stash.add_constant(self)
    }
}
describes_itself!(&'static CStr);

impl<'l, const N: usize> IntoLua<'l> for &[u8; N] {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        self.as_slice()
    }
}

impl<'l> IntoLua<'l> for char {
    fn into_lua(self) -> impl Push<'l> {
        self.to_string()
    }
}
