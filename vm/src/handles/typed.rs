//! A value with its type laid open, for `match`.

use crate::data::LightUserData;
use crate::{FromLua, Function, IntoLua, Kind, Nil, OneOf6, Push, Result};
use crate::{Str, Table, Thread, Value};

/// A Lua value to `match` on. [`Value::typed`] gives one, and it can be a parameter or a result.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn weight(value: TypedValue) -> usize {
///     match value {
///         TypedValue::Nil => 0,
///         TypedValue::String(text) => text.as_bytes().len(),
///         TypedValue::Table(list) => list.raw_len(),
///         _ => 1,
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug)]
pub enum TypedValue<'l> {
    /// `nil`.
    Nil,
    /// `true` or `false`.
    Boolean(bool),
    /// A number of the integer subtype. Before Lua 5.3, a whole number other than -0.
    Integer(i64),
    /// Any other number.
    Float(f64),
    /// A string.
    String(Str<'l>),
    /// A table.
    Table(Table<'l>),
    /// A Lua or native function.
    Function(Function<'l>),
    /// A coroutine.
    Thread(Thread<'l>),
    /// A full userdata of any type: see [`Value::as_obj`].
    UserData(Value<'l>),
    /// A bare C pointer, such as [`Null`](crate::data::Null).
    LightUserData(LightUserData),
    /// A value of LuaJIT's FFI.
    CData(Value<'l>),
}

impl<'l> Value<'l> {
    /// The value, to `match` on. Nothing is coerced or copied.
    #[inline]
    pub fn typed(self) -> TypedValue<'l> {
        self.to()
            .unwrap_or_else(|_| unreachable!("each kind converts to its own type"))
    }
}

impl<'l> FromLua<'l> for TypedValue<'l> {
    #[inline]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let value = value.with_known_kind();
        Ok(match value.kind() {
            Kind::Nil => Self::Nil,
            Kind::Boolean => Self::Boolean(value.is_truthy()),
            Kind::Number => match value.as_integer() {
                Some(0) if value.to::<f64>()?.is_sign_negative() => Self::Float(-0.0),
                Some(integer) => Self::Integer(integer),
                None => Self::Float(value.to()?),
            },
            Kind::String => Self::String(value.to()?),
            Kind::Table => Self::Table(value.to()?),
            Kind::Function => Self::Function(value.to()?),
            Kind::Thread => Self::Thread(value.to()?),
            Kind::UserData => Self::UserData(value),
            Kind::LightUserData => Self::LightUserData(value.to()?),
            Kind::CData => Self::CData(value),
        })
    }
}

impl<'l> IntoLua<'l> for TypedValue<'l> {
    #[inline]
    fn into_lua(self) -> impl Push<'l> {
        match self {
            Self::Nil => OneOf6::A(Nil),
            Self::Boolean(truth) => OneOf6::B(truth),
            Self::Integer(integer) => OneOf6::C(integer),
            Self::Float(float) => OneOf6::D(float),
            Self::LightUserData(address) => OneOf6::E(address),
            Self::String(text) => OneOf6::F(text.value()),
            Self::Table(table) => OneOf6::F(table.value()),
            Self::Function(function) => OneOf6::F(function.value()),
            Self::Thread(thread) => OneOf6::F(thread.value()),
            Self::UserData(value) | Self::CData(value) => OneOf6::F(value),
        }
        .into_lua()
    }
}
