//! Recovery: it ends, balances its events, and changes nothing in well-formed input.

#![no_main]
#![allow(dead_code)]

#[path = "../../lxp/xml/tests/xml/invariants.rs"]
mod invariants;
#[path = "../../lxp/xml/tests/xml/trace.rs"]
mod trace;

libfuzzer_sys::fuzz_target!(|document: &[u8]| {
    invariants::check_recovery(document, &invariants::chunk_sizes_from(document));
});
