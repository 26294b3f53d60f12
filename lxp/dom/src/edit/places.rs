//! Putting nodes in places, and taking them out.

use super::{Drafted, checks};
use crate::error::refuse;
use crate::names::EMPTY;
use crate::tree::{Id, TOP, flag, kind};
use crate::{Document, Kind, Node, Result};

/// Where something goes, as to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// As its first child.
    First,
    /// As its last child.
    Last,
    /// As its previous sibling.
    Before,
    /// As its next sibling.
    After,
    /// In its place. The node is removed.
    Instead,
}

/// What goes there. A document node stands for its root.
#[derive(Debug)]
#[non_exhaustive]
pub enum Content<'a> {
    /// New text.
    Text(&'a str),
    /// A new comment.
    Comment(&'a str),
    /// A node of this document, which is moved.
    Own(Node),
    /// A node of another document, which is copied.
    Foreign(&'a Document, Node),
    /// New elements, whose prefixes mean what they do in that place.
    Drafted(Drafted),
}

impl Document {
    /// Puts something in the tree, and gives its node. Names keep their namespaces: an element
    /// gains the declarations that they need there.
    ///
    /// # Errors
    ///
    /// If it cannot stand there, or has a bad character or an undeclared prefix.
    pub fn insert(&mut self, at: Node, place: Place, content: Content<'_>) -> Result<Node> {
        let parent = self.parent_for(at, place)?;
        let is_drafted = matches!(content, Content::Drafted(_));
        let id = match content {
            Content::Text(text) => {
                checks::characters(text)?;
                self.create(kind::TEXT, EMPTY, text)?
            }
            Content::Comment(text) => {
                checks::comment(text)?;
                self.create(kind::COMMENT, EMPTY, text)?
            }
            Content::Own(node) => self.movable(node)?,
            Content::Foreign(other, node) => self.import(other, other.movable(node)?, parent)?,
            Content::Drafted(drafted) => {
                self.bind(drafted.0, Some(parent), None)?;
                drafted.0
            }
        };
        if id == at.id && !matches!(place, Place::First | Place::Last) {
            return Ok(at);
        }
        self.check_fit(id, parent, (place == Place::Instead).then_some(at.id))?;
        self.unpack();
        self.detach(id)?;
        if !is_drafted {
            self.adapt(id, parent)?;
        }
        let next = match place {
            Place::First => self.first(parent),
            Place::Last => None,
            Place::Before | Place::Instead => Some(at.id),
            Place::After => self.after(at.id),
        };
        self.link(id, parent, next);
        if place == Place::Instead {
            self.detach(at.id)?;
        }
        Ok(Node::of(id))
    }

    /// Takes a node out of the tree. It stays usable, and declares the prefixes that it uses.
    ///
    /// # Errors
    ///
    /// For the document, its root and a namespace node.
    pub fn remove(&mut self, node: Node) -> Result<()> {
        match self.kind(node) {
            kind @ (Kind::Document | Kind::Namespace) => {
                refuse(format!("a {} node cannot be removed", kind.name()))
            }
            _ if self.is_root(node.id) => refuse("the root cannot be removed, only replaced"),
            _ => self.detach(node.id),
        }
    }

    fn is_root(&self, id: Id) -> bool {
        self.up(id) == Some(TOP) && self.at(id).kind() == kind::ELEMENT
    }

    fn parent_for(&self, at: Node, place: Place) -> Result<Id> {
        let kind = self.kind(at).name();
        match place {
            Place::First | Place::Last if at.is_record() && self.at(at.id).is_parent() => Ok(at.id),
            Place::First | Place::Last => refuse(format!("{kind} nodes have no children")),
            _ if !self.has_siblings(at) => refuse(format!("{kind} nodes have no siblings")),
            _ => self
                .up(at.id)
                .map_or_else(|| refuse("the node has no parent"), Ok),
        }
    }

    fn movable(&self, node: Node) -> Result<Id> {
        match self.kind(node) {
            Kind::Document => Ok(self.root().id),
            _ if self.has_siblings(node) => Ok(node.id),
            kind => refuse(format!("{} nodes cannot be children", kind.name())),
        }
    }

    /// Refuses what would leave the document without exactly one root, or a node inside itself.
    fn check_fit(&self, id: Id, parent: Id, replaced: Option<Id>) -> Result<()> {
        // It cannot be more levels above the parent than it has nodes.
        let holds_parent = self
            .lineage(parent)
            .zip(self.subtree(id))
            .any(|(up, _)| up == id);
        let replaces_root = replaced.is_some_and(|replaced| self.is_root(replaced));
        match self.at(id).kind() {
            _ if holds_parent => refuse("a node cannot be put inside itself"),
            _ if parent != TOP && self.is_root(id) => {
                refuse("the root cannot be moved out of its document")
            }
            _ if parent != TOP => Ok(()),
            kind::TEXT => refuse("text cannot stand outside the root"),
            kind::ELEMENT if replaces_root || self.is_root(id) => Ok(()),
            kind::ELEMENT => refuse("a document cannot have a second root"),
            _ if replaces_root => refuse("only an element can replace the root"),
            _ => Ok(()),
        }
    }

    /// Takes a node from its parent, with the declarations that it needs.
    pub(super) fn detach(&mut self, id: Id) -> Result<()> {
        let Some(parent) = self.up(id) else {
            return Ok(());
        };
        if self.at(id).is_in_tag() {
            self.mark_changed(parent);
        }
        for (prefix, uri) in self.owned_needs(id) {
            if !uri.is_empty() {
                self.imply(id, &prefix, &uri)?;
            }
        }
        self.unlink(id);
        Ok(())
    }

    pub(super) fn owned_needs(&self, id: Id) -> Vec<(String, String)> {
        if !self.names.has_namespaces() || self.at(id).kind() != kind::ELEMENT {
            return Vec::new();
        }
        let needs = self.needs(id).into_iter();
        needs
            .map(|(prefix, uri)| (prefix.into(), uri.into()))
            .collect()
    }

    /// Fits the declarations of a node without a parent to the scope that it is about to enter.
    fn adapt(&mut self, id: Id, parent: Id) -> Result<()> {
        if self.at(id).kind() != kind::ELEMENT {
            return Ok(());
        }
        let leaves_default = !self.resolve(parent, "").is_empty()
            && self.needs(id).iter().any(|(prefix, _)| prefix.is_empty());
        let is_needless = |&(prefix, found): &(&str, Id)| {
            self.at(found).has(flag::IMPLIED) && self.resolve(parent, prefix) == self.value(found)
        };
        let needless = self.declarations(id).filter(is_needless);
        for found in needless.map(|(_, found)| found).collect::<Vec<_>>() {
            self.unlink(found);
        }
        if leaves_default {
            self.imply(id, "", "")?;
        }
        Ok(())
    }
}
