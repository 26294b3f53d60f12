//! Serializes into a tree in Rust, which is then pushed as one description.

use std::ffi::c_int;

use serde::ser::{self, Serialize};

use super::Wrappers;
use crate::data::{ArrayMark, Null};
use crate::frame::MAX_DEPTH;
use crate::push::Stack;
use crate::{Bytes, Dyn, Either, Error, IntoLua, Map, Nil, OneOf8, Push, Result, Seq};

pub(super) enum Node {
    Nil,
    Null,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Name(&'static str),
    String(Vec<u8>),
    List(Vec<Node>),
    MarkedList(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

impl<'l> IntoLua<'l> for Node {
    fn into_lua(self) -> impl Push<'l> {
        match self {
            Node::Nil => OneOf8::A(Nil),
            Node::Null => OneOf8::H(Null.into_lua()),
            Node::Boolean(value) => OneOf8::B(value),
            Node::Integer(value) => OneOf8::C(value),
            Node::Float(value) => OneOf8::D(value),
            Node::Name(name) => OneOf8::E(name),
            Node::String(bytes) => OneOf8::F(Bytes(bytes)),
            Node::List(items) => OneOf8::G(Dyn::new(Seq(items))),
            Node::MarkedList(items) => OneOf8::G(Dyn::new(Seq(items).metatable(ArrayMark))),
            Node::Map(pairs) => OneOf8::G(Dyn::new(Map(pairs))),
        }
    }
}

/// Fails when it is pushed, since describing a value cannot.
struct Failure(Option<Error>);

// SAFETY: pushes nothing and says so, or fails. It does not raise.
unsafe impl<'l> Push<'l> for Failure {
    unsafe fn push(&mut self, _: &mut Stack<'l>) -> Result<c_int> {
        self.0.take().map_or(Ok(0), Err)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Writer {
    depth: u32,
    wrappers: Wrappers,
    /// Whether it writes [`Null`] in place of nil, and marks its lists.
    is_lossless: bool,
}

impl Writer {
    /// Describes `value`, or the failure to serialize it.
    pub fn describe<'l, T: Serialize>(value: T, is_lossless: bool) -> impl Push<'l> + use<'l, T> {
        let writer = Writer {
            is_lossless,
            ..Writer::default()
        };
        match value.serialize(writer) {
            Ok(node) => Either::A(node.into_lua()),
            Err(error) => Either::B(Failure(Some(error))),
        }
    }

    fn list(self, items: Vec<Node>) -> Node {
        if self.is_lossless {
            Node::MarkedList(items)
        } else {
            Node::List(items)
        }
    }

    fn map(self, pairs: Vec<(Node, Node)>) -> Node {
        Node::Map(pairs)
    }

    /// The writer for what is in a table.
    fn inside(self) -> Result<Writer> {
        if self.depth >= MAX_DEPTH {
            return Err(Error::too_deep());
        }
        Ok(Writer {
            depth: self.depth + 1,
            wrappers: Wrappers::default(),
            ..self
        })
    }

    fn table<T>(self, variant: Option<&'static str>) -> Result<Contents<T>> {
        let writer = if variant.is_some() {
            self.inside()?
        } else {
            self
        }
        .inside()?;
        Ok(Contents {
            writer,
            variant,
            parts: Vec::new(),
        })
    }
}

macro_rules! scalars {
    ($($method:ident($($name:tt: $type:ty),*) => $node:expr;)*) => {$(
        fn $method(self, $($name: $type),*) -> Result<Node> {
            Ok($node)
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Node;
    type Error = Error;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Items;
    type SerializeTupleVariant = Items;
    type SerializeMap = Fields;
    type SerializeStruct = Fields;
    type SerializeStructVariant = Fields;

    scalars! {
        serialize_bool(value: bool) => Node::Boolean(value);
        serialize_i8(n: i8) => Node::Integer(n.into());
        serialize_i16(n: i16) => Node::Integer(n.into());
        serialize_i32(n: i32) => Node::Integer(n.into());
        serialize_i64(n: i64) => Node::Integer(n);
        serialize_i128(n: i128) => n.try_into().map_or(Node::Float(n as f64), Node::Integer);
        serialize_u8(n: u8) => Node::Integer(n.into());
        serialize_u16(n: u16) => Node::Integer(n.into());
        serialize_u32(n: u32) => Node::Integer(n.into());
        serialize_u64(n: u64) => n.try_into().map_or(Node::Float(n as f64), Node::Integer);
        serialize_u128(n: u128) => n.try_into().map_or(Node::Float(n as f64), Node::Integer);
        serialize_f32(n: f32) => Node::Float(n.into());
        serialize_f64(n: f64) => Node::Float(n);
        serialize_char(letter: char) => Node::String(letter.to_string().into());
        serialize_str(text: &str) => Node::String(text.into());
        serialize_bytes(bytes: &[u8]) => Node::String(bytes.into());
        serialize_unit_variant(_: &'static str, _: u32, variant: &'static str) => Node::Name(variant);
    }

    fn serialize_unit(self) -> Result<Node> {
        Ok(if self.is_lossless {
            Node::Null
        } else {
            Node::Nil
        })
    }

    fn serialize_none(self) -> Result<Node> {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Node> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Node> {
        value.serialize(Writer {
            wrappers: self.wrappers.one_more()?,
            ..self
        })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<Node> {
        self.serialize_some(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Node> {
        Ok(tagged(Some(variant), value.serialize(self.inside()?)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items> {
        self.table(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Items> {
        self.table(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Items> {
        self.table(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Items> {
        self.table(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Fields> {
        self.table(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Fields> {
        self.table(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Fields> {
        self.table(Some(variant))
    }
}

fn tagged(variant: Option<&'static str>, node: Node) -> Node {
    match variant {
        Some(variant) => Node::Map(vec![(Node::Name(variant), node)]),
        None => node,
    }
}

/// A table that is being written.
pub(super) struct Contents<T> {
    writer: Writer,
    variant: Option<&'static str>,
    parts: Vec<T>,
}

type Items = Contents<Node>;
type Fields = Contents<(Node, Node)>;

macro_rules! tables {
    ($($trait:ident for $type:ident, $node:ident: $method:ident($($key:ident)?);)*) => {$(
        impl ser::$trait for $type {
            type Ok = Node;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                let part = ($(Node::Name($key),)? value.serialize(self.writer)?);
                self.parts.push(part);
                Ok(())
            }

            fn end(self) -> Result<Node> {
                Ok(tagged(self.variant, self.writer.$node(self.parts)))
            }
        }
    )*};
}
tables! {
    SerializeSeq for Items, list: serialize_element();
    SerializeTuple for Items, list: serialize_element();
    SerializeTupleStruct for Items, list: serialize_field();
    SerializeTupleVariant for Items, list: serialize_field();
    SerializeStruct for Fields, map: serialize_field(key);
    SerializeStructVariant for Fields, map: serialize_field(key);
}

impl ser::SerializeMap for Fields {
    type Ok = Node;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.parts.push((key.serialize(self.writer)?, Node::Nil));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let pair = self
            .parts
            .last_mut()
            .ok_or("a map's value came before its key")?;
        pair.1 = value.serialize(self.writer)?;
        Ok(())
    }

    fn end(self) -> Result<Node> {
        Ok(Node::Map(self.parts))
    }
}
