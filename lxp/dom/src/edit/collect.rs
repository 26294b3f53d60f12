//! Frees what changes leave behind: removed nodes, old values and old names.

use std::collections::HashMap;

use crate::names::Names;
use crate::order::Order;
use crate::tree::{Id, Links, NONE, Record, TOP, flag, kind};
use crate::{Document, Node};

#[derive(Clone, Default)]
pub struct Spare {
    /// Numbers that can be used again.
    pub free: Vec<Id>,
    /// The bytes that were in use after the last collection.
    settled: usize,
}

impl Spare {
    pub fn settle(&mut self, in_use: usize) {
        self.settled = in_use;
    }
}

impl Document {
    /// The bytes that changes can add to, without those that are free.
    pub(super) fn in_use(&self) -> usize {
        (self.records.len() - self.spare.free.len()) * (size_of::<Record>() + size_of::<Links>())
            + self.added.len()
            + self.names.size()
    }

    /// Whether the document has grown enough to pay for a [collection](Self::collect).
    pub fn wants_collection(&self) -> bool {
        const LEAST: usize = 64 << 10;
        // A collection also takes a step for each free record.
        let due = (2 * self.spare.settled).max(self.records.len() * size_of::<Record>());
        self.in_use() > due + LEAST
    }

    /// Frees every removed tree that holds none of the `kept` nodes. The others keep their numbers.
    pub fn collect(&mut self, kept: impl IntoIterator<Item = Node>) {
        if !self.is_packed() {
            let is_live = self.mark(kept);
            self.sweep(&is_live);
        }
        self.compact();
        self.spare.settle(self.in_use());
    }

    /// A number that changes when the node is freed, so that a holder can tell.
    pub fn generation(&self, node: Node) -> u32 {
        let of = |id: Id| {
            self.links
                .get(id as usize)
                .map_or(0, |links| links.generation)
        };
        of(node.id).wrapping_add(of(node.declaration))
    }

    fn mark(&self, kept: impl IntoIterator<Item = Node>) -> Vec<bool> {
        let mut is_live = vec![false; self.records.len()];
        let kept = kept
            .into_iter()
            .flat_map(|node| [node.id, node.declaration]);
        for id in std::iter::once(TOP).chain(kept).filter(|&id| id != NONE) {
            if is_live[id as usize] || self.at(id).kind() == kind::FREE {
                continue;
            }
            for id in self.subtree(self.outermost(id)) {
                is_live[id as usize] = true;
                self.in_tag(id).for_each(|id| is_live[id as usize] = true);
            }
        }
        is_live
    }

    fn sweep(&mut self, is_live: &[bool]) {
        for (id, _) in (0..).zip(is_live).filter(|(_, is_live)| !**is_live) {
            if self.at(id).kind() == kind::FREE {
                continue;
            }
            *self.at_mut(id) = Record {
                tag: kind::FREE,
                parent: NONE,
                a: 0,
                b: 0,
            };
            let links = &mut self.links[id as usize];
            (links.next, links.generation) = (NONE, links.generation.wrapping_add(1));
            if id >= self.source.parsed {
                self.spare.free.push(id);
            }
        }
        self.source.spellings.retain(|&id, _| is_live[id as usize]);
        self.wide.get_mut().retain(|&id, _| is_live[id as usize]);
        self.order = Order::default();
    }

    /// Keeps only the values and names that some record has.
    fn compact(&mut self) {
        let (mut added, mut names) = (String::new(), Names::default());
        let mut renumbered = HashMap::new();
        let mut last = (0, 0);
        for record in &mut self.records {
            if record.has(flag::ADDED) {
                let value = &self.added[record.a as usize..][..record.b as usize];
                record.a = added.len() as u32;
                added.push_str(value);
            }
            let old = record.name();
            if old != 0 && old != last.0 {
                let add = || {
                    let name = names.add(self.names.qualified(old), self.names.uri(old));
                    name.expect("there are no more names than before")
                };
                last = (old, *renumbered.entry(old).or_insert_with(add));
            }
            record.set_name(if old == 0 { 0 } else { last.1 });
        }
        (self.added, self.names) = (added, names);
    }
}
