//! JSON Feed.

use perilune_feed::{Entry, Error, Feed, Format, Reader};

use crate::invariants::{self, read_in_any_chunks};
use crate::{check, only_entry, read, row, rows};

fn feed(members: &str) -> Feed {
    read(&format!(
        r#"{{"version": "https:\/\/jsonfeed.org\/version\/1.1", {members}}}"#
    ))
}

fn item(members: &str) -> Entry {
    only_entry(feed(&format!(r#""items": [{{"id": "1", {members}}}]"#)))
}

const WHOLE: &str = r#""title": "A <b>", "description": "B\nC", "language": "en", "favicon": "f", "icon": "i",
    "home_page_url": "h", "feed_url": "s", "next_url": "n", "_extension": [[{"title": "x"}]],
    "hubs": [{"type": "rssCloud", "url": "c"}, {"type": "WebSub", "url": "w"}],
    "author": {"name": "Old"}, "authors": [{"name": "Jo", "url": "mailto:jo@e.org"}],
    "items": [{"id": 12345678901234567890123, "url": "u", "external_url": "x", "title": "t",
      "summary": "a < b", "content_text": "x", "content_html": "<p>c</p>", "banner_image": "b",
      "date_published": "1970-01-01T01:01:00+01:00", "date_modified": "1970-01-02", "tags": ["a", "a"],
      "attachments": [{"url": "m", "mime_type": "audio/ogg", "size_in_bytes": 5, "duration_in_seconds": 9.6}]}]"#;

#[test]
fn it_has_the_shape_of_any_feed() {
    let it = feed(WHOLE);
    assert_eq!(
        (it.format, it.warnings.len(), it.links.len()),
        (Format::Json, 0, 4)
    );
    let entry = only_entry(it.clone());
    assert_eq!(entry.authors, it.authors);
    let jo = it.authors[0].clone();
    assert_eq!(
        row([
            it.title,
            it.description,
            it.language,
            it.image,
            it.link,
            it.id,
            it.self_url,
            it.next,
            it.hub
        ]),
        "A <b> B C en i h s s n w"
    );
    assert_eq!(
        row([jo.name, jo.email, jo.url]),
        "Jo jo@e.org mailto:jo@e.org"
    );
    assert_eq!(
        row([
            entry.id,
            entry.link,
            entry.title,
            entry.summary,
            entry.content,
            entry.image
        ]),
        "12345678901234567890123 u t a &lt; b <p>c</p> b"
    );
    assert_eq!((entry.published, entry.updated), (Some(60), Some(86400)));
    assert_eq!(
        (&entry.links[1].url[..], &entry.links[1].rel[..]),
        ("x", "related")
    );
    assert_eq!(
        (entry.categories, entry.tags.len()),
        (vec!["a".to_owned()], 1)
    );
    assert_eq!(
        (entry.enclosures[0].length, entry.podcast.unwrap().duration),
        (Some(5), Some(10))
    );
}

#[test]
fn text_becomes_html_with_its_lines_and_no_forbidden_character() {
    let cases = [
        (
            r#""content_text": "a & <b>\r\nc""#,
            "a &amp; &lt;b&gt;<br>c",
        ),
        (
            r#""content_html": " ", "content_text": "a\u0000\u001b""#,
            "a",
        ),
        (r#""content_html": "\ud83d\udc38 cut \ud83d""#, "🐸 cut"),
    ];
    check(&cases, |members| item(members).content);
    assert_eq!(
        item(r#""author": {"name": "Al"}"#).authors[0]
            .name
            .as_deref(),
        Some("Al")
    );
}

#[test]
fn a_wrong_type_costs_only_its_value_and_gives_a_warning() {
    let cases = [
        (
            r#""title": {}, "items": [{"id": "1"}]"#,
            r#"1 entries, "title" is not a string, and was left out"#,
        ),
        (
            r#""title": 5, "items": []"#,
            r#"0 entries, "title" is a number, and was read as a string"#,
        ),
        (r#""title": null, "items": [null]"#, "0 entries"),
        (
            r#""items": 7"#,
            r#"0 entries, "items" is not a list, and was left out"#,
        ),
        (
            r#""items": {"id": "1"}"#,
            r#"1 entries, "items" is not a list, and was read as one item"#,
        ),
        (
            r#""items": [true, {"id": "1"}]"#,
            r#"1 entries, "items" is not an object, and was left out"#,
        ),
        (
            r#""items": [{"title": "t"}]"#,
            r#"1 entries, item without an "id" was kept"#,
        ),
        (
            r#""author": "Jo", "items": []"#,
            r#"0 entries, "author" is a string, and was read as a name"#,
        ),
        (r#""title": "t""#, r#"0 entries, feed has no "items""#),
        (
            r#""items": [{"id": "1", "attachments": [{"url": "a", "size_in_bytes": "big"}]}]"#,
            r#"1 entries, "size_in_bytes" is not a number, and was left out"#,
        ),
    ];
    check(&cases, |members| {
        let feed = feed(members);
        let warnings = feed.warnings.into_iter().map(|warning| warning.message);
        rows(
            [format!("{} entries", feed.entries.len())]
                .into_iter()
                .chain(warnings),
        )
    });
}

#[test]
fn warnings_have_their_places_in_order() {
    let items = "\n{\"id\": \"é\", \"date_published\": \"soon\", \"url\": []},".repeat(200);
    let warnings = feed(&format!("\"items\": [{items} null]")).warnings;
    let places = warnings
        .iter()
        .map(|it| (it.position.line, it.position.column));
    assert_eq!(
        places.take(3).collect::<Vec<_>>(),
        [(2, 31), (2, 46), (3, 31)]
    );
    assert_eq!(warnings.len(), 100);
}

#[test]
fn invalid_json_is_refused_with_its_place() {
    let cases: [(&[u8], bool, &str); 3] = [
        (
            b"{\"items\": [\n{},]}",
            true,
            "JSON is not well-formed at line 2, column 4",
        ),
        (
            b"{\"items\": [",
            true,
            "JSON is cut off at line 1, column 11",
        ),
        (
            b"{\"title\": \"\xE9\"}",
            false,
            "JSON is not valid in its encoding at line 1",
        ),
    ];
    for (document, recover, expected) in cases {
        let message = read_in_any_chunks(document, &[1], recover)
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn depth_needs_no_stack_and_size_has_a_limit() {
    let deep = "[".repeat(20_000) + &"]".repeat(20_000);
    assert_eq!(
        feed(&format!("\"items\": [], \"title\": {deep}"))
            .warnings
            .len(),
        1
    );
    let mut parser = perilune_xml::Parser::new();
    parser.limits_mut().token = 20;
    let error = Reader::with_parser(parser).feed(br#"{"items": [1, 2, 3, 4, 5, 6, 7"#);
    assert!(matches!(error, Err(Error::Xml(it)) if it.kind == perilune_xml::ErrorKind::TokenLimit));
}

#[test]
fn any_value_in_any_place_gives_a_tidy_feed() {
    let whole: serde_json::Value = serde_json::from_str(&format!("{{{WHOLE}}}")).unwrap();
    let values = [
        "null",
        "true",
        "-1e99",
        "\" \"",
        "\"\\u0007\\t<\"",
        "[]",
        "[[1]]",
        "{}",
        "{\"url\": 1}",
    ];
    let mut pointers = vec![String::new()];
    while let Some(pointer) = pointers.pop() {
        let keys: Vec<String> = match whole.pointer(&pointer).unwrap() {
            serde_json::Value::Object(members) => members.keys().cloned().collect(),
            serde_json::Value::Array(_) => vec!["0".into()],
            _ => Vec::new(),
        };
        pointers.extend(keys.iter().map(|key| format!("{pointer}/{key}")));
        for value in values {
            let mut changed = whole.clone();
            *changed.pointer_mut(&pointer).unwrap() = value.parse().unwrap();
            invariants::check(changed.to_string().as_bytes(), &[99]);
        }
    }
}
