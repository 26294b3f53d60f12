//! A compiled expression. Chains of operators are lists, so only nesting makes it deep.

use super::functions::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Nodes,
    Number,
    String,
    Boolean,
}

impl Type {
    pub fn name(self) -> &'static str {
        match self {
            Type::Nodes => "nodes",
            Type::Number => "a number",
            Type::String => "a string",
            Type::Boolean => "a boolean",
        }
    }
}

#[derive(Debug)]
pub enum Expr {
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Number(f64),
    Literal(Box<str>),
    /// An index of [`Query::variables`](super::Query::variables).
    Variable(usize),
    Call(Function, Vec<Expr>),
    Union(Vec<Expr>),
    /// `.`
    Context,
    /// `/`
    Root,
    Path(Box<Path>),
    Filter(Box<Expr>, Vec<Predicate>),
    /// An absolute path in a predicate, with its number. It is evaluated only once.
    Once(usize, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Debug)]
pub struct Path {
    pub start: Expr,
    pub steps: Vec<Step>,
    /// Whether following each node through the rest of the steps, one at a time, meets no node twice.
    pub streams: bool,
}

#[derive(Debug)]
pub struct Step {
    pub axis: Axis,
    /// An index of [`Query::tests`](super::Query::tests).
    pub test: usize,
    /// The predicates before the first that depends on a node's position.
    pub filters: Vec<Expr>,
    /// That one and the rest.
    pub picks: Vec<Predicate>,
}

#[derive(Debug)]
pub enum Predicate {
    /// The nodes after so many, up to so many in all: `[3]`, `[position() < 3]`.
    Slice(usize, usize),
    Last,
    Test(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    /// `descendant-or-self::node()/attribute::`, in one pass.
    AttributeBelow,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
}

impl Axis {
    pub fn named(name: &str) -> Option<Axis> {
        Some(match name {
            "ancestor" => Axis::Ancestor,
            "ancestor-or-self" => Axis::AncestorOrSelf,
            "attribute" => Axis::Attribute,
            "child" => Axis::Child,
            "descendant" => Axis::Descendant,
            "descendant-or-self" => Axis::DescendantOrSelf,
            "following" => Axis::Following,
            "following-sibling" => Axis::FollowingSibling,
            "namespace" => Axis::Namespace,
            "parent" => Axis::Parent,
            "preceding" => Axis::Preceding,
            "preceding-sibling" => Axis::PrecedingSibling,
            "self" => Axis::Itself,
            _ => return None,
        })
    }

    pub fn is_reverse(self) -> bool {
        use Axis::*;
        matches!(
            self,
            Ancestor | AncestorOrSelf | Preceding | PrecedingSibling
        )
    }

    /// Whether it stays within one level of the node, at it or below.
    pub fn is_local(self) -> bool {
        matches!(
            self,
            Axis::Child | Axis::Attribute | Axis::Namespace | Axis::Itself
        )
    }
}

#[derive(Debug)]
pub struct NodeTest {
    /// The axis as written, which decides what kind of node a name stands for.
    pub axis: Axis,
    pub wanted: Wanted,
    pub at: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Wanted {
    Node,
    Text,
    Comment,
    Instruction(Option<Box<str>>),
    /// The prefix, which may be empty, and the local name, or `None` for `*`.
    Name(Box<str>, Option<Box<str>>),
}

#[derive(Debug)]
pub struct Variable {
    pub name: Box<str>,
    pub at: usize,
    pub must_be_nodes: bool,
}

impl Expr {
    /// Its type. Only a variable's is unknown.
    #[inline]
    pub fn known_type(&self) -> Option<Type> {
        Some(match self {
            Expr::Or(_) | Expr::And(_) | Expr::Compare(..) => Type::Boolean,
            Expr::Arithmetic(..) | Expr::Number(_) => Type::Number,
            Expr::Literal(_) => Type::String,
            Expr::Variable(_) => return None,
            Expr::Call(function, _) => function.result(),
            _ => Type::Nodes,
        })
    }
}
