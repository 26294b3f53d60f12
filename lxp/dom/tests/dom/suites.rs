//! The XPath cases of Jaxen and of libxml2.

use std::fs;
use std::path::Path;

use perilune_dom::{Bindings, Document, Kind, Node, Query, Result, Value};

use crate::{files, shared};

fn load(path: &Path) -> Document {
    Document::parse(&fs::read(path).unwrap(), false).unwrap()
}

fn evaluate(
    document: &Document,
    node: Node,
    expression: &str,
    bindings: &Bindings,
) -> Result<Value> {
    Query::new(expression)?.evaluate(document, node, bindings)
}

/// Why Jaxen's case is not one of XPath 1.0, if it is not. Then it must be refused.
fn jaxen_departure(expression: &str) -> Option<&'static str> {
    let own = [
        "document(",
        "evaluate(",
        "upper-case(",
        "lower-case(",
        "ends-with(",
    ];
    if own.iter().any(|name| expression.contains(name)) {
        return Some("section 4: the core library has no such function");
    }
    expression
        .contains("$artist")
        .then_some("section 3.1: a variable that is not bound is an error")
}

struct Jaxen<'a> {
    suite: &'a Document,
    document: Document,
    bindings: Bindings,
    passed: usize,
    failures: Vec<String>,
}

