//! Feeds and dates in recovery: any input gives a tidy feed or a refusal, the same in any chunks.

#![no_main]

#[path = "../../lxp/feed/tests/feed/invariants.rs"]
mod invariants;

/// Where the input is put, so that the fuzzer need not find the way to each field by itself.
const PLACES: [(&str, &str); 6] = [
    ("", ""),
    ("<rss><channel><item>", ""),
    ("<feed xml:base='http://e.org/a/b'><entry>", ""),
    ("<rss><item><pubDate>", "</pubDate></item></rss>"),
    ("<rss><item><author><![CDATA[", "]]></author></item></rss>"),
    ("<rss xml:base='a'><item><itunes:summary><![CDATA[", ""),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [place, size, rest @ ..] = input {
        let (before, after) = PLACES[usize::from(*place) % PLACES.len()];
        let document = [before.as_bytes(), rest, after.as_bytes()].concat();
        invariants::check(&document, &[usize::from(*size) + 1, 1]);
    }
});
