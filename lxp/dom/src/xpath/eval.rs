//! The value of an expression, as each of the four types.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::collections::{HashMap, HashSet};

use super::bind::{self, Matcher};
use super::syntax::{Expr, Operator, Predicate, Type};
use super::{Bindings, Query, Value, number};
use crate::tree::Id;
use crate::{Document, Node, Result};

/// The context node, with its position and the size of its list.
pub struct Focus {
    pub node: Node,
    pub position: usize,
    pub size: usize,
}

impl Focus {
    #[inline]
    pub fn on(node: Node) -> Focus {
        Focus {
            node,
            position: 1,
            size: 1,
        }
    }
}

/// The value of an [`Expr::Once`].
#[derive(Default)]
pub struct Constant<'a> {
    nodes: OnceCell<Vec<Node>>,
    pub strings: OnceCell<HashSet<Cow<'a, str>>>,
}

/// One evaluation of a query.
pub struct Evaluator<'a> {
    pub document: &'a Document,
    pub matchers: Vec<Matcher<'a>>,
    variables: Vec<Cow<'a, Value>>,
    constants: Vec<Constant<'a>>,
    /// The first context, and the outermost node around it.
    start: Node,
    root: OnceCell<Id>,
    /// Whether a variable's nodes may be in another tree of the document.
    has_other_roots: bool,
    /// The elements by their ID.
    pub ids: OnceCell<HashMap<&'a str, Id>>,
    /// How many steps are being followed one inside another.
    pub streaming: Cell<usize>,
}

