//! Deserializes straight from Lua's values. Each part of a table is read in a scope of its own.

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor};

use super::Wrappers;
use super::keys::Extent;
use crate::data::{ArrayMark, Null};
use crate::{Error, Kind, Result, Table, Value};

#[derive(Clone, Copy)]
pub(super) struct Reader<'l, 'a> {
    value: Value<'l>,
    around: Option<&'a Ancestor<'a>>,
    wrappers: Wrappers,
}

/// A table that is being read, and those around it.
struct Ancestor<'a> {
    address: usize,
    around: Option<&'a Ancestor<'a>>,
}

impl<'l, 'a> Reader<'l, 'a> {
    pub fn new(value: Value<'l>) -> Self {
        Self::within(None, value)
    }

    fn within(around: Option<&'a Ancestor<'a>>, value: Value<'l>) -> Self {
        Reader {
            value: value.with_known_kind(),
            around,
            wrappers: Wrappers::default(),
        }
    }

    fn unwrapped(self) -> Result<Self> {
        Ok(Reader {
            wrappers: self.wrappers.one_more()?,
            ..self
        })
    }

    /// Runs `read` on the table, one level deeper.
    fn enter<R>(self, read: impl FnOnce(Table<'l>, &Ancestor<'_>) -> Result<R>) -> Result<R> {
        let (address, around) = (self.value.address(), self.around);
        if std::iter::successors(around, |table| table.around).any(|table| table.address == address)
        {
            return Err(Error::conversion("table contains itself"));
        }
        self.value
            .lua()
            .descend(|| read(self.value.to()?, &Ancestor { address, around }))
    }

    fn list<'de, V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.enter(|table, around| {
            let mut items = Items {
                table,
                around,
                read: 0,
                length,
            };
            let list = visitor.visit_seq(&mut items)?;
            if items.read < length {
                return Err(wrong_length(items.read, length));
            }
            Ok(list)
        })
    }

    fn fields<R>(self, read: impl FnOnce(Fields<'l, '_>) -> Result<R>) -> Result<R> {
        self.enter(|table, around| {
            read(Fields {
                table,
                keys: table.keys()?,
                around,
                read: 0,
            })
        })
    }

    /// The highest key of a table that has nothing but items.
    fn length(self) -> Result<usize> {
        let extent = self.value.to::<Table>()?.list_extent()?;
        extent.map_err(Extent::stray)?.length()
    }

    fn is_table(self) -> bool {
        self.value.kind() == Kind::Table
    }
}

fn wrong_length(expected: usize, got: usize) -> Error {
    Error::conversion(format!("list of {expected} items expected, got {got}"))
}

macro_rules! forward {
    ($target:ident: $($method:ident($($unused:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.value;
        match value.kind() {
            Kind::Nil => visitor.visit_unit(),
            Kind::Boolean => visitor.visit_bool(value.is_truthy()),
            Kind::Number => match value.as_integer() {
                Some(integer) => visitor.visit_i64(integer),
                None => visitor.visit_f64(value.to()?),
            },
            Kind::String => match str::from_utf8(value.to()?) {
                Ok(text) => visitor.visit_str(text),
                Err(_) => visitor.visit_bytes(value.to()?),
            },
            Kind::Table if ArrayMark::is_on(value.to()?)? => self.list(self.length()?, visitor),
            Kind::Table => {
                let extent = value.to::<Table>()?.list_extent()?;
                match extent.ok().and_then(Extent::length_if_full) {
                    Some(length) => self.list(length, visitor),
                    None => self.deserialize_map(visitor),
                }
            }
            _ if Null::is(value) => visitor.visit_unit(),
            _ => Err(Error::invalid_type(
                Unexpected::Other(&value.type_name()),
                &visitor,
            )),
        }
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.kind() != Kind::Number {
            return self.deserialize_any(visitor);
        }
        match (self.value.to(), self.value.to::<f64>()?) {
            (Ok(integer), _) => visitor.visit_i64(integer),
            // A float this large is always whole.
            (_, large) if (i64::MAX as f64..u64::MAX as f64).contains(&large) => {
                visitor.visit_u64(large as u64)
            }
            (_, float) => visitor.visit_f64(float),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.kind() {
            Kind::String => visitor.visit_str(self.value.to()?),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_bytes() {
            Some(bytes) => visitor.visit_bytes(bytes),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_nil() || Null::is(self.value) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self.unwrapped()?)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.unwrapped()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_table() {
            self.list(self.length()?, visitor)
        } else {
            self.deserialize_any(visitor)
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        if !self.is_table() {
            return self.deserialize_any(visitor);
        }
        // Its last items may be nil.
        self.list(self.length()?.max(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_table() {
            self.fields(|fields| visitor.visit_map(fields))
        } else {
            self.deserialize_any(visitor)
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.value.kind() {
            Kind::String => visitor.visit_enum(StrDeserializer::new(self.value.to()?)),
            Kind::Table => self.fields(|fields| match fields.keys.raw_len() {
                1 => visitor.visit_enum(de::value::MapAccessDeserializer::new(fields)),
                _ => Err(Error::conversion(
                    "a variant's name, or a table with it as the one key, expected",
                )),
            }),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward!(deserialize_i64: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i128());
    forward!(deserialize_i64: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128());
    forward!(deserialize_any: deserialize_bool() deserialize_f32() deserialize_f64() deserialize_identifier());
    forward!(deserialize_any: deserialize_unit() deserialize_unit_struct(&str));
    forward!(deserialize_str: deserialize_char() deserialize_string());
    forward!(deserialize_bytes: deserialize_byte_buf());
    forward!(deserialize_map: deserialize_struct(&str, &[&str]));
}

struct Items<'l, 'a> {
    table: Table<'l>,
    around: &'a Ancestor<'a>,
    read: usize,
    length: usize,
}

impl<'de> de::SeqAccess<'de> for Items<'_, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.read == self.length {
            return Ok(None);
        }
        self.read += 1;
        let item = self.table.value().lua().scope(self.table, |_, table| {
            seed.deserialize(Reader::within(Some(self.around), table.raw_get(self.read)?))
        });
        item.map(Some)
            .map_err(|error| error.in_conversion(|| format!("item {}", self.read)))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.length - self.read)
    }
}

struct Fields<'l, 'a> {
    table: Table<'l>,
    keys: Table<'l>,
    around: &'a Ancestor<'a>,
    read: usize,
}

impl<'de> de::MapAccess<'de> for Fields<'_, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.read += 1;
        self.keys.value().lua().scope(self.keys, |_, keys| {
            let key: Option<Value> = keys.raw_get(self.read)?;
            let key = key.map(|key| seed.deserialize(Reader::within(Some(self.around), key)));
            key.transpose()
                .map_err(|error| error.in_conversion(|| "key".into()))
        })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.keys
            .value()
            .lua()
            .scope((self.keys, self.table), |_, (keys, table)| {
                let key: Value = keys.raw_get(self.read)?;
                seed.deserialize(Reader::within(Some(self.around), table.raw_get(key)?))
                    .map_err(|error| error.in_conversion(|| key.as_place()))
            })
    }
}
