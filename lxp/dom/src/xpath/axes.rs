//! The nodes on an axis of one node, in the order of the axis.
//!
//! A visitor returns true to stop the walk, and the walk then returns true.

use std::iter::successors;
use std::ops::Range;

use super::bind::Matcher;
use super::syntax::Axis;
use crate::tree::{Id, NONE, TOP, kind};
use crate::{Document, Node};

pub trait Visit: FnMut(Node) -> bool {}
impl<F: FnMut(Node) -> bool> Visit for F {}

/// A walk that visits the nodes which pass a test.
pub struct Walk<'a> {
    pub document: &'a Document,
    pub matcher: Matcher<'a>,
}

impl Walk<'_> {
    #[inline]
    pub fn along(&self, axis: Axis, node: Node, visit: &mut impl Visit) -> bool {
        match axis {
            Axis::Child => node.is_record() && self.among(self.document.child_ids(node.id), visit),
            Axis::Attribute => node.is_record() && self.among(self.document.in_tag(node.id), visit),
            _ => self.along_rare(axis, node, visit),
        }
    }

    #[inline(never)]
    fn along_rare(&self, axis: Axis, node: Node, visit: &mut impl Visit) -> bool {
        let (document, id) = (self.document, node.id);
        let has_self = matches!(
            axis,
            Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf
        );
        if has_self && self.matcher.accepts_node(document, node) && visit(node) {
            return true;
        }
        let parent = document.parent(node).map(|parent| parent.id);
        match axis {
            Axis::Itself | Axis::Child | Axis::Attribute => false,
            Axis::Parent => self.among(parent.into_iter(), visit),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                self.among(successors(parent, |&id| document.up(id)), visit)
            }
            Axis::Descendant | Axis::DescendantOrSelf => node.is_record() && self.below(id, visit),
            Axis::AttributeBelow if !node.is_record() => false,
            Axis::AttributeBelow if document.is_packed() => self.below(id, visit),
            Axis::AttributeBelow => self.among(
                document.subtree(id).flat_map(|id| document.in_tag(id)),
                visit,
            ),
            Axis::FollowingSibling | Axis::PrecedingSibling if !document.has_siblings(node) => {
                false
            }
            Axis::FollowingSibling => self.among(
                successors(document.after(id), |&id| document.after(id)),
                visit,
            ),
            Axis::PrecedingSibling => self.among(
                successors(document.before(id), |&id| document.before(id)),
                visit,
            ),
            Axis::Following => match document.beyond(node) {
                Some(next) if document.is_packed() => self.scan(next.id..document.end(TOP), visit),
                next => {
                    let next = next.map(|next| next.id);
                    self.among(successors(next, |&id| document.onward(id, NONE)), visit)
                }
            },
            Axis::Preceding => self.preceding(node, visit),
            Axis::Namespace => document.element(node).is_some_and(|id| {
                let passes = |&node: &Node| self.matcher.accepts_node(document, node);
                document
                    .namespace_nodes(id)
                    .into_iter()
                    .filter(passes)
                    .any(visit)
            }),
        }
    }

    #[inline(always)]
    fn among(&self, ids: impl Iterator<Item = Id>, visit: &mut impl Visit) -> bool {
        for id in ids {
            if self
                .matcher
                .accepts(self.document, id, self.document.at(id))
                && visit(Node::of(id))
            {
                return true;
            }
        }
        false
    }

    fn below(&self, id: Id, visit: &mut impl Visit) -> bool {
        match self.document.is_packed() {
            true => self.scan(id + 1..self.document.end(id), visit),
            false => self.among(self.document.subtree(id).skip(1), visit),
        }
    }

    /// Walks records that stand side by side. Only a test for attributes passes those.
    fn scan(&self, ids: Range<Id>, visit: &mut impl Visit) -> bool {
        let records = &self.document.records[ids.start as usize..ids.end as usize];
        let Matcher::Bits(mask, bits) = self.matcher else {
            return !matches!(self.matcher, Matcher::Nothing) && self.among(ids, visit);
        };
        // A block is tested without a branch for each record, since few match, at no fixed places.
        let (blocks, rest) = records.as_chunks::<32>();
        for (first, block) in ids.clone().step_by(32).zip(blocks) {
            #[cfg(test)]
            crate::scaling::count(block.len());
            let is_match = |at: usize| u32::from(block[at].tag & mask == bits) << at;
            let mut found = (0..32).fold(0, |found, at| found | is_match(at));
            while found != 0 {
                if visit(Node::of(first + found.trailing_zeros())) {
                    return true;
                }
                found &= found - 1;
            }
        }
        self.among(ids.end - rest.len() as Id..ids.end, visit)
    }

    fn preceding(&self, node: Node, visit: &mut impl Visit) -> bool {
        let document = self.document;
        let Some(start) = document.holder(node) else {
            return false;
        };
        if document.is_packed() {
            return self.among(
                (0..start).rev().filter(|&id| document.end(id) <= start),
                visit,
            );
        }
        let (mut id, mut ancestor) = (start, document.up(start));
        let backwards = std::iter::from_fn(|| {
            loop {
                if let Some(before) = document.before(id) {
                    id = successors(Some(before), |&id| document.last(id)).last()?;
                    return Some(id);
                }
                id = document.up(id)?;
                if Some(id) != ancestor {
                    return Some(id);
                }
                ancestor = document.up(id);
            }
        });
        self.among(backwards, visit)
    }
}

impl Document {
    /// The node itself, or the element of an attribute or a namespace node.
    fn holder(&self, node: Node) -> Option<Id> {
        match self.at(node.id).kind() {
            kind::ATTRIBUTE => self.up(node.id),
            _ => Some(node.id),
        }
    }

    /// The first node after this one and its descendants that is not in a tag.
    pub(super) fn beyond(&self, node: Node) -> Option<Node> {
        let holder = self.holder(node)?;
        let is_in_tag = Node::of(holder) != node;
        let inside = self.first(holder).filter(|_| is_in_tag);
        inside.or_else(|| self.past_all(holder)).map(Node::of)
    }

    /// Whether `later`, which comes after `node` in the same tree, is in its tag or below it.
    #[inline]
    pub(super) fn holds(&self, node: Node, later: Node) -> bool {
        let is_before = |past| self.compare(later, Node::of(past)).is_lt();
        node.is_record()
            && self.at(node.id).is_parent()
            && self.past_all(node.id).is_none_or(is_before)
    }
}
