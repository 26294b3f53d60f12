//! From Lua to Rust: one value, or a list of arguments or results.

mod collections;
mod scalars;

use std::ffi::c_int;
use std::marker::PhantomData;

use crate::{Error, ErrorKind, Lua, Nil, Result, Value, Varargs};

/// A Rust type that one Lua value converts to, by the rules of Lua's own library.
///
/// | Rust | Lua |
/// |---|---|
/// | `bool` | any value, by its truth |
/// | integers, floats | a number or a numeric string; an integer must be exact and in range |
/// | `&[u8]`, [`Bytes`](crate::Bytes), [`Str`](crate::Str), `&OsStr` | a string or a number |
/// | `&str`, `String` | the same, if it is valid UTF-8 |
/// | `&Path`, `PathBuf` | the same, if it has no NUL |
/// | `Option<T>` | nil or nothing, or what `T` takes |
/// | `Vec<T>` | a table's items up to `#`, unless more than 65,536 and nearly all of them are nil |
/// | `HashMap`, `BTreeMap` | a table |
/// | a handle | a value of that type |
///
/// Derive it to read a table's fields into a struct, or a string into an enum. Or write it:
///
/// ```
/// use perilune::{Error, FromLua, Result, Slot, Value};
///
/// struct Percent(u8);
///
/// impl<'l> FromLua<'l> for Percent {
///     const SLOT: Slot<Self> = Slot::RELEASED;
///
///     fn from_lua(value: Value<'l>) -> Result<Self> {
///         match value.to()? {
///             n @ 0..=100 => Ok(Percent(n)),
///             _ => Err(Error::conversion("percentage above 100")),
///         }
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "a Lua value cannot become `{Self}`",
    note = "take a userdata as `&T`, `&mut T` or `Obj<T>`, or derive `FromLua` to read a table"
)]
pub trait FromLua<'l>: Sized {
    /// Whether the value's stack slot is still needed after the conversion. Set it to
    /// [`Slot::RELEASED`] for a type that holds no handle, so that any number of them can be read.
    const SLOT: Slot<Self> = Slot::KEPT;

    /// The type that `perilune build` writes in definitions, such as `integer` or `(string|number)`.
    const LUA_TYPE: &'static str = "any";

    /// Converts the value.
    fn from_lua(value: Value<'l>) -> Result<Self>;

    /// Converts an argument that was left out: by default, as nil.
    fn from_missing(lua: Lua<'l>) -> Result<Self> {
        Self::from_lua(lua.make(Nil)?).map_err(|mut error| {
            if let Some(start) = error.0.message.strip_suffix(b"expected, got nil") {
                error.0.message = [start, b"expected, got no value"].concat();
            }
            error
        })
    }

    #[doc(hidden)]
    #[inline(always)]
    fn from_upvalue(upvalue: crate::Upvalue<'l>) -> Result<Self> {
        upvalue.convert()
    }
}

/// Whether a `T` needs the stack slot that it was read from. See [`FromLua::SLOT`].
#[derive(Debug)]
pub struct Slot<T> {
    /// Only ever true if `T` is `'static`, and so holds nothing of a call.
    pub(crate) released: bool,
    of: PhantomData<fn(T) -> T>,
}

impl<T> Slot<T> {
    /// The slot stays until the call or scope ends.
    pub const KEPT: Self = Self::released_if(false);

    pub(crate) const fn released_if(released: bool) -> Self {
        Slot {
            released,
            of: PhantomData,
        }
    }
}

impl<T: 'static> Slot<T> {
    /// The slot is given back at once.
    pub const RELEASED: Self = Self::released_if(true);
}

/// What a list of arguments or results converts to: one [`FromLua`] value, a tuple, `()`, all the
/// rest as [`Varargs`] or [`Rest`], or [`Lua`], which takes none.
#[diagnostic::on_unimplemented(
    message = "Lua values cannot become `{Self}`",
    note = "use a type that implements `FromLua`",
    note = "take a userdata as `&T`, `&mut T` or `Obj<T>`, or derive `FromLua` to read a table"
)]
pub trait FromArgs<'l>: Sized {
    /// How many values it reads, if that is fixed.
    #[doc(hidden)]
    const COUNT: Option<u8>;

    #[doc(hidden)]
    const SLOTS: Slot<Self> = Slot::KEPT;

    #[doc(hidden)]
    fn from_args(cursor: &mut Cursor<'l>) -> Result<Self>;
}

