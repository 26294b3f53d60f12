//! Turns paths and predicates into equal ones that are quicker to evaluate.

use super::functions::Function;
use super::syntax::{Axis, Comparison, Expr, NodeTest, Path, Predicate, Step, Type, Wanted};

/// `axis::node()`
pub fn any_node(axis: Axis, tests: &mut Vec<NodeTest>) -> Step {
    let (wanted, at) = (Wanted::Node, 0);
    tests.push(NodeTest { axis, wanted, at });
    step(axis, tests.len() - 1, Vec::new())
}

pub fn step(axis: Axis, test: usize, mut filters: Vec<Expr>) -> Step {
    let is_positional =
        |expr: &Expr| matches!(expr.known_type(), None | Some(Type::Number)) || uses_position(expr);
    let first = filters.iter().position(is_positional);
    let picks = filters.split_off(first.unwrap_or(filters.len()));
    Step {
        axis,
        test,
        filters,
        picks: picks.into_iter().map(predicate).collect(),
    }
}

/// Whether it calls `position()` or `last()` for its own context.
fn uses_position(expr: &Expr) -> bool {
    match expr {
        Expr::Call(Function::Position | Function::Last, _) => true,
        Expr::Or(all) | Expr::And(all) | Expr::Union(all) | Expr::Call(_, all) => {
            all.iter().any(uses_position)
        }
        Expr::Compare(first, rest) => {
            uses_position(first) || rest.iter().any(|(_, expr)| uses_position(expr))
        }
        Expr::Arithmetic(first, rest) => {
            uses_position(first) || rest.iter().any(|(_, expr)| uses_position(expr))
        }
        Expr::Path(path) => uses_position(&path.start),
        Expr::Filter(start, _) => uses_position(start),
        _ => false,
    }
}

pub fn predicate(expr: Expr) -> Predicate {
    let (comparison, bound) = match &expr {
        Expr::Compare(first, rest) => match (&**first, &rest[..]) {
            (Expr::Call(Function::Position, _), [(comparison, bound)]) => (*comparison, bound),
            _ => return Predicate::Test(expr),
        },
        _ => (Comparison::Equal, &expr),
    };
    match (comparison, bound) {
        (Comparison::Equal, Expr::Call(Function::Last, _)) => Predicate::Last,
        (_, &Expr::Number(bound)) if bound >= 1.0 && bound.fract() == 0.0 => {
            let bound = bound as usize;
            match comparison {
                Comparison::Equal => Predicate::Slice(bound - 1, bound),
                Comparison::Less => Predicate::Slice(0, bound - 1),
                Comparison::AtMost => Predicate::Slice(0, bound),
                _ => Predicate::Test(expr),
            }
        }
        _ => Predicate::Test(expr),
    }
}

pub fn path(start: Expr, written: Vec<Step>, tests: &mut Vec<NodeTest>) -> Expr {
    let mut steps: Vec<Step> = Vec::new();
    for mut next in written {
        let is_bare = |step: &Step, axis| {
            step.axis == axis
                && tests[step.test].wanted == Wanted::Node
                && step.filters.is_empty()
                && step.picks.is_empty()
        };
        if is_bare(&next, Axis::Itself) {
            continue;
        }
        let follows_slashes = steps
            .last()
            .is_some_and(|last| is_bare(last, Axis::DescendantOrSelf));
        match (next.axis, next.picks.is_empty()) {
            (Axis::Child, true) if follows_slashes => {
                steps.pop();
                next.axis = Axis::Descendant;
            }
            (Axis::Attribute, true) if follows_slashes => {
                steps.pop();
                next.axis = Axis::AttributeBelow;
            }
            // Positions count within a parent, but only the parents of a match need be asked.
            (Axis::Child, false) if follows_slashes => {
                steps.pop();
                steps.push(step(Axis::Descendant, next.test, Vec::new()));
                steps.push(any_node(Axis::Parent, tests));
            }
            _ => {}
        }
        steps.push(next);
    }
    if steps.is_empty() {
        return start;
    }
    let gives_one = |step: &&Step| matches!(step.axis, Axis::Parent | Axis::Itself);
    let mut after_spread = steps.iter().skip_while(gives_one).skip(1);
    Expr::Path(Box::new(Path {
        streams: matches!(start, Expr::Context | Expr::Root)
            && after_spread.all(|step| step.axis.is_local()),
        start,
        steps,
    }))
}
