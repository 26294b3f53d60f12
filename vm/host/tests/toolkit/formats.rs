//! Any `Deserializer` into Lua values, and these into any `Serializer`, also ones that misbehave.
//! `examples/json` has the tests with a real format.

#[perilune::module]
mod codecs {
    use std::fmt;

    use perilune::data::{ArrayMark, Lossless, Null};
    use perilune::*;
    use serde::de::value::{self, EnumAccessDeserializer, MapAccessDeserializer};
    use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};
    use serde::ser::{self, Impossible, Serialize, Serializer};

    use crate::support::Token;

    #[constant(name = "null")]
    const NULL: Null = Null;

    #[constant(name = "mark")]
    const MARK: ArrayMark = ArrayMark;

    /// A format in which each name stands for a document. It owns something in every frame.
    #[derive(Clone, Copy)]
    struct Named<'l>(&'l str, Lua<'l>);

    impl<'de> Deserializer<'de> for Named<'_> {
        type Error = value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, value::Error> {
            let (_held, Named(name, lua)) = (Token::new(), self);
            let pairs = |key, value| {
                value::MapDeserializer::new([(Named(key, lua), Named(value, lua))].into_iter())
            };
            match name {
                "none" => visitor.visit_none(),
                "some" => visitor.visit_some(Named("bytes", lua)),
                "bytes" => visitor.visit_byte_buf(vec![0xFF, 0]),
                "huge" => visitor.visit_u128(1 << 100),
                "small" => visitor.visit_i128(-3),
                "nan" => visitor.visit_f32(f32::NAN),
                "variant" => {
                    EnumAccessDeserializer::new(MapAccessDeserializer::new(pairs("x", "small")))
                        .deserialize_any(visitor)
                }
                "nan key" => visitor.visit_map(pairs("nan", "small")),
                "bottomless" => visitor.visit_map(pairs("x", name)),
                "wrapped" => visitor.visit_newtype_struct(self),
                "dropping" => visitor.visit_seq(Careless(Named("small", lua))),
                "swallowing" => visitor.visit_seq(Careless(Named("half", lua))),
                "half" => visitor.visit_map(pairs("x", "broken")),
                "broken" => Err(de::Error::custom("bad input")),
                "panicking" => visitor.visit_map(pairs("x", "panic")),
                "panic" => panic!("on purpose"),
                "meddling" => visitor.visit_bool(lua.table().is_ok()),
                _ => visitor.visit_str(name),
            }
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
            unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    impl IntoDeserializer<'_> for Named<'_> {
        type Deserializer = Self;

        fn into_deserializer(self) -> Self {
            self
        }
    }

    /// Reads an item, and then says that there was none.
    struct Careless<'l>(Named<'l>);

    impl<'de> de::SeqAccess<'de> for Careless<'_> {
        type Error = value::Error;

        fn next_element_seed<S: DeserializeSeed<'de>>(
            &mut self,
            seed: S,
        ) -> Result<Option<S::Value>, value::Error> {
            drop(seed.deserialize(self.0));
            Ok(None)
        }
    }

    #[function]
    fn read<'l>(lua: Lua<'l>, name: &'l str) -> Result<Value<'l>> {
        lua.deserialize(Named(name, lua))
    }

    /// A binary format. It calls `visit` with each part of a table, as often as that likes.
    #[derive(Clone, Copy)]
    struct Sizes<'a>(&'a dyn Fn(Part<'_>) -> Text);

    type Text = Result<String, fmt::Error>;

    /// Serializes one part of a table.
    type Part<'a> = &'a dyn Fn(Sizes<'_>) -> Text;

    struct Parts<'a>(Sizes<'a>, String);

    macro_rules! refused {
        ($($method:ident($($type:ty),*) -> $result:ty;)*) => {$(
            fn $method(self, $(_: $type),*) -> Result<$result, fmt::Error> {
                Err(fmt::Error)
            }
        )*};
    }

    macro_rules! shown {
        ($($method:ident: $type:ty),*) => {$(
            fn $method(self, value: $type) -> Text {
                Ok(format!("{value:?}"))
            }
        )*};
    }

    type Never = Impossible<String, fmt::Error>;

    impl<'a> Serializer for Sizes<'a> {
        type Ok = String;
        type Error = fmt::Error;
        type SerializeSeq = Parts<'a>;
        type SerializeMap = Parts<'a>;
        type SerializeTuple = Never;
        type SerializeTupleStruct = Never;
        type SerializeTupleVariant = Never;
        type SerializeStruct = Never;
        type SerializeStructVariant = Never;

        shown!(serialize_bool: bool, serialize_char: char, serialize_str: &str, serialize_bytes: &[u8]);
        shown!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_f32: f32);
        shown!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_f64: f64);
        refused! {
            serialize_none() -> String;
            serialize_unit() -> String;
            serialize_unit_struct(&str) -> String;
            serialize_unit_variant(&str, u32, &str) -> String;
            serialize_tuple(usize) -> Never;
            serialize_tuple_struct(&str, usize) -> Never;
            serialize_tuple_variant(&str, u32, &str, usize) -> Never;
            serialize_struct(&str, usize) -> Never;
            serialize_struct_variant(&str, u32, &str, usize) -> Never;
        }

        fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Text {
            value.serialize(self)
        }

        fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Text {
            value.serialize(self)
        }

        fn serialize_newtype_variant<T: Serialize + ?Sized>(
            self,
            _: &str,
            _: u32,
            _: &str,
            value: &T,
        ) -> Text {
            value.serialize(self)
        }

        fn serialize_seq(self, length: Option<usize>) -> Result<Parts<'a>, fmt::Error> {
            Ok(Parts(self, format!("list{}", length.ok_or(fmt::Error)?)))
        }

        fn serialize_map(self, length: Option<usize>) -> Result<Parts<'a>, fmt::Error> {
            Ok(Parts(self, format!("map{}", length.ok_or(fmt::Error)?)))
        }

        fn is_human_readable(&self) -> bool {
            false
        }
    }

    impl ser::SerializeSeq for Parts<'_> {
        type Ok = String;
        type Error = fmt::Error;

        fn serialize_element<T: Serialize + ?Sized>(&mut self, part: &T) -> fmt::Result {
            let text = (self.0.0)(&|format| part.serialize(format))?;
            self.1 = format!("{} {text}", self.1);
            Ok(())
        }

        fn end(self) -> Text {
            Ok(self.1)
        }
    }

    impl ser::SerializeMap for Parts<'_> {
        type Ok = String;
        type Error = fmt::Error;

        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> fmt::Result {
            ser::SerializeSeq::serialize_element(self, key)
        }

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> fmt::Result {
            ser::SerializeSeq::serialize_element(self, value)
        }

        fn end(self) -> Text {
            Ok(self.1)
        }
    }

    fn plainly(part: Part<'_>) -> Text {
        part(Sizes(&plainly))
    }

    /// Starts on a part again from within it, until that fails.
    fn endlessly(part: Part<'_>) -> Text {
        part(Sizes(&|_| endlessly(part)))
    }

    #[function]
    fn write(table: Table<'_>, manner: Option<&str>) -> Text {
        table.serialize(Sizes(&|part| match manner {
            Some("forgiving") => plainly(part).or(Ok("?".into())),
            Some("again from within") => part(Sizes(&|inner| plainly(part).and(plainly(inner)))),
            Some("endlessly") => endlessly(part),
            Some("meddling") => Ok(format!("{:?}", table.set("new", 1))),
            _ => plainly(part),
        }))
    }

    #[function]
    fn copy(value: Value<'_>) -> Lossless<Value<'_>> {
        Lossless(value)
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    struct Record {
        name: Option<String>,
        gaps: Vec<Option<u8>>,
        unit: (),
    }

    #[function]
    fn lossless(record: Lossless<Record>) -> Lossless<Record> {
        record
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(untagged)]
    enum Any {
        Null,
        Integer(i64),
        List(Vec<Any>),
        Map(std::collections::BTreeMap<String, Any>),
    }

    #[function]
    fn any(value: Lossless<Any>) -> Lossless<Any> {
        value
    }

    #[function]
    fn lossy(value: Serde<Any>) -> Serde<Any> {
        value
    }
}

crate::support::scripts! {
    codecs;

    all_that_a_deserializer_can_give_becomes_a_value: r#"
        assert(m.read "none" == m.null and m.read "some" == "\255\0" and m.read "text" == "text")
        assert(m.read "huge" == 2 ^ 100 and tostring(m.read "small") == "-3")
        same(m.read "variant", { x = -3 })
    "#

    a_deserializer_that_fails_or_misbehaves_gives_an_error_and_drops_its_values: r#"
        for name, message in pairs {
          half = "bad input",
          ["nan key"] = "NaN",
          bottomless = "nested more than 200 levels",
          wrapped = "nested more than 200 levels",
          dropping = "the deserializer has dropped a value",
          swallowing = "the deserializer has dropped a value",
          panicking = "panic in 'read': on purpose",
          meddling = "a Lua handle was used inside a nested scope",
        } do
          fails(message, m.read, name)
          assert(alive() == 0)
        end
    "#

    a_binary_format_gets_sizes_and_bytes: r#"
        same(m.write { { a = 1.5 }, {}, setmetatable({}, m.mark), "é", "\255", false, 7 },
          'list7 map1 "a" 1.5 map0 list0 "é" [255] false 7')
        same(m.write { [{ 1 }] = true }, "map1 list1 1 true")
    "#

    a_serializer_that_misbehaves_cannot_disturb_the_walk: r#"
        local many = {}
        for i = 1, 1000 do many[i] = { a = { 1, print } } end
        same(m.write({ k = many[1] }, "forgiving"), 'map1 "k" ?')
        same(m.write(many, "forgiving"), "list1000" .. (" ?"):rep(1000))
        same(m.write({ { a = { 1 } }, { 2 } }, "again from within"), 'list2 map1 "a" list1 1 list1 2')
        fails("error", m.write, { { a = 1 } }, "endlessly")
        fails("a Lua handle was used inside a nested scope", m.write, { a = 1 }, "meddling")
    "#

    a_value_can_be_part_of_a_serde_type: r#"
        local value = { e = setmetatable({}, m.mark), n = m.null, { 1, { x = "y" } } }
        local copy = m.copy(value)
        same(copy, value)
        assert(copy[1] ~= value[1] and getmetatable(copy.e) == m.mark)
    "#

    lossless_keeps_nulls_and_empty_lists: r#"
        same(m.lossless { gaps = { 1, nil, 2, m.null }, unit = m.null },
          { name = m.null, gaps = { 1, m.null, 2, m.null }, unit = m.null })
        local value = { e = setmetatable({}, m.mark), o = {}, n = m.null, gaps = { 1, m.null, 2, m.null } }
        local back = m.any(m.any(value))
        same(back, value)
        assert(getmetatable(back.e) == m.mark and getmetatable(back.o) == nil)
        same(m.any(setmetatable({ nil, 2 }, m.mark)), { m.null, 2 })
    "#

    serde_still_writes_nil_and_plain_lists: r#"
        local back = m.lossy { n = m.null, gaps = { 1, m.null, 2, m.null } }
        same(back, { gaps = { 1, nil, 2 } })
        assert(getmetatable(back.gaps) == nil)
    "#
}
