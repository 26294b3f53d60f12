//! The grammar of expressions.

use super::functions::Function;
use super::syntax::{Axis, Comparison, Expr, NodeTest, Operator, Step, Type, Variable, Wanted};
use super::tokens::Tokens;
use super::{MOST_NESTING, Query, not_nodes, plan, wrong};
use crate::Result;
use crate::error::shown;
use crate::names::split;

struct Parser<'a> {
    tokens: Tokens<'a>,
    tests: Vec<NodeTest>,
    variables: Vec<Variable>,
    constants: usize,
    nesting: usize,
    /// How many predicates are open.
    predicates: usize,
}

pub fn query(text: &str) -> Result<Query> {
    let mut parser = Parser {
        tokens: Tokens::new(text),
        tests: Vec::new(),
        variables: Vec::new(),
        constants: 0,
        nesting: 0,
        predicates: 0,
    };
    let expr = parser.or()?;
    if !parser.tokens.rest.is_empty() {
        return Err(parser.tokens.expected("an operator or the end"));
    }
    Ok(Query {
        expr,
        tests: parser.tests,
        variables: parser.variables,
        constants: parser.constants,
    })
}

const NODE_TYPES: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

impl Parser<'_> {
    /// An expression inside brackets of some kind.
    fn nested(&mut self) -> Result<Expr> {
        if self.nesting == MOST_NESTING {
            let message = format!("at most {MOST_NESTING} levels of nesting expected");
            return Err(wrong(self.tokens.at(), message));
        }
        self.nesting += 1;
        let expr = self.or();
        self.nesting -= 1;
        expr
    }

    /// `operand (operator operand)*`
    fn chain<T: Copy>(
        &mut self,
        operators: &[(&str, T)],
        operand: fn(&mut Self) -> Result<Expr>,
        join: fn(Box<Expr>, Vec<(T, Expr)>) -> Expr,
    ) -> Result<Expr> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(&(_, found)) = operators.iter().find(|(token, _)| self.tokens.eat(token)) {
            rest.push((found, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            join(first.into(), rest)
        })
    }

    fn or(&mut self) -> Result<Expr> {
        self.chain(&[("or", ())], Self::and, |a, b| Expr::Or(operands(*a, b)))
    }

    fn and(&mut self) -> Result<Expr> {
        self.chain(&[("and", ())], Self::equality, |a, b| {
            Expr::And(operands(*a, b))
        })
    }

    fn equality(&mut self) -> Result<Expr> {
        let operators = [("=", Comparison::Equal), ("!=", Comparison::Unequal)];
        self.chain(&operators, Self::relation, Expr::Compare)
    }

    fn relation(&mut self) -> Result<Expr> {
        use Comparison::*;
        let operators = [("<=", AtMost), ("<", Less), (">=", AtLeast), (">", Greater)];
        self.chain(&operators, Self::sum, Expr::Compare)
    }

    fn sum(&mut self) -> Result<Expr> {
        let operators = [("+", Operator::Add), ("-", Operator::Subtract)];
        self.chain(&operators, Self::product, Expr::Arithmetic)
    }

    fn product(&mut self) -> Result<Expr> {
        use Operator::*;
        let operators = [("*", Multiply), ("div", Divide), ("mod", Remainder)];
        self.chain(&operators, Self::unary, Expr::Arithmetic)
    }

    /// `UnaryExpr ::= '-'* UnionExpr`
    fn unary(&mut self) -> Result<Expr> {
        let mut sign = None;
        while self.tokens.eat("-") {
            sign = Some(-sign.unwrap_or(1.0));
        }
        let operand = self.union()?;
        Ok(match sign {
            Some(sign) => Expr::Arithmetic(
                operand.into(),
                vec![(Operator::Multiply, Expr::Number(sign))],
            ),
            None => operand,
        })
    }

    /// `UnionExpr ::= PathExpr ('|' PathExpr)*`
    fn union(&mut self) -> Result<Expr> {
        let mut parts = Vec::new();
        loop {
            let (at, part) = (self.tokens.at(), self.path()?);
            let goes_on = self.tokens.eat("|");
            if parts.is_empty() && !goes_on {
                return Ok(part);
            }
            self.require_nodes(&part, at)?;
            parts.push(part);
            if !goes_on {
                return Ok(Expr::Union(parts));
            }
        }
    }

    fn require_nodes(&mut self, expr: &Expr, at: usize) -> Result<()> {
        if let Expr::Variable(index) = expr {
            self.variables[*index].must_be_nodes = true;
        }
        match expr.known_type() {
            None | Some(Type::Nodes) => Ok(()),
            Some(other) => Err(not_nodes(at, other)),
        }
    }

    /// `PathExpr ::= LocationPath | PrimaryExpr Predicate* (('/' | '//') RelativeLocationPath)?`
    fn path(&mut self) -> Result<Expr> {
        if self.tokens.rest.starts_with('/') {
            return self.absolute_path();
        }
        let at = self.tokens.at();
        let Some(mut start) = self.primary()? else {
            if !self.starts_step() {
                return Err(self.tokens.expected("an expression"));
            }
            let first = self.step()?;
            return self.steps(Expr::Context, vec![first]);
        };
        if self.tokens.rest.starts_with(['[', '/']) {
            self.require_nodes(&start, at)?;
        }
        let predicates = self.predicates()?;
        if !predicates.is_empty() {
            let predicates = predicates.into_iter().map(plan::predicate).collect();
            start = Expr::Filter(start.into(), predicates);
        }
        self.steps(start, Vec::new())
    }

    fn absolute_path(&mut self) -> Result<Expr> {
        let mut steps = Vec::new();
        if !self.tokens.rest.starts_with("//") {
            self.tokens.expect("/")?;
            if !self.starts_step() {
                return Ok(Expr::Root);
            }
            steps.push(self.step()?);
        }
        let path = self.steps(Expr::Root, steps)?;
        if self.predicates == 0 {
            return Ok(path);
        }
        self.constants += 1;
        Ok(Expr::Once(self.constants - 1, path.into()))
    }

    fn starts_step(&self) -> bool {
        let mut ahead = self.tokens;
        ahead.rest.starts_with(['.', '@']) || ahead.name(true).is_some()
    }

    /// `(('/' | '//') Step)*`
    fn steps(&mut self, start: Expr, mut steps: Vec<Step>) -> Result<Expr> {
        loop {
            if self.tokens.eat("//") {
                steps.push(self.any_node(Axis::DescendantOrSelf));
            } else if !self.tokens.eat("/") {
                return Ok(plan::path(start, steps, &mut self.tests));
            }
            steps.push(self.step()?);
        }
    }

    fn any_node(&mut self, axis: Axis) -> Step {
        plan::any_node(axis, &mut self.tests)
    }

    /// `Step ::= (AxisName '::' | '@')? NodeTest Predicate* | '.' | '..'`
    fn step(&mut self) -> Result<Step> {
        if self.tokens.eat("..") {
            return Ok(self.any_node(Axis::Parent));
        }
        if self.tokens.eat(".") {
            return Ok(self.any_node(Axis::Itself));
        }
        let (axis, test) = self.axis_and_test()?;
        Ok(plan::step(axis, test, self.predicates()?))
    }

    fn axis_and_test(&mut self) -> Result<(Axis, usize)> {
        let mut ahead = self.tokens;
        let axis = match ahead.name(false).filter(|_| ahead.eat("::")) {
            Some(name) => {
                let axis = Axis::named(name).ok_or_else(|| self.tokens.expected("an axis"))?;
                self.tokens = ahead;
                axis
            }
            None if self.tokens.eat("@") => Axis::Attribute,
            None => Axis::Child,
        };
        let (at, wanted) = (self.tokens.at(), self.wanted()?);
        self.tests.push(NodeTest { axis, wanted, at });
        Ok((axis, self.tests.len() - 1))
    }

    /// `NodeTest ::= NameTest | NodeType '(' ')' | 'processing-instruction' '(' Literal ')'`
    fn wanted(&mut self) -> Result<Wanted> {
        let before = self.tokens;
        let name = self.tokens.name(true);
        let name = name.ok_or_else(|| before.expected("a name, '*' or a test such as 'text()'"))?;
        if !self.tokens.eat("(") {
            let (prefix, local) = split(name);
            return Ok(Wanted::Name(
                prefix.into(),
                (local != "*").then(|| local.into()),
            ));
        }
        let wanted = match name {
            "node" => Wanted::Node,
            "text" => Wanted::Text,
            "comment" => Wanted::Comment,
            "processing-instruction" => Wanted::Instruction(self.tokens.literal()?.map(Into::into)),
            _ => return Err(before.expected("a step, and no call,")),
        };
        self.tokens.expect(")").map(|()| wanted)
    }

    /// `('[' Expr ']')*`
    fn predicates(&mut self) -> Result<Vec<Expr>> {
        let mut predicates = Vec::new();
        while self.tokens.eat("[") {
            self.predicates += 1;
            predicates.push(self.nested()?);
            self.predicates -= 1;
            self.tokens.expect("]")?;
        }
        Ok(predicates)
    }

    /// `PrimaryExpr ::= VariableReference | '(' Expr ')' | Literal | Number | FunctionCall`
    fn primary(&mut self) -> Result<Option<Expr>> {
        let at = self.tokens.at();
        if self.tokens.eat("(") {
            let inner = self.nested()?;
            return self.tokens.expect(")").map(|()| Some(inner));
        }
        if let Some(name) = self.tokens.variable()? {
            self.variables.push(Variable {
                name: name.into(),
                at,
                must_be_nodes: false,
            });
            return Ok(Some(Expr::Variable(self.variables.len() - 1)));
        }
        if let Some(text) = self.tokens.literal()? {
            return Ok(Some(Expr::Literal(text.into())));
        }
        if let Some(number) = self.tokens.number() {
            return Ok(Some(Expr::Number(number)));
        }
        let mut ahead = self.tokens;
        match ahead.name(false) {
            Some(name) if !NODE_TYPES.contains(&name) && ahead.eat("(") => {
                self.tokens = ahead;
                self.call(name, at).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `FunctionCall ::= FunctionName '(' (Argument (',' Argument)*)? ')'`, after its bracket.
    fn call(&mut self, name: &str, at: usize) -> Result<Expr> {
        let unknown = || format!("a function of XPath 1.0 expected, got '{}'", shown(name));
        let (function, least, most) = Function::named(name).ok_or_else(|| wrong(at, unknown()))?;
        let mut arguments = Vec::new();
        while !self.tokens.eat(")") {
            if !arguments.is_empty() && !self.tokens.eat(",") {
                return Err(self.tokens.expected("',' or ')'"));
            }
            let (at, argument) = (self.tokens.at(), self.nested()?);
            if function.takes_nodes() {
                self.require_nodes(&argument, at)?;
            }
            arguments.push(argument);
        }
        if !(least..=most).contains(&arguments.len()) {
            return Err(wrong(at, miscount(name, least, most, arguments.len())));
        }
        if arguments.is_empty() && most > 0 {
            arguments.push(Expr::Context);
        }
        Ok(Expr::Call(function, arguments))
    }
}

fn operands(first: Expr, rest: Vec<((), Expr)>) -> Vec<Expr> {
    let rest = rest.into_iter().map(|((), operand)| operand);
    std::iter::once(first).chain(rest).collect()
}

fn miscount(name: &str, least: usize, most: usize, given: usize) -> String {
    let count = match most {
        usize::MAX => format!("{least} or more"),
        _ if most == least => least.to_string(),
        _ => format!("{least} or {most}"),
    };
    let plural = if most == 1 { "" } else { "s" };
    format!("{count} argument{plural} expected for {name}(), got {given}")
}
