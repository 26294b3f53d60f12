//! The feed reader, through its public interface.

mod damage;
mod dates;
mod details;
mod fields;
mod formats;
mod invariants;
mod json;
mod keys;
mod opml;
mod pages;
mod podcasts;
mod refusals;
mod safety;
mod sanitize;
mod saved;
mod text;

use perilune_feed::{Entry, Feed, HtmlBase, Reader};

fn read(document: &str) -> Feed {
    invariants::read_in_any_chunks(document.as_bytes(), &[1], true).expect(document)
}

/// Reads a feed that came from `https://e.org/a/feed`.
fn fetched(document: &str, base: HtmlBase) -> Feed {
    let mut reader = Reader::new();
    reader.set_url("https://e.org/a/feed");
    reader.set_html_base(base);
    reader.feed(document.as_bytes()).expect(document);
    reader.finish().expect(document)
}

/// Values on one line, with `-` for each that is missing.
fn row<const N: usize>(values: [Option<String>; N]) -> String {
    values.map(|value| value.unwrap_or("-".into())).join(" ")
}

/// Rows with commas between them, unless there are none.
fn rows(rows: impl IntoIterator<Item = String>) -> Option<String> {
    rows.into_iter()
        .reduce(|all, next| format!("{all}, {next}"))
}

/// An RSS feed, with the usual prefixes declared.
fn rss(channel: &str) -> Feed {
    read(&format!(
        "<rss version='2.0' xmlns:atom='http://www.w3.org/2005/Atom' \
         xmlns:dc='http://purl.org/dc/elements/1.1/' xmlns:dcterms='http://purl.org/dc/terms/' \
         xmlns:content='http://purl.org/rss/1.0/modules/content/' \
         xmlns:itunes='http://www.itunes.com/dtds/podcast-1.0.dtd' \
         xmlns:podcast='https://podcastindex.org/namespace/1.0' \
         xmlns:psc='http://podlove.org/simple-chapters' xmlns:x='urn:x' \
         xmlns:sy='http://purl.org/rss/1.0/modules/syndication/' \
         xmlns:media='http://search.yahoo.com/mrss/'><channel>{channel}</channel></rss>"
    ))
}

fn atom(feed: &str) -> Feed {
    read(&format!(
        "<feed xmlns='http://www.w3.org/2005/Atom'>{feed}</feed>"
    ))
}

fn only_entry(feed: Feed) -> Entry {
    let [entry] = feed.entries.try_into().expect("one entry");
    entry
}

fn item(fields: &str) -> Entry {
    only_entry(rss(&format!("<item>{fields}</item>")))
}

fn entry(fields: &str) -> Entry {
    only_entry(atom(&format!("<entry>{fields}</entry>")))
}

/// Checks every row, where "" stands for no value, and reports all that fail.
#[track_caller]
fn check(rows: &[(&str, &str)], value: impl Fn(&str) -> Option<String>) {
    let mut failures = String::new();
    for &(input, expected) in rows {
        let got = value(input);
        if got.as_deref() != Some(expected).filter(|expected| !expected.is_empty()) {
            failures += &format!("\n{input}\n  expected {expected:?}, got {got:?}");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
