//! How nodes are stored, and the steps from one to another.
//!
//! A parsed document is *packed*: its records stand in document order, each element before its
//! attributes and those before its children, so numbers alone give order and extent. The first
//! change of structure makes it *linked* for good: each node gains its siblings' numbers, and
//! keeps its own.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use crate::edit::Spare;
use crate::names::{NAME_BITS, NameId, Names};
use crate::order::Order;
use crate::source::Source;
use crate::{Error, Result};

/// The number of a record.
pub type Id = u32;
/// In place of an [`Id`].
pub const NONE: Id = Id::MAX;
/// The document node.
pub const TOP: Id = 0;

/// The kinds of record, in the low bits of [`Record::tag`].
pub mod kind {
    pub const MASK: u32 = 7;
    pub const DOCUMENT: u32 = 0;
    pub const ELEMENT: u32 = 1;
    pub const TEXT: u32 = 2;
    pub const COMMENT: u32 = 3;
    pub const INSTRUCTION: u32 = 4;
    pub const FREE: u32 = 5;
    pub const ATTRIBUTE: u32 = 6;
    /// An `xmlns` attribute. It stands among the others, so that their order is kept.
    pub const DECLARATION: u32 = 7;
}

/// The flags of a record, above its kind.
pub mod flag {
    /// Its value is in [`Document::added`](super::Document::added), and not in the source.
    pub const ADDED: u32 = 1 << 3;
    /// Its bytes in the source no longer stand for it. For an element, those are its tags.
    pub const CHANGED: u32 = 1 << 4;
    /// Of text: it is one CDATA section.
    pub const CDATA: u32 = 1 << 5;
    /// Of text: it has a [`Spelling`](crate::source::Spelling).
    pub const SPELLED: u32 = 1 << 6;
    /// Of an attribute or a declaration: the DTD gave it.
    pub const DEFAULTED: u32 = 1 << 5;
    /// Of a declaration: it was added because its element left the scope of another.
    pub const IMPLIED: u32 = 1 << 6;
}

pub const NAME_SHIFT: u32 = 32 - NAME_BITS;

/// One node.
#[derive(Clone, Copy)]
pub struct Record {
    /// The name, the flags and the kind.
    pub tag: u32,
    pub parent: Id,
    /// For a node with a value, where that starts. For the others, while packed, the number after
    /// their last descendant; once linked, their first attribute.
    pub a: u32,
    /// For a node with a value, its length. For the others, while packed, the number after their
    /// last attribute; once linked, their first child.
    pub b: u32,
}

impl Record {
    #[inline(always)]
    pub fn kind(&self) -> u32 {
        self.tag & kind::MASK
    }

    #[inline(always)]
    pub fn name(&self) -> NameId {
        self.tag >> NAME_SHIFT
    }

    #[inline(always)]
    pub fn has(&self, flag: u32) -> bool {
        self.tag & flag != 0
    }

    /// Whether it is an element or the document.
    #[inline(always)]
    pub fn is_parent(&self) -> bool {
        self.kind() <= kind::ELEMENT
    }

    /// Whether it is an attribute or a declaration.
    #[inline(always)]
    pub fn is_in_tag(&self) -> bool {
        self.kind() >= kind::ATTRIBUTE
    }

    /// Whether it is text without a character, which is there only to be written.
    #[inline(always)]
    pub fn is_blank(&self) -> bool {
        self.kind() == kind::TEXT && self.b == 0
    }

    pub fn set_name(&mut self, name: NameId) {
        self.tag = self.tag & ((1 << NAME_SHIFT) - 1) | name << NAME_SHIFT;
    }
}

/// A linked node's place among its parent's children, or among its attributes.
#[derive(Clone, Copy)]
pub struct Links {
    /// That of the first is the last.
    pub previous: Id,
    pub next: Id,
    /// How often this number has been freed.
    pub generation: u32,
}

/// A tree, and the nodes that were removed from it.
#[derive(Clone)]
pub struct Document {
    pub(crate) records: Vec<Record>,
    /// Empty while the document is packed.
    pub(crate) links: Vec<Links>,
    pub(crate) names: Names,
    pub(crate) source: Source,
    /// The values that do not stand in the source as they are.
    pub(crate) added: String,
    pub(crate) order: Order,
    pub(crate) spare: Spare,
    /// The attributes by name, of the elements that have many and were asked for one.
    pub(crate) wide: RefCell<HashMap<Id, HashMap<Box<str>, Id>>>,
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Document of {} nodes", self.records.len())
    }
}

#[inline(always)]
fn some(id: Id) -> Option<Id> {
    (id != NONE).then_some(id)
}