/// A position in a list of arguments or results.
#[derive(Debug)]
pub struct Cursor<'l> {
    pub(crate) values: Varargs<'l>,
    pub(crate) read: c_int,
    are_arguments: bool,
}

impl<'l> Cursor<'l> {
    #[inline(always)]
    pub(crate) fn arguments(values: Varargs<'l>) -> Self {
        Cursor {
            values,
            read: 0,
            are_arguments: true,
        }
    }

    #[inline(always)]
    pub(crate) fn results(values: Varargs<'l>) -> Self {
        Cursor {
            values,
            read: 0,
            are_arguments: false,
        }
    }
}

#[cold]
fn blame(error: Error, position: c_int, is_argument: bool) -> Error {
    match error.kind() {
        _ if is_argument => error.at_argument(position),
        ErrorKind::Conversion => error.context(format!("bad result #{position}")),
        _ => error,
    }
}

impl<'l, T: FromLua<'l>> FromArgs<'l> for T {
    const COUNT: Option<u8> = Some(1);
    const SLOTS: Slot<Self> = T::SLOT;

    #[inline(always)]
    fn from_args(cursor: &mut Cursor<'l>) -> Result<Self> {
        let value = cursor.values.get(cursor.read as usize);
        cursor.read = cursor.read.saturating_add(1);
        let converted = match value {
            Some(value) => T::from_lua(value),
            None => T::from_missing(cursor.values.lua),
        };
        converted.map_err(|error| blame(error, cursor.read, cursor.are_arguments))
    }
}

impl<'l> FromArgs<'l> for () {
    const COUNT: Option<u8> = Some(0);
    const SLOTS: Slot<Self> = Slot::RELEASED;

    #[inline(always)]
    fn from_args(_: &mut Cursor<'l>) -> Result<Self> {
        Ok(())
    }
}

impl<'l> FromArgs<'l> for Lua<'l> {
    const COUNT: Option<u8> = Some(0);

    #[inline(always)]
    fn from_args(cursor: &mut Cursor<'l>) -> Result<Self> {
        Ok(cursor.values.lua)
    }
}

impl<'l> FromArgs<'l> for Varargs<'l> {
    const COUNT: Option<u8> = None;

    #[inline(always)]
    fn from_args(cursor: &mut Cursor<'l>) -> Result<Self> {
        let rest = cursor.values.skip(cursor.read as usize);
        cursor.read += rest.count;
        Ok(rest)
    }
}

/// All remaining arguments or results, each converted to `T`. With an `Option`, nils are kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<'l, T: FromLua<'l>> FromArgs<'l> for Rest<T> {
    const COUNT: Option<u8> = None;
    const SLOTS: Slot<Self> = Slot::released_if(T::SLOT.released);

    fn from_args(cursor: &mut Cursor<'l>) -> Result<Self> {
        let items = (cursor.read..cursor.values.count).map(|_| T::from_args(cursor));
        items.collect::<Result<_>>().map(Rest)
    }
}

macro_rules! tuple {
    ($($name:ident $field:tt),*) => {
        impl<'l, $($name: FromArgs<'l>),*> FromArgs<'l> for ($($name,)*) {
            const COUNT: Option<u8> = {
                let mut total = Some(0u8);
                $(total = match (total, $name::COUNT) {
                    (Some(total), Some(count)) => total.checked_add(count),
                    _ => None,
                };)*
                total
            };
            const SLOTS: Slot<Self> = Slot::released_if(true $(&& $name::SLOTS.released)*);

            #[inline(always)]
            fn from_args(cursor: &mut Cursor<'l>) -> Result<Self> {
                Ok(($($name::from_args(cursor)?,)*))
            }
        }
    };
}
crate::for_tuples!(tuple);
