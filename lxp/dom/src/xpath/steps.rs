//! One step from a set of nodes, in time that is linear where the axes of those nodes overlap.

use std::cmp::Ordering;

use super::axes::Walk;
use super::eval::Evaluator;
use super::syntax::{Axis, Predicate, Step};
use crate::Node;

/// From up to so many nodes, walking from each alone is better than listing what they share.
const FEW: usize = 8;

impl<'a> Evaluator<'a> {
    /// Both `from` and the result are in document order.
    pub fn step(&self, step: &'a Step, from: &[Node]) -> Vec<Node> {
        if step.picks.is_empty() {
            return self.filtered(step, from);
        }
        let mut picker = Picker {
            evaluator: self,
            step,
            found: Vec::new(),
            most: self.document.records.len(),
            list: Vec::new(),
        };
        match step.axis {
            _ if from.len() <= FEW => from.iter().for_each(|&node| picker.alone(node)),
            Axis::FollowingSibling | Axis::PrecedingSibling => picker.siblings(from),
            Axis::Descendant | Axis::Following | Axis::Preceding if self.is_one_tree(from) => {
                picker.ranges(from)
            }
            _ => from.iter().for_each(|&node| picker.alone(node)),
        }
        self.document.sort(&mut picker.found);
        picker.found
    }

    fn is_one_tree(&self, nodes: &[Node]) -> bool {
        nodes.first().map(|&n| self.root_of(n)) == nodes.last().map(|&n| self.root_of(n))
    }

    pub fn walk(&self, step: &Step) -> Walk<'a> {
        Walk {
            document: self.document,
            matcher: self.matchers[step.test],
        }
    }

    /// The step without its [picks](Step::picks).
    fn filtered(&self, step: &'a Step, from: &[Node]) -> Vec<Node> {
        let mut found = self.reached(step, from);
        if !step.filters.is_empty() {
            found.retain(|&node| self.passes(step, node));
        }
        found
    }

    /// The nodes that pass the step's test, on its axis from any of these.
    fn reached(&self, step: &Step, from: &[Node]) -> Vec<Node> {
        let (document, walk, mut found) = (self.document, self.walk(step), Vec::new());
        let mut gather = |axis, node| {
            let start = found.len();
            walk.along(axis, node, &mut |node| {
                found.push(node);
                false
            });
            if axis.is_reverse() {
                found[start..].reverse();
            }
        };
        match (step.axis, from) {
            (axis, &[only]) => {
                gather(axis, only);
                return found;
            }
            (Axis::Ancestor | Axis::AncestorOrSelf, _) => return self.ancestors(step, from),
            (Axis::Descendant | Axis::DescendantOrSelf | Axis::AttributeBelow, _)
                if self.is_one_tree(from) =>
            {
                let mut outer = None;
                for &node in from {
                    if outer.is_none_or(|outer| !document.holds(outer, node)) {
                        gather(step.axis, *outer.insert(node));
                    } else if step.axis == Axis::DescendantOrSelf && !document.has_siblings(node) {
                        gather(Axis::Itself, node);
                    }
                }
            }
            (Axis::FollowingSibling | Axis::PrecedingSibling, _) => {
                let families = self.by_parent(from, step.axis);
                let families = families.chunk_by(|&a, &b| document.parent(a) == document.parent(b));
                families.for_each(|family| gather(step.axis, family[0]));
            }
            (Axis::Preceding, [.., last]) if self.is_one_tree(from) => gather(step.axis, *last),
            (Axis::Following, [first, rest @ ..]) if self.is_one_tree(from) => {
                // The one that ends first is the last of those that each hold the next.
                let pairs = from.iter().zip(rest);
                let nested = pairs.take_while(|(outer, inner)| document.holds(**outer, **inner));
                gather(step.axis, *nested.last().map_or(first, |(_, inner)| inner));
            }
            (axis, _) => from.iter().for_each(|&node| gather(axis, node)),
        }
        found.dedup();
        document.sort(&mut found);
        found
    }

    /// An ancestor that comes before the previous node is that node's too, and has been seen.
    fn ancestors(&self, step: &Step, from: &[Node]) -> Vec<Node> {
        let (document, matcher) = (self.document, self.matchers[step.test]);
        let (mut found, mut previous) = (Vec::new(), None);
        let has_self = step.axis == Axis::AncestorOrSelf;
        for &node in from {
            let is_new = |&up: &Node| match previous.map(|previous| document.compare(up, previous))
            {
                Some(Ordering::Less) => false,
                Some(Ordering::Equal) => !has_self,
                _ => true,
            };
            let first = if has_self {
                Some(node)
            } else {
                document.parent(node)
            };
            let new = std::iter::successors(first, |&up| document.parent(up)).take_while(is_new);
            let start = found.len();
            found.extend(new.filter(|&up| matcher.accepts_node(document, up)));
            found[start..].reverse();
            previous = Some(node);
        }
        found
    }

    /// The nodes that have siblings, those of one parent together and in the order of the axis.
    fn by_parent(&self, nodes: &[Node], axis: Axis) -> Vec<Node> {
        let document = self.document;
        let mut nodes = nodes.to_vec();
        nodes.retain(|&node| document.has_siblings(node) && document.parent(node).is_some());
        if axis.is_reverse() {
            nodes.reverse();
        }
        nodes.sort_by_key(|node| document.at(node.id).parent);
        nodes
    }

    /// Adds what a step with picks gives from one node, in the order of its axis.
    pub fn picked(&self, step: &'a Step, node: Node, list: &mut Vec<Node>) {
        let most = match step.picks[0] {
            Predicate::Slice(_, end) => end,
            _ => usize::MAX,
        };
        self.walk(step).along(step.axis, node, &mut |node| {
            if self.passes(step, node) {
                list.push(node);
            }
            list.len() >= most
        });
        self.apply(&step.picks, list);
    }
}

