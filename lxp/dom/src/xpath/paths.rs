//! Paths: all their nodes, a step at a time; or one node at a time, until the answer is known.

use super::axes::Visit;
use super::eval::{Evaluator, Focus};
use super::syntax::{Axis, Expr, Path, Step};
use crate::Node;

/// Following a node through a step takes native stack, so past this many a path is taken as a set.
const MOST_STREAMING: usize = 32;

impl<'a> Evaluator<'a> {
    pub fn path(&self, path: &'a Path, focus: &Focus) -> Vec<Node> {
        let mut nodes = match self.single(&path.start, focus) {
            Some(start) => self.step(&path.steps[0], &[start]),
            None => self.step(&path.steps[0], &self.node_list(&path.start, focus)),
        };
        for step in &path.steps[1..] {
            nodes = self.step(step, &nodes);
        }
        nodes
    }

    #[inline]
    fn single(&self, expr: &Expr, focus: &Focus) -> Option<Node> {
        match expr {
            Expr::Context => Some(focus.node),
            Expr::Root => Some(self.root_of(focus.node)),
            _ => None,
        }
    }

    #[inline]
    pub fn passes(&self, step: &'a Step, node: Node) -> bool {
        step.filters
            .iter()
            .all(|filter| self.boolean(filter, &Focus::on(node)))
    }

    /// Runs `follow` with a path's start and steps, if its nodes can be found one at a time.
    #[inline]
    fn stream<T>(
        &self,
        expr: &'a Expr,
        focus: &Focus,
        follow: impl FnOnce(Node, &'a [Step]) -> Option<T>,
    ) -> Option<T> {
        let Expr::Path(path) = expr else {
            return follow(self.single(expr, focus)?, &[]);
        };
        let outer = self.streaming.get();
        if !path.streams || outer + path.steps.len() > MOST_STREAMING {
            return None;
        }
        let start = self.single(&path.start, focus)?;
        self.streaming.set(outer + path.steps.len());
        let outcome = follow(start, &path.steps);
        self.streaming.set(outer);
        outcome
    }

    /// Whether `holds` is true of some node of the expression. It sees them in any order.
    #[inline]
    pub fn any(&self, expr: &'a Expr, focus: &Focus, holds: &mut dyn FnMut(Node) -> bool) -> bool {
        let streamed = self.stream(expr, focus, |node, steps| {
            Some(self.follow(node, steps, holds))
        });
        streamed.unwrap_or_else(|| self.any_listed(expr, focus, holds))
    }

    fn any_listed(
        &self,
        expr: &'a Expr,
        focus: &Focus,
        holds: &mut dyn FnMut(Node) -> bool,
    ) -> bool {
        match expr {
            Expr::Union(parts) => parts.iter().any(|part| self.any(part, focus, holds)),
            _ => self.node_list(expr, focus).iter().any(|&node| holds(node)),
        }
    }

    pub fn count(&self, expr: &'a Expr, focus: &Focus) -> usize {
        let streamed = self.stream(expr, focus, |node, steps| {
            let mut count = 0;
            self.follow(node, steps, &mut |_| {
                count += 1;
                false
            });
            Some(count)
        });
        streamed.unwrap_or_else(|| self.node_list(expr, focus).len())
    }

    fn follow(&self, node: Node, steps: &'a [Step], visit: &mut dyn FnMut(Node) -> bool) -> bool {
        let [step, rest @ ..] = steps else {
            return visit(node);
        };
        self.each(step, step.axis, node, &mut |next| match rest {
            [] => visit(next),
            _ => self.follow(next, rest, visit),
        })
    }

    /// Visits what a step gives from one node, in the order of its axis.
    #[inline]
    fn each(&self, step: &'a Step, axis: Axis, node: Node, visit: &mut impl Visit) -> bool {
        if step.picks.is_empty() {
            let visit = &mut |next| self.passes(step, next) && visit(next);
            return self.walk(step).along(axis, node, visit);
        }
        let mut list = Vec::new();
        self.picked(step, node, &mut list);
        list.into_iter().any(visit)
    }

    /// The first node of the expression in document order.
    #[inline]
    pub fn first(&self, expr: &'a Expr, focus: &Focus) -> Option<Node> {
        let is_forward = |step: &Step| {
            !step.axis.is_reverse() && (step.picks.is_empty() || step.axis.is_local())
        };
        let streamed = self.stream(expr, focus, |node, steps| {
            steps
                .iter()
                .all(is_forward)
                .then(|| self.first_from(node, steps))
        });
        streamed.unwrap_or_else(|| self.first_listed(expr, focus))
    }

    fn first_listed(&self, expr: &'a Expr, focus: &Focus) -> Option<Node> {
        match expr {
            Expr::Union(parts) => (parts.iter())
                .filter_map(|part| self.first(part, focus))
                .min_by(|&a, &b| self.document.compare(a, b)),
            _ => self.node_list(expr, focus).first().copied(),
        }
    }

    fn first_from(&self, node: Node, steps: &'a [Step]) -> Option<Node> {
        let [step, rest @ ..] = steps else {
            return Some(node);
        };
        let mut found = None;
        self.each(step, step.axis, node, &mut |next| {
            found = self.first_from(next, rest).map(|first| (next, first));
            found.is_some()
        });
        let (through, mut first) = found?;
        let nests = matches!(
            step.axis,
            Axis::Descendant | Axis::DescendantOrSelf | Axis::Following
        );
        if nests && first != through {
            // A match inside that one may lead to an earlier node.
            let is_earlier = |a, b| self.document.compare(a, b).is_lt();
            self.each(step, Axis::Descendant, through, &mut |next| {
                let may_lead = is_earlier(next, first);
                let other = may_lead.then(|| self.first_from(next, rest)).flatten();
                first = other
                    .filter(|&other| is_earlier(other, first))
                    .unwrap_or(first);
                !may_lead
            });
        }
        Some(first)
    }
}