pub fn type_of(value: &Value) -> Type {
    match value {
        Value::Nodes(_) => Type::Nodes,
        Value::Number(_) => Type::Number,
        Value::String(_) => Type::String,
        Value::Boolean(_) => Type::Boolean,
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(
        query: &'a Query,
        document: &'a Document,
        start: Node,
        bindings: &'a Bindings,
    ) -> Result<Evaluator<'a>> {
        let matchers = query
            .tests
            .iter()
            .map(|test| Matcher::new(test, document, bindings));
        let variables = query
            .variables
            .iter()
            .map(|v| bind::value(v, document, bindings));
        let variables: Vec<_> = variables.collect::<Result<_>>()?;
        Ok(Evaluator {
            document,
            matchers: matchers.collect::<Result<_>>()?,
            has_other_roots: variables.iter().any(|value| type_of(value) == Type::Nodes),
            variables,
            constants: (0..query.constants).map(|_| Constant::default()).collect(),
            start,
            root: OnceCell::new(),
            ids: OnceCell::new(),
            streaming: Cell::new(0),
        })
    }

    #[inline]
    pub fn type_of(&self, expr: &Expr) -> Type {
        match expr {
            Expr::Variable(index) => type_of(&self.variables[*index]),
            _ => expr.known_type().unwrap_or(Type::Nodes),
        }
    }

    /// What `/` stands for: the document, or the top of a removed tree.
    pub fn root_of(&self, node: Node) -> Node {
        Node::of(match self.has_other_roots {
            true => self.document.outermost(node.id),
            false => self.first_root(),
        })
    }

    fn first_root(&self) -> Id {
        *self
            .root
            .get_or_init(|| self.document.outermost(self.start.id))
    }

    pub fn constant(&self, expr: &Expr, focus: &Focus) -> Option<&Constant<'a>> {
        match expr {
            Expr::Once(index, _) if self.root_of(focus.node).id == self.first_root() => {
                Some(&self.constants[*index])
            }
            _ => None,
        }
    }

    /// The nodes of an expression of that type, in document order.
    pub fn nodes(&self, expr: &'a Expr, focus: &Focus) -> Vec<Node> {
        self.node_list(expr, focus).into_owned()
    }

    /// [`nodes`](Self::nodes), without a copy of those that are at hand.
    pub fn node_list(&self, expr: &'a Expr, focus: &Focus) -> Cow<'_, [Node]> {
        match expr {
            Expr::Context => vec![focus.node].into(),
            Expr::Root => vec![self.root_of(focus.node)].into(),
            Expr::Path(path) => self.path(path, focus).into(),
            Expr::Variable(index) => match &*self.variables[*index] {
                Value::Nodes(nodes) => nodes.into(),
                _ => Cow::default(),
            },
            Expr::Once(_, path) => match self.constant(expr, focus) {
                Some(constant) => constant
                    .nodes
                    .get_or_init(|| self.nodes(path, focus))
                    .into(),
                None => self.node_list(path, focus),
            },
            Expr::Union(parts) => self.union(parts, focus).into(),
            Expr::Filter(start, predicates) => {
                let mut nodes = match predicates[0] {
                    Predicate::Slice(0, 1) => self.first(start, focus).into_iter().collect(),
                    _ => self.nodes(start, focus),
                };
                self.apply(predicates, &mut nodes);
                nodes.into()
            }
            Expr::Call(_, arguments) => self.id(&arguments[0], focus).into(),
            _ => Cow::default(),
        }
    }

    fn union(&self, parts: &'a [Expr], focus: &Focus) -> Vec<Node> {
        let (mut all, mut sorted) = (Vec::new(), 0);
        for part in parts {
            all.extend_from_slice(&self.node_list(part, focus));
            // Many parts may give the same nodes.
            if all.len() > 2 * sorted + self.document.records.len() {
                self.document.sort(&mut all);
                sorted = all.len();
            }
        }
        self.document.sort(&mut all);
        all
    }

    pub fn boolean(&self, expr: &'a Expr, focus: &Focus) -> bool {
        match expr {
            Expr::Or(all) => all.iter().any(|expr| self.boolean(expr, focus)),
            Expr::And(all) => all.iter().all(|expr| self.boolean(expr, focus)),
            Expr::Compare(first, rest) => self.compare_all(first, rest, focus),
            _ => match (self.type_of(expr), expr) {
                (Type::Nodes, _) => self.any(expr, focus, &mut |_| true),
                (Type::Number, _) => number::is_true(self.number(expr, focus)),
                (Type::String, _) => !self.string(expr, focus).is_empty(),
                (_, Expr::Call(function, arguments)) => self.test(*function, arguments, focus),
                (_, Expr::Variable(index)) => *self.variables[*index] == Value::Boolean(true),
                _ => false,
            },
        }
    }

    pub fn number(&self, expr: &'a Expr, focus: &Focus) -> f64 {
        match (self.type_of(expr), expr) {
            (_, Expr::Number(number)) => *number,
            (_, Expr::Arithmetic(first, rest)) => {
                let apply = |left: f64, (operator, right): &'a (Operator, Expr)| {
                    let right = self.number(right, focus);
                    match operator {
                        Operator::Add => left + right,
                        Operator::Subtract => left - right,
                        Operator::Multiply => left * right,
                        Operator::Divide => left / right,
                        Operator::Remainder => left % right,
                    }
                };
                rest.iter().fold(self.number(first, focus), apply)
            }
            (Type::Number, Expr::Call(function, arguments)) => {
                self.measure(*function, arguments, focus)
            }
            (_, Expr::Variable(index)) if let Value::Number(number) = *self.variables[*index] => {
                number
            }
            (Type::Boolean, _) => self.boolean(expr, focus).into(),
            _ => number::parse(&self.string(expr, focus)),
        }
    }

    pub fn string(&self, expr: &'a Expr, focus: &Focus) -> Cow<'a, str> {
        match (self.type_of(expr), expr) {
            (_, Expr::Literal(text)) => Cow::Borrowed(text),
            (Type::Nodes, _) => match self.first(expr, focus) {
                Some(node) => self.document.string_value(node),
                None => "".into(),
            },
            (Type::Number, _) => number::format(self.number(expr, focus)).into(),
            (Type::Boolean, _) => if self.boolean(expr, focus) {
                "true"
            } else {
                "false"
            }
            .into(),
            (_, Expr::Call(function, arguments)) => self.compose(*function, arguments, focus),
            (_, Expr::Variable(index)) => match self.variables[*index] {
                Cow::Borrowed(Value::String(text)) => text.into(),
                _ => "".into(),
            },
            _ => "".into(),
        }
    }

    /// Keeps the nodes that pass each predicate in turn. They are in the order of their axis.
    pub fn apply(&self, predicates: &'a [Predicate], nodes: &mut Vec<Node>) {
        for predicate in predicates {
            let size = nodes.len();
            match predicate {
                Predicate::Slice(skipped, end) => {
                    nodes.truncate(*end);
                    nodes.drain(..nodes.len().min(*skipped));
                }
                Predicate::Last => drop(nodes.drain(..size.saturating_sub(1))),
                Predicate::Test(expr) => {
                    let (is_number, mut position) = (self.type_of(expr) == Type::Number, 0);
                    nodes.retain(|&node| {
                        position += 1;
                        let focus = Focus {
                            node,
                            position,
                            size,
                        };
                        match is_number {
                            true => self.number(expr, &focus) == position as f64,
                            false => self.boolean(expr, &focus),
                        }
                    });
                }
            }
        }
    }
}