/// Takes a step whose predicates count positions, and so must be applied for each node apart.
struct Picker<'e, 'a> {
    evaluator: &'e Evaluator<'a>,
    step: &'a Step,
    found: Vec<Node>,
    /// How many may be found before their repeats are dropped.
    most: usize,
    /// The nodes on one axis. It is kept for its memory.
    list: Vec<Node>,
}

impl Picker<'_, '_> {
    fn alone(&mut self, node: Node) {
        self.evaluator.picked(self.step, node, &mut self.list);
        self.keep_list();
    }

    fn keep_list(&mut self) {
        self.found.append(&mut self.list);
        // Many axes may give the same nodes.
        if self.found.len() > self.most {
            self.evaluator.document.sort(&mut self.found);
            self.most = self.most.max(2 * self.found.len());
        }
    }

    /// Picks from the nodes on one axis, and touches no more of them than it must.
    #[inline]
    fn among(&mut self, mut nodes: impl DoubleEndedIterator<Item = Node>) {
        let mut rest = &self.step.picks[1..];
        match self.step.picks[0] {
            Predicate::Slice(skipped, end) => {
                self.list.extend(nodes.skip(skipped).take(end - skipped))
            }
            Predicate::Last => self.list.extend(nodes.next_back()),
            Predicate::Test(_) => {
                self.list.extend(nodes);
                rest = &self.step.picks;
            }
        }
        if !rest.is_empty() {
            self.evaluator.apply(rest, &mut self.list);
        }
        self.keep_list();
    }

    /// Lists each family's siblings once. A node's axis is what is left of the list after it.
    fn siblings(&mut self, from: &[Node]) {
        let (evaluator, step) = (self.evaluator, self.step);
        let (document, mut shared) = (evaluator.document, Vec::new());
        let onward = if step.axis.is_reverse() {
            Ordering::Less
        } else {
            Ordering::Greater
        };
        let families = evaluator.by_parent(from, step.axis);
        for family in families.chunk_by(|&a, &b| document.parent(a) == document.parent(b)) {
            if let [only] = family {
                self.alone(*only);
                continue;
            }
            shared.clear();
            evaluator
                .walk(step)
                .along(step.axis, family[0], &mut |node| {
                    if evaluator.passes(step, node) {
                        shared.push(node);
                    }
                    false
                });
            let mut rest = &shared[..];
            for &node in family {
                while let [next, after @ ..] = rest
                    && document.compare(*next, node) != onward
                {
                    rest = after;
                }
                self.among(rest.iter().copied());
            }
        }
    }

    /// Lists what any of the nodes reaches once. A node's axis is a range of that list.
    fn ranges(&mut self, from: &[Node]) {
        let (document, shared) = (
            self.evaluator.document,
            self.evaluator.filtered(self.step, from),
        );
        let before = |node| shared.partition_point(|&other| document.compare(other, node).is_lt());
        for &node in from {
            let end = || document.beyond(node).map_or(shared.len(), before);
            match self.step.axis {
                Axis::Following => self.among(shared[end()..].iter().copied()),
                Axis::Preceding => {
                    let earlier = shared[..before(node)].iter().rev().copied();
                    self.among(earlier.filter(|&other| !document.holds(other, node)))
                }
                _ => {
                    let start = before(node);
                    let start = start + usize::from(shared.get(start) == Some(&node));
                    self.among(shared[start..end().max(start)].iter().copied())
                }
            }
        }
    }
}
