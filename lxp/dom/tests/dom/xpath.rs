//! XPath's own rules, and what a bad expression says.

use perilune_dom::{Bindings, Document, MOST_NESTING, Query, Value};

const DOCUMENT: &str = "<!DOCTYPE r [<!ATTLIST a k ID #IMPLIED>]><r xmlns:p='urn:p' xml:lang='en-GB'>\
    <a k='one' n='1'>x<![CDATA[y]]>z<b/></a><p:a xml:id='two' n='2'/><div n='3'><mod>4</mod></div></r>";

fn evaluate(expression: &str) -> String {
    let document = Document::parse(DOCUMENT.as_bytes(), false).unwrap();
    let mut bindings = Bindings::default();
    bindings.variables.insert("two".into(), Value::Number(2.0));
    match Query::new(expression)
        .and_then(|query| query.evaluate(&document, Document::TOP, &bindings))
    {
        Ok(Value::Nodes(nodes)) => nodes
            .iter()
            .map(|&n| document.name(n))
            .collect::<Vec<_>>()
            .join(" "),
        Ok(Value::String(text)) => text,
        Ok(Value::Number(number)) => number.to_string(),
        Ok(Value::Boolean(truth)) => truth.to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn expressions_have_the_values_that_the_standard_gives() {
    for (expression, expected) in [
        ("string(1 div 3)", "0.3333333333333333"),
        (
            "string(1000000 * 1000000 * 1000000 * 1000000)",
            "1000000000000000000000000",
        ),
        ("string(0.0000001)", "0.0000001"),
        (
            "concat(-0, 1 div 0, -1 div 0, 0 div 0)",
            "0Infinity-InfinityNaN",
        ),
        (
            "concat(number('1e3'), number('+1'), number('-'), number('.'), number(' -.5 '))",
            "NaNNaNNaNNaN-0.5",
        ),
        (
            "concat(round(2.5), round(-2.5), 1 div round(-0.2), round(0.49999999999999994))",
            "3-2-Infinity0",
        ),
        ("concat(5 mod -2, -5 mod 2, --'1')", "1-11"),
        (
            "concat(substring('12345', 1.5, 2.6), substring('12345', -42, 1 div 0))",
            "23412345",
        ),
        (
            "concat(substring('12345', 0 div 0), substring('12345', -1 div 0, 1 div 0))",
            "",
        ),
        (
            "concat(string-length('é日😀'), translate('aébc', 'éab', 'EA'))",
            "3AEc",
        ),
        ("3 > 2 > 1", "false"),
        (
            "//@n = 2 and //@n != 2 and not(//none = //none) and //none = false()",
            "true",
        ),
        ("//div/mod mod 3 * //div/@n div 3", "1"),
        ("concat(count(//a/text()), //a/text())", "1xyz"),
        ("id('two one none')", "a p:a"),
        ("//b[lang('EN')] | //a[lang('e')]", "b"),
        ("//a/@k/following::*", "b p:a div mod"),
        ("//div/@n/preceding::*", "a b p:a"),
        ("//b/namespace::*", "p xml"),
        ("//b/namespace::p/ancestor::*[2]", "a"),
        ("/r/*[$two]", "p:a"),
        (
            "//mod/ancestor::*[last()] | (//mod/ancestor::*)[last()]",
            "r div",
        ),
        ("/ r / child :: p:* [ 1 ]", "p:a"),
    ] {
        assert_eq!(evaluate(expression), expected, "{expression}");
    }
}

#[test]
fn a_bad_expression_says_where_and_what_was_expected() {
    for (expression, expected) in [
        ("", "1: an expression expected, got the end"),
        ("//a[", "5: an expression expected, got the end"),
        ("//a[1", "6: ']' expected, got the end"),
        ("a b", "3: an operator or the end expected, got 'b'"),
        (
            "a/",
            "3: a name, '*' or a test such as 'text()' expected, got the end",
        ),
        ("up::a", "1: an axis expected, got 'up'"),
        ("a['b]", "3: a closing ' expected for this string"),
        (
            "ends-with(a, b)",
            "1: a function of XPath 1.0 expected, got 'ends-with'",
        ),
        (
            "substring('a')",
            "1: 2 or 3 arguments expected for substring(), got 1",
        ),
        ("count(1)", "7: nodes expected, got a number"),
        ("a | $two", "5: nodes expected, got a number"),
        ("a[$none]", "3: a known variable expected, got '$none'"),
        ("//none:a", "3: a known prefix expected, got 'none'"),
        ("1e3", "2: an operator or the end expected, got 'e3'"),
    ] {
        assert_eq!(
            evaluate(expression),
            format!("bad XPath at position {expected}")
        );
    }
}

#[test]
fn nesting_has_a_limit_that_a_small_stack_can_hold_and_length_has_none() {
    let run = || {
        for (open, close) in [
            ("(", ")"),
            ("not(", ")"),
            ("self::*/self::*[", "]"),
            ("-(.|.)[1 or ", "][1]"),
        ] {
            let nested = |depth: usize| {
                format!("/r[{}1{}]", open.repeat(depth - 1), close.repeat(depth - 1))
            };
            assert!(
                !evaluate(&nested(MOST_NESTING)).starts_with("bad"),
                "{open}"
            );
            for depth in [MOST_NESTING + 1, 100_000] {
                assert!(
                    evaluate(&nested(depth)).ends_with("at most 64 levels of nesting expected")
                );
            }
        }
        assert_eq!(evaluate(&format!("0{}", " + 1".repeat(20_000))), "20000");
        assert_eq!(evaluate(&format!("{}1", "-".repeat(20_000))), "1");
        assert_eq!(
            evaluate(&format!("boolean(r{})", "/self::r[1]".repeat(20_000))),
            "true"
        );
        assert_eq!(evaluate(&format!("r{}", " | r".repeat(20_000))), "r");
    };
    std::thread::Builder::new()
        // That of a fiber in Tarantool.
        .stack_size(512 << 10)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap();
}
