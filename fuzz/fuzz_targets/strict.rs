//! The strict parser: any split agrees with the whole, and the fast path with the careful one.
//! Debug assertions, which cargo-fuzz turns on, compare each vector scan with the scalar one.

#![no_main]
#![allow(dead_code)]

#[path = "../../lxp/xml/tests/xml/invariants.rs"]
mod invariants;
#[path = "../../lxp/xml/tests/xml/trace.rs"]
mod trace;

libfuzzer_sys::fuzz_target!(|document: &[u8]| {
    invariants::check_strict(document, &invariants::chunk_sizes_from(document));
});
