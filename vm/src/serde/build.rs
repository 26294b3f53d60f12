//! Builds Lua values from any `Deserializer`, as it reads.

use std::fmt;

use perilune_sys as sys;
use serde::de::{self, DeserializeSeed, Deserializer, VariantAccess, Visitor};

use super::Wrappers;
use super::batch::{Batch, Scalar, Stopped};
use crate::frame::MAX_DEPTH;
use crate::{Error, Lua, Nil, Result, Value};

impl<'l> Lua<'l> {
    /// Makes the Lua value of what `deserializer` reads, with no tree in between. Needs the `serde`
    /// feature, and a format that describes itself.
    ///
    /// A unit or `None` becomes [`Null`](crate::data::Null), a sequence a list with the
    /// [`ArrayMark`](crate::data::ArrayMark), and a variant a table with its name as the one key.
    /// Nesting past 200 levels is an error. The call's handles are out of service meanwhile.
    ///
    /// ```
    /// # use perilune::*;
    /// use serde::de::value::{Error, SeqDeserializer};
    ///
    /// #[function]
    /// fn digits(lua: Lua<'_>) -> Result<Value<'_>> {
    ///     lua.deserialize(SeqDeserializer::<_, Error>::new(0..10))
    /// }
    /// ```
    pub fn deserialize<'de>(self, deserializer: impl Deserializer<'de>) -> Result<Value<'l>> {
        let slot = self.make::<Value>(Nil)?.index;
        self.scope((), |lua, ()| {
            // SAFETY: no one else has this scope's `Lua`.
            let mut batch = unsafe { Batch::new(lua) };
            let builder = Builder {
                batch: &mut batch,
                place: Place::default(),
            };
            if let Err(error) = builder.deserialize(deserializer) {
                batch.fail(Error::new(error.to_string()));
            }
            batch.finish()?;
            // SAFETY: the value is on top, and no handle names either slot.
            unsafe {
                sys::lua_pushvalue(lua.state(), -1);
                sys::replace(lua.state(), slot);
                Ok::<_, Error>(())
            }
        })?;
        // SAFETY: the slot is in this frame, and keeps its value from now on.
        Ok(unsafe { Value::at(self, slot) })
    }
}

/// Adds one value to the batch.
struct Builder<'a, 'l, 'de> {
    batch: &'a mut Batch<'l, 'de>,
    place: Place,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: u16,
    wrappers: Wrappers,
    is_key: bool,
}

impl Place {
    fn as_key(self) -> Place {
        Place {
            is_key: true,
            ..self
        }
    }
}

impl<'l, 'de> Builder<'_, 'l, 'de> {
    #[inline]
    fn at(&mut self, place: Place) -> Builder<'_, 'l, 'de> {
        let batch = &mut *self.batch;
        Builder { batch, place }
    }

    /// The place of what is in a table that is made here.
    #[inline]
    fn inside<E: de::Error>(&mut self) -> Result<Place, E> {
        if u32::from(self.place.depth) >= MAX_DEPTH {
            return Err(stop(self.batch.fail(Error::too_deep())));
        }
        Ok(Place {
            depth: self.place.depth + 1,
            ..Place::default()
        })
    }

    #[inline]
    fn push<E: de::Error>(self, scalar: Scalar<'de>) -> Result<(), E> {
        self.batch.push(scalar);
        Ok(())
    }
}

/// Makes the deserializer return. The batch keeps the real error, which an `E` could not hold.
#[cold]
fn stop<E: de::Error>(_: Stopped) -> E {
    E::custom("the Lua value cannot be made")
}

impl<'de> DeserializeSeed<'de> for Builder<'_, '_, 'de> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($name:ident: $type:ty)?) => $scalar:expr;)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, $($name: $type)?) -> Result<(), E> {
            self.push($scalar)
        }
    )*};
}

impl<'de> Visitor<'de> for Builder<'_, '_, 'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    scalars! {
        visit_unit() => Scalar::Null;
        visit_none() => Scalar::Null;
        visit_bool(value: bool) => Scalar::Boolean(value);
        visit_i64(n: i64) => Scalar::Integer(n);
        visit_u64(n: u64) => n.try_into().map_or(Scalar::Float(n as f64), Scalar::Integer);
        visit_i128(n: i128) => n.try_into().map_or(Scalar::Float(n as f64), Scalar::Integer);
        visit_u128(n: u128) => n.try_into().map_or(Scalar::Float(n as f64), Scalar::Integer);
        visit_f64(n: f64) => Scalar::Float(n);
        visit_borrowed_bytes(bytes: &'de [u8]) => Scalar::String(bytes);
    }

    #[inline]
    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<(), E> {
        if self.place.is_key {
            self.push(Scalar::Name(text.as_bytes()))
        } else {
            self.push(Scalar::String(text.as_bytes()))
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.visit_bytes(text.as_bytes())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.batch.push_copy(bytes).map_err(stop)
    }

    fn visit_some<D: Deserializer<'de>>(mut self, inner: D) -> Result<(), D::Error> {
        let wrappers = self.place.wrappers.one_more();
        self.place.wrappers = wrappers.map_err(|error| stop(self.batch.fail(error)))?;
        self.deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        self.visit_some(inner)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        let inside = self.inside()?;
        let mut list = self.batch.open_list();
        while items.next_element_seed(self.at(inside))?.is_some() {
            self.batch.set_item(&mut list).map_err(stop)?;
        }
        self.batch.close(list).map_err(stop)
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut fields: A) -> Result<(), A::Error> {
        let inside = self.inside()?;
        let mut map = self.batch.open_map();
        while fields.next_key_seed(self.at(inside.as_key()))?.is_some() {
            fields.next_value_seed(self.at(inside))?;
            self.batch.set_field(&mut map).map_err(stop)?;
        }
        self.batch.close(map).map_err(stop)
    }

    fn visit_enum<A: de::EnumAccess<'de>>(mut self, data: A) -> Result<(), A::Error> {
        let inside = self.inside()?;
        let mut map = self.batch.open_map();
        let ((), variant) = data.variant_seed(self.at(inside.as_key()))?;
        variant.newtype_variant_seed(self.at(inside))?;
        self.batch.set_field(&mut map).map_err(stop)?;
        self.batch.close(map).map_err(stop)
    }
}