impl Jaxen<'_> {
    /// Runs a `context`, a `test` or a `valueOf`, and those in it.
    fn run(&mut self, case: Node, node: Node) {
        let suite = self.suite;
        let Some(expression) = suite.attribute(case, "select") else {
            return;
        };
        for (name, value) in suite.tag_items(case) {
            match name.split_once(':') {
                Some(("xmlns", prefix)) => {
                    drop(self.bindings.namespaces.insert(prefix.into(), value.into()))
                }
                Some(("var", name)) => drop(
                    self.bindings
                        .variables
                        .insert(name.into(), Value::String(value.into())),
                ),
                _ => {}
            }
        }
        let is_text = suite.name(case) == "valueOf";
        let asked = if is_text {
            format!("string({expression})")
        } else {
            expression.into()
        };
        let outcome = evaluate(&self.document, node, &asked, &self.bindings);
        let must_fail = suite.attribute(case, "exception") == Some("true")
            || jaxen_departure(expression).is_some();
        let count = suite
            .attribute(case, "count")
            .map(|count| count.parse().unwrap());
        let passes = match &outcome {
            Err(_) => must_fail,
            Ok(_) if must_fail => false,
            Ok(Value::String(text)) if is_text => *text == suite.text(case),
            Ok(Value::Nodes(nodes)) => count.is_none_or(|count: usize| count == nodes.len()),
            Ok(_) => count.is_none_or(|count| count == 1),
        };
        match passes {
            true => self.passed += 1,
            false => self.failures.push(format!(
                "{expression}: {outcome:?}, not {count:?} {}",
                suite.text(case)
            )),
        }
        if let Ok(Value::Nodes(nodes)) = outcome {
            for node in nodes {
                suite.children(case).for_each(|inner| self.run(inner, node));
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared/xpath"]
fn every_case_of_jaxen_passes_or_is_not_xpath_1() {
    let folder = shared().join("xpath/jaxen");
    let (suite, mut passed, mut failures) = (load(&folder.join("tests.xml")), 0, Vec::new());
    for group in suite.children(suite.root()) {
        let Some(url) = suite.attribute(group, "url") else {
            continue;
        };
        let mut jaxen = Jaxen {
            suite: &suite,
            document: load(&folder.join(url)),
            bindings: Bindings::default(),
            passed: 0,
            failures: Vec::new(),
        };
        suite
            .children(group)
            .for_each(|context| jaxen.run(context, Document::TOP));
        passed += jaxen.passed;
        failures.append(&mut jaxen.failures);
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(passed > 300, "{passed}");
}

/// Why libxml2's result is not the standard's, if it is not, and what is.
fn libxml2_departure(expression: &str) -> Option<(&'static str, &'static str)> {
    let digit_then_e = |pair: &[u8]| pair[0].is_ascii_digit() && pair[1] == b'e';
    if !expression.contains(['\'', '"']) && expression.as_bytes().windows(2).any(digit_then_e) {
        return Some(("section 3.7: a Number has no exponent", "an error"));
    }
    let printed = match expression {
        "string(12345678901234567890)" => r#"String("12345678901234567000")"#,
        "string(-12345678901234567890)" => r#"String("-12345678901234567000")"#,
        _ => return None,
    };
    Some((
        "section 4.2: an integer is printed in decimal form",
        printed,
    ))
}

/// Whether a value is what libxml2 printed. It prints six digits, and the start of a text.
fn is_printed(document: &Document, value: &Result<Value>, printed: &str) -> bool {
    let after = |start: &str| {
        printed
            .strip_prefix(start)
            .map(|rest| rest.trim_end_matches('\n'))
    };
    match value {
        Err(_) => printed.contains("Object is empty (NULL)"),
        Ok(Value::Boolean(truth)) => after("Object is a Boolean : ") == Some(&truth.to_string()),
        Ok(Value::String(text)) => after("Object is a string : ") == Some(&start_of(text)),
        Ok(Value::Number(ours)) => after("Object is a number : ").is_some_and(|digits| {
            let theirs: f64 = digits.parse().unwrap();
            *ours == theirs
                || (ours.is_nan() && theirs.is_nan())
                || (ours / theirs - 1.0).abs() < 1e-5
        }),
        Ok(Value::Nodes(nodes)) => {
            let mut theirs: Vec<String> = Vec::new();
            for line in printed.lines().skip(2) {
                let item = line.trim_start_matches(|c: char| c.is_ascii_digit());
                match theirs.last_mut() {
                    _ if item.len() < line.len() => {
                        theirs.push(item.trim().replace("CDATA_SECTION", "TEXT"))
                    }
                    Some(last) if last == "TEXT" || last == "COMMENT" => *last += line.trim_start(),
                    _ => {}
                }
            }
            let mut ours: Vec<_> = nodes.iter().map(|&node| describe(document, node)).collect();
            // Section 5: the order of namespace nodes depends on the implementation.
            if ours.iter().all(|line| line.starts_with("namespace")) {
                ours.sort();
                theirs.sort();
            }
            printed.starts_with("Object is a Node Set") && ours == theirs
        }
    }
}

fn start_of(text: &str) -> String {
    let shown = |byte: u8| match byte {
        b'\t' | b'\n' | b'\r' => " ".into(),
        0x80.. => format!("#{byte:X}"),
        _ => char::from(byte).to_string(),
    };
    text.bytes().take(40).map(shown).collect::<String>() + if text.len() >= 40 { "..." } else { "" }
}

fn describe(document: &Document, node: Node) -> String {
    let (name, text) = (document.name(node), document.text(node));
    match document.kind(node) {
        Kind::Document => "/".into(),
        Kind::Element => format!("ELEMENT {}", start_of(name)),
        Kind::Attribute => format!("ATTRIBUTE {}", document.local_name(node)),
        Kind::Text => format!("TEXTcontent={}", start_of(&text)),
        Kind::Comment => format!("COMMENTcontent={}", start_of(&text)),
        Kind::Instruction => format!("PI {name}"),
        Kind::Namespace => format!("namespace {name} href={text}"),
    }
}

#[test]
#[ignore = "needs ../shared/xpath"]
fn every_case_of_libxml2_passes_or_departs_from_the_standard() {
    let (folder, mut passed, mut failures) = (shared().join("xpath/libxml2"), 0, Vec::new());
    let documents = files(&folder.join("test/docs"));
    for results in files(&folder.join("result")) {
        let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        let is_its = |path: &&std::path::PathBuf| {
            results.parent().unwrap().ends_with("tests") && name(&results).starts_with(&name(path))
        };
        let document = documents.iter().find(is_its).map(|path| load(path));
        let document = document.unwrap_or_else(|| Document::parse(b"<a/>", false).unwrap());
        let text = fs::read_to_string(&results).unwrap();
        for case in text
            .split("\n========================\nExpression: ")
            .skip(1)
        {
            let (expression, printed) = case.split_once('\n').unwrap();
            let value = evaluate(&document, document.root(), expression, &Bindings::default());
            let passes = match (libxml2_departure(expression), &value) {
                (None, _) => is_printed(&document, &value, printed),
                (Some((_, expected)), Err(_)) => expected == "an error",
                (Some((_, expected)), Ok(value)) => expected == format!("{value:?}"),
            };
            match passes {
                true => passed += 1,
                false => failures.push(format!("{expression}: {value:?}, not {printed}")),
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(passed > 300, "{passed}");
}
