//! Expressions: any text is compiled or refused, and every way to evaluate one agrees. The input is
//! tried as it is, and as the choices for a document and an expression.

#![no_main]
#![allow(dead_code)]

#[path = "../../lxp/dom/tests/dom/choices.rs"]
mod choices;
#[path = "../../lxp/dom/tests/dom/expressions.rs"]
mod expressions;

use expressions::{Writer, check_expression};

const DOCUMENT: &str = "<r xmlns:p='urn:p'><a x='1'>2<p:a/></a><!--c--></r>";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    // Each level of predicates can multiply the time by the number of nodes.
    if text.matches('[').count() < 6 {
        check_expression(DOCUMENT, &text);
    } else {
        drop(perilune_dom::Query::new(&text));
    }
    let (start, rest) = input.split_at(input.len().min(40));
    let choices = &mut choices::Choices(rest);
    let expression = Writer::new(choices, &["a", "b", "p:a", "x"], true).any();
    assert!(check_expression(
        &choices::Choices(start).document(),
        &expression
    ));
});
