//! Document order.
//!
//! In a packed document it is the order of the numbers. In a linked one, two nodes are compared by
//! walking between them, until the walks since the last change have cost as much as ranking every
//! node does. So neither a small query after each change nor a large one takes quadratic time.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;

use crate::tree::{Id, NONE, TOP, kind};
use crate::{Document, Node};

#[derive(Clone, Default)]
pub struct Order {
    ranks: OnceCell<Vec<Rank>>,
    walked: Cell<usize>,
}

#[derive(Clone, Copy)]
struct Rank {
    own: u32,
    /// The first node after this one and all that is in it.
    past: Id,
}

impl Document {
    /// Which of two nodes comes first. Removed nodes follow the document's.
    #[inline]
    pub(crate) fn compare(&self, a: Node, b: Node) -> Ordering {
        match self.is_packed() || a.id == b.id {
            true => a.cmp(&b),
            false => self.compare_linked(a.id, b.id),
        }
    }

    /// Puts nodes in document order, without repeats.
    pub(crate) fn sort(&self, nodes: &mut Vec<Node>) {
        if !self.is_packed() {
            nodes.sort_by(|&a, &b| self.compare(a, b));
        } else if nodes.is_sorted_by(|a, b| a < b) {
            return;
        } else if nodes.len() > self.records.len() / 256 && nodes.iter().all(|n| n.is_record()) {
            return self.sort_by_marks(nodes);
        } else {
            nodes.sort();
        }
        nodes.dedup();
    }

    /// Sorts a set that is a fair part of a packed document, in linear time.
    fn sort_by_marks(&self, nodes: &mut Vec<Node>) {
        let mut marks = vec![0u64; self.records.len().div_ceil(64)];
        for node in nodes.drain(..) {
            marks[node.id as usize / 64] |= 1 << (node.id % 64);
        }
        for (word, mut bits) in (0..).zip(marks) {
            while bits != 0 {
                nodes.push(Node::of(64 * word + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
    }

    /// The first node of its tree after this one and all that is in it. Neither is in a tag.
    pub(crate) fn past_all(&self, id: Id) -> Option<Id> {
        if self.is_packed() {
            return Some(self.end(id)).filter(|&next| next < self.end(TOP));
        }
        if let Some(ranks) = self.ranks_if_due() {
            return Some(ranks[id as usize].past).filter(|&next| next != NONE);
        }
        let mut lineage = self.lineage(id).inspect(|_| self.note_walk(1));
        lineage.find_map(|id| self.after(id))
    }

    fn ranks_if_due(&self) -> Option<&[Rank]> {
        let is_due = self.order.walked.get() > self.records.len();
        is_due.then(|| &self.order.ranks.get_or_init(|| self.ranks())[..])
    }

    fn compare_linked(&self, a: Id, b: Id) -> Ordering {
        if let Some(ranks) = self.ranks_if_due() {
            return ranks[a as usize].own.cmp(&ranks[b as usize].own);
        }
        if self.up(a).is_some() && self.up(a) == self.up(b) {
            return self.compare_siblings(a, b);
        }
        let depths = (self.lineage(a).count(), self.lineage(b).count());
        self.note_walk(depths.0 + depths.1);
        let level = depths.0.min(depths.1);
        let ours = self.lineage(a).skip(depths.0 - level);
        let theirs = self.lineage(b).skip(depths.1 - level);
        match ours.zip(theirs).take_while(|(a, b)| a != b).last() {
            None => depths.0.cmp(&depths.1),
            Some((a, b)) if self.up(a).is_none() => a.cmp(&b),
            Some((a, b)) => self.compare_siblings(a, b),
        }
    }

    /// Walks on from both at once, so that it ends soon if they are near each other or the end.
    fn compare_siblings(&self, a: Id, b: Id) -> Ordering {
        let by_role = self.at(b).is_in_tag().cmp(&self.at(a).is_in_tag());
        by_role.then_with(|| {
            let (mut from_a, mut from_b) = (a, b);
            loop {
                self.note_walk(1);
                from_a = self.links[from_a as usize].next;
                from_b = self.links[from_b as usize].next;
                if from_a == b || from_b == NONE {
                    return Ordering::Less;
                }
                if from_b == a || from_a == NONE {
                    return Ordering::Greater;
                }
            }
        })
    }

    fn note_walk(&self, steps: usize) {
        #[cfg(test)]
        crate::scaling::count(steps);
        self.order.walked.set(self.order.walked.get() + steps);
    }

    fn ranks(&self) -> Vec<Rank> {
        let mut ranks = vec![Rank { own: 0, past: NONE }; self.records.len()];
        let is_outermost = |&id: &Id| self.up(id).is_none() && self.at(id).kind() != kind::FREE;
        let ordered = (0..self.records.len() as Id)
            .filter(is_outermost)
            .flat_map(|outermost| self.subtree(outermost))
            .flat_map(|id| std::iter::once(id).chain(self.in_tag(id)));
        for (own, id) in (0..).zip(ordered) {
            let past_parent = || Some(ranks[self.up(id)? as usize].past);
            let past = self.after(id).or_else(past_parent).unwrap_or(NONE);
            ranks[id as usize] = Rank { own, past };
        }
        ranks
    }
}
