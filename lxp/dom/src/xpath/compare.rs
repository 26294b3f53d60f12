//! Comparisons. One with nodes holds if it holds for some node.

use std::borrow::Cow;
use std::collections::HashSet;

use super::eval::{Evaluator, Focus};
use super::number;
use super::syntax::{Comparison, Expr, Type};
use crate::Node;

impl Comparison {
    #[inline]
    fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Greater => left > right,
            Comparison::AtLeast => left >= right,
        }
    }

    fn is_equality(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::Unequal)
    }

    /// The same with its sides changed over.
    fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Greater => Comparison::Less,
            Comparison::AtLeast => Comparison::AtMost,
            same => same,
        }
    }
}

impl<'a> Evaluator<'a> {
    /// A chain of comparisons, which after the first have a boolean on their left.
    #[inline]
    pub fn compare_all(
        &self,
        first: &'a Expr,
        rest: &'a [(Comparison, Expr)],
        focus: &Focus,
    ) -> bool {
        let start = self.compare(first, rest[0].0, &rest[0].1, focus);
        rest[1..].iter().fold(start, |left, (comparison, right)| {
            self.compare_boolean(left, *comparison, right, focus)
        })
    }

    fn compare_boolean(&self, left: bool, how: Comparison, right: &'a Expr, focus: &Focus) -> bool {
        match how.is_equality() || self.type_of(right) == Type::Nodes {
            true => how.holds(left, self.boolean(right, focus)),
            false => how.holds(left.into(), self.number(right, focus)),
        }
    }

    fn compare(&self, left: &'a Expr, how: Comparison, right: &'a Expr, focus: &Focus) -> bool {
        match (self.type_of(left), self.type_of(right)) {
            (Type::Nodes, Type::String) if how.is_equality() => {
                let (text, wanted) = (self.string(right, focus), how == Comparison::Equal);
                let holds = &mut |node| (self.document.string_value(node) == text) == wanted;
                self.any(left, focus, holds)
            }
            (Type::Boolean, _) => {
                self.compare_boolean(self.boolean(left, focus), how, right, focus)
            }
            (Type::Nodes, Type::Nodes) => self.compare_sets(left, how, right, focus),
            (_, Type::Boolean | Type::Nodes) => self.compare(right, how.mirrored(), left, focus),
            (Type::Nodes, _) => self.compare_numbers(left, how, self.number(right, focus), focus),
            (Type::String, Type::String) if how.is_equality() => {
                how.holds(self.string(left, focus), self.string(right, focus))
            }
            _ => how.holds(self.number(left, focus), self.number(right, focus)),
        }
    }

    pub fn number_of(&self, node: Node) -> f64 {
        number::parse(&self.document.string_value(node))
    }

    fn compare_numbers(&self, nodes: &'a Expr, how: Comparison, right: f64, focus: &Focus) -> bool {
        self.any(nodes, focus, &mut |node| {
            how.holds(self.number_of(node), right)
        })
    }

    /// It takes time for each node, and not for each pair.
    fn compare_sets(
        &self,
        left: &'a Expr,
        how: Comparison,
        right: &'a Expr,
        focus: &Focus,
    ) -> bool {
        if matches!(left, Expr::Once(..)) && !matches!(right, Expr::Once(..)) {
            return self.compare_sets(right, how.mirrored(), left, focus);
        }
        let nodes = self.node_list(right, focus);
        if !how.is_equality() {
            let is_below = matches!(how, Comparison::Less | Comparison::AtMost);
            let numbers = nodes.iter().map(|&node| self.number_of(node));
            let easiest = numbers.fold(f64::NAN, if is_below { f64::max } else { f64::min });
            return self.compare_numbers(left, how, easiest, focus);
        }
        let text_of = |node| self.document.string_value(node);
        if let [only] = nodes[..] {
            let text = text_of(only);
            return self.any(left, focus, &mut |node| how.holds(&text_of(node), &text));
        }
        let gather = || {
            nodes
                .iter()
                .map(|&node| text_of(node))
                .collect::<HashSet<_>>()
        };
        let strings = match self.constant(right, focus) {
            Some(constant) => Cow::Borrowed(constant.strings.get_or_init(gather)),
            None => Cow::Owned(gather()),
        };
        self.any(left, focus, &mut |node| {
            let equal = usize::from(strings.contains(&text_of(node)));
            if how == Comparison::Equal {
                equal > 0
            } else {
                strings.len() > equal
            }
        })
    }
}