impl Document {
    /// Without even a document node.
    pub(crate) fn vacant() -> Document {
        Document {
            records: Vec::new(),
            links: Vec::new(),
            names: Names::default(),
            source: Source::default(),
            added: String::new(),
            order: Order::default(),
            spare: Spare::default(),
            wide: RefCell::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn is_packed(&self) -> bool {
        self.links.is_empty()
    }

    #[inline(always)]
    pub(crate) fn at(&self, id: Id) -> &Record {
        #[cfg(test)]
        crate::scaling::count(1);
        &self.records[id as usize]
    }

    #[inline(always)]
    pub(crate) fn at_mut(&mut self, id: Id) -> &mut Record {
        &mut self.records[id as usize]
    }

    /// The text that holds a record's value, and the value's place in it.
    #[inline(always)]
    pub(crate) fn store(&self, record: &Record) -> (&str, Range<usize>) {
        let store = match record.has(flag::ADDED) {
            true => &self.added,
            false => &self.source.text,
        };
        (
            store,
            record.a as usize..record.a as usize + record.b as usize,
        )
    }

    /// The value of a node that is no parent.
    #[inline]
    pub(crate) fn value(&self, id: Id) -> &str {
        let (store, range) = self.store(self.at(id));
        &store[range]
    }

    /// Stores a value, and gives its start and length.
    pub(crate) fn add_value(&mut self, value: &str) -> Result<(u32, u32)> {
        let start = self.added.len();
        u32::try_from(start + value.len()).map_err(|_| Error::TooLarge)?;
        self.added.push_str(value);
        Ok((start as u32, value.len() as u32))
    }

    #[inline]
    pub(crate) fn qualified(&self, id: Id) -> &str {
        self.names.qualified(self.at(id).name())
    }

    #[inline(always)]
    pub(crate) fn up(&self, id: Id) -> Option<Id> {
        some(self.at(id).parent)
    }

    /// While packed, the number after all that is in this node.
    #[inline(always)]
    pub(crate) fn end(&self, id: Id) -> Id {
        let record = self.at(id);
        if record.is_parent() { record.a } else { id + 1 }
    }

    #[inline(always)]
    pub(crate) fn first(&self, id: Id) -> Option<Id> {
        let record = self.at(id);
        let limit = if self.is_packed() { record.a } else { NONE };
        (record.is_parent() && record.b < limit).then_some(record.b)
    }

    /// The last child. While packed, this takes a step for each level below it.
    pub(crate) fn last(&self, id: Id) -> Option<Id> {
        let first = self.first(id)?;
        Some(match self.is_packed() {
            true => self.child_around(self.end(id) - 1, id),
            false => self.links[first as usize].previous,
        })
    }

    /// The next sibling of a node that is not in a tag.
    #[inline(always)]
    pub(crate) fn after(&self, id: Id) -> Option<Id> {
        if !self.is_packed() {
            return some(self.links[id as usize].next);
        }
        let next = self.end(id);
        (self.records.get(next as usize)?.parent == self.at(id).parent).then_some(next)
    }

    /// The previous sibling of a node that is not in a tag.
    #[inline]
    pub(crate) fn before(&self, id: Id) -> Option<Id> {
        let parent = self.up(id)?;
        (self.at(parent).b != id).then(|| match self.is_packed() {
            true => self.child_around(id - 1, parent),
            false => self.links[id as usize].previous,
        })
    }

    /// The child of `parent` that is or holds this node.
    fn child_around(&self, mut id: Id, parent: Id) -> Id {
        while self.at(id).parent != parent {
            id = self.at(id).parent;
        }
        id
    }

    #[inline(always)]
    pub(crate) fn child_ids(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.first(id), |&child| self.after(child))
    }

    /// The attributes and declarations, in order.
    #[inline(always)]
    pub(crate) fn in_tag(&self, id: Id) -> impl Iterator<Item = Id> {
        let record = self.at(id);
        let (mut next, end) = match (record.is_parent(), self.is_packed()) {
            (false, _) => (NONE, NONE),
            (true, true) => (id + 1, record.b),
            (true, false) => (record.a, NONE),
        };
        std::iter::from_fn(move || {
            let current = (next != end).then_some(next)?;
            let links = self.links.get(current as usize);
            next = links.map_or(current + 1, |links| links.next);
            Some(current)
        })
    }

    /// The node after this one in document order, among those in `within`. None is in a tag.
    #[inline]
    pub(crate) fn onward(&self, id: Id, within: Id) -> Option<Id> {
        self.first(id).or_else(|| self.past(id, within))
    }

    /// [`onward`](Self::onward), but not into this node.
    #[inline]
    pub(crate) fn past(&self, mut id: Id, within: Id) -> Option<Id> {
        while id != within {
            if let Some(next) = self.after(id) {
                return Some(next);
            }
            id = self.up(id)?;
        }
        None
    }

    /// This node and its descendants, in document order.
    pub(crate) fn subtree(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), move |&inner| self.onward(inner, id))
    }

    /// This node and its ancestors, innermost first.
    pub(crate) fn lineage(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&inner| self.up(inner))
    }

    /// The document node, or the removed node that holds this one.
    pub(crate) fn outermost(&self, id: Id) -> Id {
        match self.is_packed() {
            true => TOP,
            false => self.lineage(id).last().unwrap_or(id),
        }
    }

    /// About how many bytes of memory the document holds.
    pub fn size(&self) -> usize {
        self.records.capacity() * size_of::<Record>()
            + self.links.capacity() * size_of::<Links>()
            + self.added.capacity()
            + self.names.size()
            + self.source.size()
    }
}
