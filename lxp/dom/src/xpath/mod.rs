//! XPath 1.0.
//!
//! An expression is read once into a [`Query`], which knows no document. Each evaluation first binds
//! its names and variables, and after that nothing can fail.

mod axes;
mod bind;
mod compare;
mod eval;
mod functions;
mod number;
mod parse;
mod paths;
mod plan;
mod steps;
mod syntax;
mod tokens;

use std::borrow::Cow;
use std::collections::HashMap;

use self::eval::{Evaluator, Focus};
use self::syntax::{Expr, NodeTest, Type, Variable};
use crate::tree::kind;
use crate::{Document, Error, Node, Result};

/// How deep brackets, predicates and calls may be nested in an expression.
pub const MOST_NESTING: usize = 64;

/// The value of an expression or of a variable.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// As a result, they are in document order.
    Nodes(Vec<Node>),
    #[allow(missing_docs)]
    Number(f64),
    #[allow(missing_docs)]
    String(String),
    #[allow(missing_docs)]
    Boolean(bool),
}

/// What the prefixes and variables of an expression stand for.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// URIs by prefix, over those that the root declares. That of `""` is for elements without one.
    pub namespaces: HashMap<String, String>,
    /// Values by name, as written after `$`.
    pub variables: HashMap<String, Value>,
}

/// A compiled expression.
#[derive(Debug)]
pub struct Query {
    expr: Expr,
    tests: Vec<NodeTest>,
    variables: Vec<Variable>,
    /// How many [`Expr::Once`] there are.
    constants: usize,
}

impl Query {
    /// Compiles an expression.
    ///
    /// # Errors
    ///
    /// [`Error::Expression`], with the place and what was expected there.
    pub fn new(expression: &str) -> Result<Query> {
        parse::query(expression)
    }

    /// The expression's value, with `node` as its context.
    ///
    /// # Errors
    ///
    /// For a prefix or a variable that is not bound, and a variable that must be nodes and is not.
    pub fn evaluate(&self, document: &Document, node: Node, bindings: &Bindings) -> Result<Value> {
        let evaluator = Evaluator::new(self, document, node, bindings)?;
        let (expr, focus) = (&self.expr, &Focus::on(node));
        Ok(match evaluator.type_of(expr) {
            Type::Number => Value::Number(evaluator.number(expr, focus)),
            Type::String => Value::String(evaluator.string(expr, focus).into()),
            Type::Boolean => Value::Boolean(evaluator.boolean(expr, focus)),
            Type::Nodes => Value::Nodes(evaluator.nodes(expr, focus)),
        })
    }

    /// The nodes that it selects, in document order.
    ///
    /// # Errors
    ///
    /// Those of [`evaluate`](Self::evaluate), and a value of another type.
    pub fn select(
        &self,
        document: &Document,
        node: Node,
        bindings: &Bindings,
    ) -> Result<Vec<Node>> {
        let evaluator = self.selector(document, node, bindings)?;
        Ok(evaluator.nodes(&self.expr, &Focus::on(node)))
    }

    /// The first of those. It looks no further than it must.
    ///
    /// # Errors
    ///
    /// Those of [`select`](Self::select).
    pub fn first(
        &self,
        document: &Document,
        node: Node,
        bindings: &Bindings,
    ) -> Result<Option<Node>> {
        let evaluator = self.selector(document, node, bindings)?;
        Ok(evaluator.first(&self.expr, &Focus::on(node)))
    }

    fn selector<'a>(
        &'a self,
        document: &'a Document,
        node: Node,
        bindings: &'a Bindings,
    ) -> Result<Evaluator<'a>> {
        let evaluator = Evaluator::new(self, document, node, bindings)?;
        match evaluator.type_of(&self.expr) {
            Type::Nodes => Ok(evaluator),
            other => Err(not_nodes(0, other)),
        }
    }
}

impl Document {
    /// A node's string value to XPath: its [text](Self::text), and that of any text that it touches
    /// from before.
    #[inline]
    pub fn string_value(&self, node: Node) -> Cow<'_, str> {
        match !self.is_packed() && self.at(node.id).kind() == kind::TEXT {
            true => self.joined(self.run(node.id)),
            false => self.text(node),
        }
    }
}

/// What is wrong at this offset of an expression.
fn wrong(at: usize, message: impl Into<String>) -> Error {
    Error::Expression {
        position: at + 1,
        message: message.into(),
    }
}

fn not_nodes(at: usize, found: Type) -> Error {
    wrong(at, format!("nodes expected, got {}", found.name()))
}
