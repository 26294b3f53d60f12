//! Feeds, JSON Feed, OPML, pages and gzip: any input gives a tidy result or a refusal, the same in any
//! chunks, and nothing that can run a script survives `sanitize`.

#![no_main]

#[path = "../../lxp/feed/tests/feed/invariants.rs"]
mod invariants;
#[path = "../../lxp/feed/tests/feed/safety.rs"]
mod safety;

use std::io::Write;

/// Where the input is put, so that the fuzzer need not find the way to each field by itself.
const PLACES: [(&str, &str); 13] = [
    ("", ""),
    ("<rss><channel><item>", ""),
    ("<feed xml:base='http://e.org/a/b'><entry>", ""),
    ("<rss><item><pubDate>", "</pubDate></item></rss>"),
    ("<rss><item><author><![CDATA[", "]]></author></item></rss>"),
    ("<rss xml:base='a'><item><itunes:summary><![CDATA[", ""),
    ("<rss><item><description><![CDATA[", ""),
    ("<rss><item><title><![CDATA[", ""),
    ("<rss><item><itunes:duration>", ""),
    ("<html><body>", ""),
    ("<opml><body>", ""),
    (r#"{"version": "jsonfeed.org", "#, "}"),
    (r#"{"version": "jsonfeed.org", "items": [{"#, "}]}"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (place, size, rest) = match input {
        // A seed is a whole document, and none of its bytes chooses a place.
        [b'<' | b'{', .., size] => (&0, size, input),
        [place, size, rest @ ..] => (place, size, rest),
        _ => return,
    };
    // Entities in entities grow to megabytes, which takes seconds. The engine's targets have those.
    if rest.windows(7).filter(|bytes| *bytes == b"!ENTITY").count() > 1 {
        return;
    }
    let (before, after) = PLACES[usize::from(*place) % PLACES.len()];
    let mut document = [before.as_bytes(), rest, after.as_bytes()].concat();
    let sizes = [usize::from(*size) + 1, 1];
    if *place >= 0xF0 {
        document = pack(&document, *size);
    }
    match before {
        "" | "<html><body>" => {
            invariants::check(&document, &sizes);
            invariants::check_list(&document, &sizes);
            invariants::check_page(&String::from_utf8_lossy(rest));
        }
        "<opml><body>" => invariants::check_list(&document, &sizes),
        _ => invariants::check(&document, &sizes),
    }
});

/// The document as gzip, which by the choice of this byte is whole, cut or damaged.
fn pack(document: &[u8], choice: u8) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(document).unwrap();
    let mut packed = encoder.finish().unwrap();
    let at = packed.len() * usize::from(choice) / 256;
    match choice % 3 {
        0 => packed.truncate(at),
        1 => packed[at] ^= choice,
        _ => {}
    }
    packed
}
