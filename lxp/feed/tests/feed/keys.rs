//! The key of an entry. Users store it, so these values must never change.

use perilune_feed::HtmlBase;

use crate::{check, fetched, item, read};

/// The hashes were computed apart from this crate, by the definition of FNV-1a.
const KEYS: [(&str, &str); 6] = [
    ("<guid> a </guid><title>b</title>", "a"),
    (
        "<title>Water level</title><link>https://example.org/level</link>",
        "c11714b88a14338deff7bddbc2f42cf8",
    ),
    (
        "<link>1</link><title>Thé</title><pubDate>5 Mar 2024</pubDate>",
        "5da8e30068358e567db295c1c51491dd",
    ),
    (
        "<enclosure url='a.mp3'/><description>d</description>",
        "18057251990619cfe9da2d7cd8085eb8",
    ),
    (
        "<description>&lt;a href='x'>d</description>",
        "fdbee9ff6df577da571f43d659003a9e",
    ),
    ("", "66ad387c16757277b806e89d2e80f03d"),
];

#[test]
fn keys_have_their_released_values() {
    check(&KEYS, |fields| Some(item(fields).key));
}

#[test]
fn no_option_changes_a_key() {
    check(&KEYS, |fields| {
        let mut feed = fetched(
            &format!("<rss><item>{fields}</item></rss>"),
            HtmlBase::Entry,
        );
        feed.sanitize();
        Some(feed.entries.remove(0).key)
    });
}

#[test]
fn a_key_outlasts_an_edit_and_a_change_of_format() {
    let (fields, key) = KEYS[1];
    let edits = "<enclosure url='a'/><description>b</description><atom:updated>2024</atom:updated>";
    assert_eq!(item(&format!("{edits}{fields}")).key, key);
    let json =
        r#"{"title": "", "items": [{"title": "Water level", "url": "https://example.org/level"}]}"#;
    assert_eq!(read(json).entries[0].key, key);
}
