//! Input that gives no feed is refused with its cause.

use crate::invariants::read_in_any_chunks;

#[test]
fn the_message_names_the_cause_with_and_without_recovery() {
    let rows: &[(&[u8], &str)] = &[
        (b"", "empty"),
        (b"\xEF\xBB\xBF \r\n", "empty"),
        (b"\xFF\xFE\n\0", "empty"),
        (
            b"<!doctype html><html lang=en><title>404</title>",
            "an HTML page",
        ),
        (b"<!DOCTYPE html>\n<meta charset=utf-8>", "an HTML page"),
        (
            b"<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'/>",
            "an HTML page",
        ),
        (b"<H1>Not Found</H1>", "an HTML page"),
        (b"<p>Write <rss></rss> or <feed/>.</p>", "an HTML page"),
        (
            b"<tv><channel/><entry/></tv>",
            "XML with the root element <tv>",
        ),
        (
            b"{\"total\": 1, \"items\": [{}]}",
            "JSON, but not a JSON Feed",
        ),
        (b"\x28\xB5\x2F\xFD\x04", "zstd data"),
        (b"PK\x03\x04<rss/>", "zip data"),
        (b"%PDF-1.7", "a PDF document"),
        (b"\xFF\xD8\xFF\xE0", "a JPEG image"),
        (b"{\n \"contents\": \"<rss><channel/></rss>\"}", "JSON"),
        (b"\xEF\xBB\xBF[ {} ]", "JSON"),
        (b"\xFF\xFE{\0}\0", "JSON"),
        (b"[12, 3]", "JSON"),
        (b"&lt;rss&gt;&lt;/rss&gt;", "XML that was escaped"),
        (b"<!-- no feed today -->", "not XML"),
        (b"<opml version='2.0'/>", "OPML"),
        (
            b"<urlset xmlns='urn:x'/>",
            "XML with the root element <urlset>",
        ),
        (
            b"<feed xmlns='urn:cattle'/>",
            "XML with the root element <feed>",
        ),
        (
            b"<RDF><Description/></RDF>",
            "XML with the root element <RDF>",
        ),
    ];
    for &(input, cause) in rows {
        for recover in [true, false] {
            let message = read_in_any_chunks(input, &[1], recover)
                .unwrap_err()
                .to_string();
            let expected = format!("not a feed: the input is {cause}");
            assert!(
                message.starts_with(&expected),
                "{}: {message}",
                input.escape_ascii()
            );
        }
    }
}

#[test]
fn without_recovery_a_fault_is_reported_with_its_place() {
    let error = read_in_any_chunks(b"<rss>\n<title>a & b</title></rss>", &[1], false).unwrap_err();
    assert_eq!(
        error.to_string(),
        "not well-formed (invalid token) at line 2, column 11"
    );
}

#[test]
fn a_refusal_comes_early_and_stays() {
    let mut reader = perilune_feed::Reader::new();
    let error = reader.feed(b"<opml><head><title>Ponds").unwrap_err();
    assert_eq!(reader.feed(b"<rss/>"), Err(error.clone()));
    assert_eq!(reader.finish(), Err(error));
}

#[test]
fn the_search_for_a_feed_in_another_document_ends() {
    let mut reader = perilune_feed::Reader::new();
    let page = format!("<html>{}", "<p/>".repeat(10_001));
    assert_eq!(
        reader.feed(page.as_bytes()),
        Err(perilune_feed::Error::Html)
    );
}
