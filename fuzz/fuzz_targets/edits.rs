//! The tree: the edits that the input chooses agree with a model, and always give well-formed output.
//! An input that looks like a document is parsed and written back instead.

#![no_main]
#![allow(dead_code)]

#[path = "../../lxp/dom/tests/dom/choices.rs"]
mod choices;
#[path = "../../lxp/dom/tests/dom/editing.rs"]
mod editing;
#[path = "../../lxp/dom/tests/dom/model.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.starts_with(b"<") {
        model::check_round_trip(&model::padded(input));
    } else {
        editing::check_edits(&input[..input.len().min(300)]);
    }
});
