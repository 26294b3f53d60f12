//! Binds a query's names to a document's numbers, and its variables to their values.

use std::borrow::Cow;

use super::syntax::{Axis, NodeTest, Variable, Wanted};
use super::{Bindings, Value, not_nodes, wrong};
use crate::error::shown;
use crate::names::{EMPTY, NameId, XML, declaration_of};
use crate::tree::{Id, NAME_SHIFT, Record, kind};
use crate::{Document, Node, Result};

/// A node test for one document.
#[derive(Clone, Copy)]
pub enum Matcher<'a> {
    /// These bits of the record's tag have this value.
    Bits(u32, u32),
    /// This kind, and a name that is written with several prefixes.
    Plain(u32, NameId),
    /// This kind, and any name in this namespace.
    Uri(u32, NameId),
    Text,
    Node,
    /// A namespace node, with this prefix or any.
    Namespace(Option<&'a str>),
    Nothing,
}

impl<'a> Matcher<'a> {
    pub fn new(
        test: &'a NodeTest,
        document: &Document,
        bindings: &Bindings,
    ) -> Result<Matcher<'a>> {
        let of_kind = |kind| Matcher::Bits(kind::MASK, kind);
        let named = |kind, name: Option<NameId>| match name {
            Some(name) if document.names.entry(name).aliases > 0 => Matcher::Plain(kind, name),
            Some(name) => Matcher::Bits(!0 << NAME_SHIFT | kind::MASK, name << NAME_SHIFT | kind),
            None => Matcher::Nothing,
        };
        let (prefix, local) = match (&test.wanted, test.axis) {
            (Wanted::Name(prefix, local), _) => (&**prefix, local.as_deref()),
            (Wanted::Node, Axis::Attribute) => return Ok(of_kind(kind::ATTRIBUTE)),
            (Wanted::Node, _) => return Ok(Matcher::Node),
            (Wanted::Text, _) => return Ok(Matcher::Text),
            (Wanted::Comment, _) => return Ok(of_kind(kind::COMMENT)),
            (Wanted::Instruction(None), _) => return Ok(of_kind(kind::INSTRUCTION)),
            (Wanted::Instruction(Some(target)), _) => {
                return Ok(named(kind::INSTRUCTION, document.names.find(target, EMPTY)));
            }
        };
        let kind = if test.axis == Axis::Attribute {
            kind::ATTRIBUTE
        } else {
            kind::ELEMENT
        };
        let uri = match (prefix, bindings.namespaces.get(prefix)) {
            ("", Some(default)) if kind == kind::ELEMENT => default,
            ("", _) => "",
            (_, Some(uri)) => uri,
            ("xml", None) => XML,
            (_, None) => {
                let declared = document.attribute(document.root(), &declaration_of(prefix));
                let message = || format!("a known prefix expected, got '{}'", shown(prefix));
                declared.ok_or_else(|| wrong(test.at, message()))?
            }
        };
        Ok(match (local, document.names.find_uri(uri)) {
            _ if test.axis == Axis::Namespace && prefix.is_empty() => Matcher::Namespace(local),
            (None, _) if prefix.is_empty() => of_kind(kind),
            (None, Some(uri)) => Matcher::Uri(kind, uri),
            (Some(local), Some(uri)) => named(kind, document.names.find(local, uri)),
            (_, None) => Matcher::Nothing,
        })
    }

    /// Whether a record passes, on an axis that leads to another node than its start.
    #[inline(always)]
    pub fn accepts(&self, document: &Document, id: Id, record: &Record) -> bool {
        let entry = || document.names.entry(record.name());
        match *self {
            Matcher::Bits(mask, bits) => record.tag & mask == bits,
            Matcher::Plain(kind, plain) => record.kind() == kind && entry().plain == plain,
            Matcher::Uri(kind, uri) => record.kind() == kind && entry().uri == uri,
            Matcher::Text | Matcher::Node if record.kind() == kind::TEXT => {
                record.b > 0 && (document.is_packed() || starts_run(document, id))
            }
            Matcher::Node => !record.is_in_tag(),
            Matcher::Text | Matcher::Namespace(_) | Matcher::Nothing => false,
        }
    }

    /// Whether a node of any kind passes.
    pub fn accepts_node(&self, document: &Document, node: Node) -> bool {
        match *self {
            Matcher::Node => true,
            Matcher::Text => document.at(node.id).kind() == kind::TEXT,
            Matcher::Namespace(prefix) => prefix.is_none_or(|prefix| document.name(node) == prefix),
            _ => node.is_record() && self.accepts(document, node.id, document.at(node.id)),
        }
    }
}

/// Whether no text touches this one from before. Of such a run, XPath sees only the first.
fn starts_run(document: &Document, text: Id) -> bool {
    let before = document.previous(Node::of(text));
    before.is_none_or(|node| document.at(node.id).kind() != kind::TEXT)
}

pub fn value<'a>(
    variable: &Variable,
    document: &Document,
    bindings: &'a Bindings,
) -> Result<Cow<'a, Value>> {
    let Some(value) = bindings.variables.get(&*variable.name) else {
        let message = format!(
            "a known variable expected, got '${}'",
            shown(&variable.name)
        );
        return Err(wrong(variable.at, message));
    };
    match value {
        Value::Nodes(nodes) if nodes.len() > 1 => {
            let mut nodes = nodes.clone();
            document.sort(&mut nodes);
            Ok(Cow::Owned(Value::Nodes(nodes)))
        }
        Value::Nodes(_) => Ok(Cow::Borrowed(value)),
        _ if variable.must_be_nodes => Err(not_nodes(variable.at, super::eval::type_of(value))),
        _ => Ok(Cow::Borrowed(value)),
    }
}
