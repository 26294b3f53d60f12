//! Random expressions, and what must hold of any.

use perilune_dom::{Bindings, Content, Document, Kind, Node, Place, Query, Value};

use crate::choices::Choices;

pub struct Writer<'c, 'a> {
    choices: &'c mut Choices<'a>,
    names: &'c [&'c str],
    has_namespace_axis: bool,
    depth: usize,
}

const AXES: [&str; 17] = [
    "",
    "",
    "",
    "",
    "",
    "child::",
    "descendant::",
    "descendant-or-self::",
    "parent::",
    "ancestor::",
    "ancestor-or-self::",
    "following::",
    "following-sibling::",
    "following-sibling::",
    "preceding::",
    "preceding-sibling::",
    "self::",
];

impl<'c, 'a> Writer<'c, 'a> {
    pub fn new(
        choices: &'c mut Choices<'a>,
        names: &'c [&'c str],
        has_namespace_axis: bool,
    ) -> Self {
        Writer {
            choices,
            names,
            has_namespace_axis,
            depth: 0,
        }
    }

    pub fn any(&mut self) -> String {
        match self.choices.below(8) {
            0 => self.number(),
            1 => self.string(),
            2 => self.boolean(),
            _ => self.nodes(),
        }
    }

    /// Writes one of the forms, with a new part for each capital: Nodes, Digits, String, Boolean,
    /// Any, Where (a predicate), Relative path. The first two forms end the nesting.
    fn form(&mut self, forms: &[&str]) -> String {
        let form = self
            .choices
            .pick(if self.depth > 3 { &forms[..2] } else { forms });
        self.depth += 1;
        let part = |c: char| match c {
            'N' => self.nodes(),
            'D' => self.number(),
            'S' => self.string(),
            'B' => self.boolean(),
            'A' => format!("({})", self.any()),
            'W' => self.predicate(),
            'R' => self.steps(),
            'O' => self
                .choices
                .pick(&["=", "=", "!=", "<", "<=", ">", ">="])
                .into(),
            _ => c.into(),
        };
        let text = form.chars().map(part).collect();
        self.depth -= 1;
        text
    }

    fn nodes(&mut self) -> String {
        match self.depth {
            0 => self.form(&[
                "//R",
                "//R",
                "//R",
                "//*/R",
                "//node()/R",
                "/*/R",
                "N | //R",
                "(//R)[W]",
            ]),
            _ => self.form(&[
                "R", ".", "R", "R", ".//R", "/*/R", "(N | N)", "(N)[W]", "(N)/../R",
            ]),
        }
    }

    fn steps(&mut self) -> String {
        let mut steps = Vec::new();
        for _ in 0..=self.choices.below(3) {
            let name = self.choices.pick(self.names);
            let tests = [
                name,
                name,
                name,
                "*",
                "*",
                "node()",
                "text()",
                "comment()",
                "processing-instruction('t')",
            ];
            let test = self.choices.pick(&tests);
            let mut step = match self.choices.below(10) {
                0 | 1 => format!("@{}", self.choices.pick(&[name, "*"])),
                2 if self.has_namespace_axis && self.choices.one_in(3) => "namespace::*".into(),
                _ => format!("{}{test}", self.choices.pick(&AXES)),
            };
            while self.depth < 4 && self.choices.one_in(3) {
                step += &format!("[{}]", self.predicate());
            }
            steps.push(step);
        }
        steps.join(self.choices.pick(&["/", "/", "//"]))
    }

    fn predicate(&mut self) -> String {
        let counted = [
            "1",
            "last()",
            "2",
            "position() O 2",
            "position() mod 2 = 1",
            "last() - 1",
        ];
        match self.choices.one_in(2) {
            true => self.form(&counted),
            false => self.form(&["true()", "*", "B", "B", "R", "R"]),
        }
    }

    fn number(&mut self) -> String {
        self.form(&[
            "1",
            "2.5",
            "count(N)",
            "count(N)",
            "(D + D)",
            "(D - D)",
            "D * D",
            "(D div D)",
            "(D mod D)",
            "- D",
            "sum(N)",
            "number(A)",
            "string-length(S)",
            "floor(D)",
            "ceiling(D)",
            "round(D)",
        ])
    }

    fn string(&mut self) -> String {
        self.form(&[
            "'1'",
            "'o'",
            "''",
            "string(N)",
            "string(N)",
            "string(B)",
            "string(count(N))",
            "name(N)",
            "local-name(N)",
            "namespace-uri(N)",
            "name()",
            "concat(S, S)",
            "normalize-space(S)",
            "substring(S, D)",
            "substring(S, D, D)",
            "substring-before(S, S)",
            "substring-after(S, S)",
            "translate(S, 'o1é', S)",
        ])
    }

    fn boolean(&mut self) -> String {
        self.form(&[
            "true()",
            "lang('en')",
            "(A O A)",
            "(A O A)",
            "(N O N)",
            "(N O S)",
            "(D O N)",
            "(B or B)",
            "(B and B)",
            "not(A)",
            "boolean(N)",
            "contains(S, S)",
            "starts-with(S, S)",
        ])
    }
}

/// Splits each text in two and moves each node to where it is, so that all of it has been edited.
fn edit_in_place(document: &mut Document) {
    let all = Query::new("/*//node()").unwrap();
    for node in all
        .select(document, Document::TOP, &Bindings::default())
        .unwrap()
    {
        let text = document.text(node).into_owned();
        if document.kind(node) == Kind::Text {
            let (start, rest) = text.split_at(text.ceil_char_boundary(1));
            document.set_text(node, start).unwrap();
            document
                .insert(node, Place::After, Content::Text(rest))
                .unwrap();
        }
        let blank = document
            .insert(node, Place::Before, Content::Text(""))
            .unwrap();
        document
            .insert(blank, Place::After, Content::Own(node))
            .unwrap();
    }
}

/// Checks that a parsed and an edited tree give one value, as do the paths that stop early or only
/// count. Tells whether the expression was accepted.
pub fn check_expression(text: &str, expression: &str) -> bool {
    let parsed = Document::parse(text.as_bytes(), false).unwrap();
    let mut edited = parsed.clone();
    edit_in_place(&mut edited);
    let mut bindings = Bindings::default();
    bindings.variables.insert("n".into(), Value::Number(2.0));
    bindings
        .variables
        .insert("r".into(), Value::Nodes(vec![parsed.root()]));
    let evaluate = |document: &Document, expression: &str| {
        Query::new(expression)?.evaluate(document, Document::TOP, &bindings)
    };
    let Ok(value) = evaluate(&parsed, expression) else {
        return false;
    };
    let context = format!("{expression} in {text}");
    assert_eq!(
        format!("{:?}", evaluate(&edited, expression).unwrap()),
        format!("{value:?}"),
        "{context}"
    );
    let Value::Nodes(nodes) = value else {
        return true;
    };
    assert!(nodes.is_sorted_by(|a: &Node, b| a < b), "{context}");
    for document in [&parsed, &edited] {
        let first = Query::new(expression)
            .unwrap()
            .first(document, Document::TOP, &bindings);
        assert_eq!(first.unwrap(), nodes.first().copied(), "{context}");
        // One more level may pass the limit on nesting.
        if let Ok(count) = evaluate(document, &format!("count({expression})")) {
            assert_eq!(count, Value::Number(nodes.len() as f64), "{context}");
            let is_any = evaluate(document, &format!("boolean({expression})"));
            assert_eq!(is_any, Ok(Value::Boolean(!nodes.is_empty())), "{context}");
        }
    }
    true
}
