//! Reading a tree: nodes, their names and values, and their neighbours.

use std::borrow::Cow;
use std::iter::successors;

use crate::Document;
use crate::names::{XML, declared_prefix};
use crate::tree::{Id, NONE, TOP, kind};

/// A node of a [`Document`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    /// Its record. For a namespace node, that of its element.
    pub(crate) id: Id,
    /// 0, but for a namespace node: its declaration, or [`NONE`] for the prefix `xml`.
    pub(crate) declaration: Id,
}

impl Node {
    #[inline(always)]
    pub(crate) const fn of(id: Id) -> Node {
        Node { id, declaration: 0 }
    }

    /// Whether it is anything but a namespace node.
    #[inline(always)]
    pub(crate) fn is_record(self) -> bool {
        self.declaration == 0
    }

    /// A number that no other node of its document has. It is below 2^32, but for a namespace node.
    pub fn key(self) -> u64 {
        u64::from(self.declaration) << 32 | u64::from(self.id)
    }
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
    Namespace,
}

impl Kind {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Document => "document",
            Kind::Element => "element",
            Kind::Attribute => "attribute",
            Kind::Text => "text",
            Kind::Comment => "comment",
            Kind::Instruction => "instruction",
            Kind::Namespace => "namespace",
        }
    }
}

/// So many attributes of an element are searched in turn. If it has more, they are hashed.
const FEW_ATTRIBUTES: usize = 32;

impl Document {
    /// The document node.
    pub const TOP: Node = Node::of(TOP);

    /// The document's element.
    pub fn root(&self) -> Node {
        let is_element = |&id: &Id| self.at(id).kind() == kind::ELEMENT;
        Node::of(self.child_ids(TOP).find(is_element).unwrap_or(TOP))
    }

    /// What a node is.
    pub fn kind(&self, node: Node) -> Kind {
        match self.at(node.id).kind() {
            _ if !node.is_record() => Kind::Namespace,
            kind::DOCUMENT => Kind::Document,
            kind::ELEMENT => Kind::Element,
            kind::ATTRIBUTE | kind::DECLARATION => Kind::Attribute,
            kind::COMMENT => Kind::Comment,
            kind::INSTRUCTION => Kind::Instruction,
            _ => Kind::Text,
        }
    }

    /// The name as written, an instruction's target, or a namespace node's prefix. It may be empty.
    pub fn name(&self, node: Node) -> &str {
        match node.declaration {
            0 => self.qualified(node.id),
            NONE => "xml",
            declaration => declared_prefix(self.qualified(declaration)).unwrap_or_default(),
        }
    }

    /// The name without its prefix.
    pub fn local_name(&self, node: Node) -> &str {
        match node.is_record() {
            true => self.names.local(self.at(node.id).name()),
            false => self.name(node),
        }
    }

    /// The namespace of the name, which is empty for none.
    pub fn uri(&self, node: Node) -> &str {
        match node.is_record() {
            true => self.names.uri(self.at(node.id).name()),
            false => "",
        }
    }

