//! Any serde type as an argument or a result, and any serde format to and from Lua values.

mod batch;
mod build;
mod keys;
mod read;
mod walk;
mod write;

use std::fmt::Display;

use serde::de::{self, DeserializeOwned, Expected, Unexpected};
use serde::ser::{self, Serialize};

use crate::{Error, FromLua, IntoLua, Push, Result, Slot, Value};

/// Converts through `Serialize` and `Deserialize`. Needs the `serde` feature.
///
/// | Rust | Lua |
/// |---|---|
/// | a struct, a map | a table of its fields |
/// | a sequence, a tuple | a list; reading one with any other key is an error |
/// | `None`, `()` | nil, so a list can have holes, and loses those at its end |
/// | `Point`, `Circle(1.0)` of an enum | `"Point"`, `{ Circle = 1.0 }` |
/// | text, bytes | a string |
///
/// Tables are read raw, and no type is coerced into another. A type that takes any data gets an empty
/// table as a map. A cycle, or nesting past 200 levels, is an error. It reads what [`Lossless`] writes.
///
/// ```
/// # use perilune::*;
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Point {
///     x: f64,
///     y: f64,
/// }
///
/// #[function]
/// fn mirror(Serde(point): Serde<Point>) -> Serde<Point> {
///     Serde(Point { x: -point.x, ..point })
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<'l, T: DeserializeOwned + 'static> FromLua<'l> for Serde<T> {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        T::deserialize(read::Reader::new(value)).map(Serde)
    }
}

impl<'l, T: Serialize> IntoLua<'l> for Serde<T> {
    fn into_lua(self) -> impl Push<'l> {
        write::Writer::describe(self.0, false)
    }
}

/// [`Serde`], but `None` and `()` become [`Null`](crate::data::Null), and each list gets the
/// [`ArrayMark`](crate::data::ArrayMark). So `{"e":[],"n":null}` and `[1,null,2,null]` come back as they
/// went. Needs the `serde` feature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lossless<T>(pub T);

impl<'l, T: DeserializeOwned + 'static> FromLua<'l> for Lossless<T> {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        T::deserialize(read::Reader::new(value)).map(Lossless)
    }
}

impl<'l, T: Serialize> IntoLua<'l> for Lossless<T> {
    fn into_lua(self) -> impl Push<'l> {
        write::Writer::describe(self.0, true)
    }
}

/// How many options and newtypes lie directly around a value. They make no table, so a type such as
/// `struct Ring(Option<Rc<Ring>>)` could recurse for ever without getting any deeper.
#[derive(Clone, Copy, Default)]
struct Wrappers(u8);

impl Wrappers {
    fn one_more(self) -> Result<Self> {
        match self.0 {
            ..32 => Ok(Wrappers(self.0 + 1)),
            _ => Err(Error::too_deep()),
        }
    }
}

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Error::new(message.to_string())
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Error::conversion(message.to_string())
    }

    fn invalid_type(got: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let got = match got {
            Unexpected::Unit | Unexpected::Option => "nil".into(),
            Unexpected::Bool(_) => "boolean".into(),
            Unexpected::Signed(number) => format!("number {number}"),
            Unexpected::Unsigned(number) => format!("number {number}"),
            Unexpected::Float(number) => format!("number {number:?}"),
            Unexpected::Str(_) | Unexpected::Bytes(_) | Unexpected::UnitVariant => "string".into(),
            Unexpected::Seq | Unexpected::Map => "table".into(),
            other => other.to_string(),
        };
        Error::conversion(format!("{expected} expected, got {got}"))
    }

    fn invalid_value(got: Unexpected<'_>, expected: &dyn Expected) -> Self {
        match got {
            Unexpected::Str(_) => Error::conversion(format!("{expected} expected, got {got}")),
            _ => Self::invalid_type(got, expected),
        }
    }

    fn missing_field(name: &'static str) -> Self {
        Error::conversion(format!("missing field '{name}'"))
    }
}