    /// The string value: for an element or the document, all the text in it.
    #[inline]
    pub fn text(&self, node: Node) -> Cow<'_, str> {
        match node.declaration {
            0 if self.at(node.id).is_parent() => self.text_in(node.id),
            0 => self.value(node.id).into(),
            NONE => XML.into(),
            declaration => self.value(declaration).into(),
        }
    }

    fn text_in(&self, id: Id) -> Cow<'_, str> {
        let is_text = |&inner: &Id| self.at(inner).kind() == kind::TEXT;
        match self.is_packed() {
            true => self.joined((self.at(id).b..self.end(id)).filter(is_text)),
            false => self.joined(self.subtree(id).filter(is_text)),
        }
    }

    /// The values of these nodes as one string.
    #[inline(always)]
    pub(crate) fn joined(&self, mut texts: impl Iterator<Item = Id>) -> Cow<'_, str> {
        let mut all = Cow::Borrowed(texts.next().map_or("", |id| self.value(id)));
        texts.for_each(|id| all.to_mut().push_str(self.value(id)));
        all
    }

    /// This text node and those that touch it from behind. Only changes leave two side by side.
    pub(crate) fn run(&self, text: Id) -> impl Iterator<Item = Id> {
        successors(Some(text), |&id| self.after(id))
            .take_while(|&id| self.at(id).kind() == kind::TEXT)
    }

    /// The value of the attribute or namespace declaration that is written with this name.
    pub fn attribute(&self, node: Node, name: &str) -> Option<&str> {
        Some(self.value(self.find_in_tag(self.element(node)?, name)?))
    }

    /// The value of the attribute with this local name, in this namespace or for `""` in none.
    pub fn attribute_in(&self, node: Node, local: &str, uri: &str) -> Option<&str> {
        let plain = self.names.find(local, self.names.find_uri(uri)?)?;
        let found = self.in_tag(self.element(node)?).find(|&id| {
            let record = self.at(id);
            record.kind() == kind::ATTRIBUTE && self.names.entry(record.name()).plain == plain
        });
        Some(self.value(found?))
    }

    pub(crate) fn element(&self, node: Node) -> Option<Id> {
        (self.kind(node) == Kind::Element).then_some(node.id)
    }

    pub(crate) fn find_in_tag(&self, element: Id, name: &str) -> Option<Id> {
        let mut all = self.in_tag(element);
        let mut few = all.by_ref().take(FEW_ATTRIBUTES);
        if let Some(found) = few.find(|&id| self.qualified(id) == name) {
            return Some(found);
        }
        all.next()?;
        let by_name = || {
            let named = self
                .in_tag(element)
                .map(|id| (self.qualified(id).into(), id));
            named.collect()
        };
        let mut wide = self.wide.borrow_mut();
        wide.entry(element)
            .or_insert_with(by_name)
            .get(name)
            .copied()
    }

    /// An element's attributes, in order. Namespace declarations are not among them.
    pub fn attributes(&self, node: Node) -> impl Iterator<Item = Node> {
        let all = self
            .element(node)
            .into_iter()
            .flat_map(|id| self.in_tag(id));
        all.filter(|&id| self.at(id).kind() == kind::ATTRIBUTE)
            .map(Node::of)
    }

    /// The name and value of all that an element's start tag holds, namespace declarations too.
    pub fn tag_items(&self, node: Node) -> impl Iterator<Item = (&str, &str)> {
        let all = self
            .element(node)
            .into_iter()
            .flat_map(|id| self.in_tag(id));
        all.map(|id| (self.qualified(id), self.value(id)))
    }

    /// The parent. That of an attribute or a namespace node is its element.
    #[inline]
    pub fn parent(&self, node: Node) -> Option<Node> {
        match node.is_record() {
            true => self.up(node.id).map(Node::of),
            false => Some(Node::of(node.id)),
        }
    }

    /// The first child. This call and those like it pass over empty text.
    pub fn first_child(&self, node: Node) -> Option<Node> {
        self.children(node).next()
    }

    /// The children.
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        self.child_ids(node.id)
            .take_while(move |_| node.is_record())
            .filter(|&id| !self.at(id).is_blank())
            .map(Node::of)
    }

    /// The next sibling. Attributes have none.
    pub fn next(&self, node: Node) -> Option<Node> {
        self.sibling(node, Document::after)
    }

    /// The previous sibling.
    pub fn previous(&self, node: Node) -> Option<Node> {
        self.sibling(node, Document::before)
    }

    fn sibling(&self, node: Node, step: fn(&Document, Id) -> Option<Id>) -> Option<Node> {
        if !self.has_siblings(node) {
            return None;
        }
        successors(step(self, node.id), |&id| step(self, id))
            .find(|&id| !self.at(id).is_blank())
            .map(Node::of)
    }

    /// Whether the node is of a kind that can be a child.
    #[inline]
    pub(crate) fn has_siblings(&self, node: Node) -> bool {
        node.is_record() && !self.at(node.id).is_in_tag() && node.id != TOP
    }
}
