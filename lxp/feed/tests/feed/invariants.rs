//! What holds for any input. The fuzz target shares this file.

use std::fmt::Debug;

use perilune_feed::{Error, Feed, Link, Person, Reader, Subscriptions, Tag};
use perilune_xml::Parser;

use crate::safety;

fn read<T>(mut reader: Reader<T>, document: &[u8], sizes: &[usize]) -> Result<T, Error> {
    let mut rest = document;
    for &size in sizes.iter().cycle() {
        let chunk;
        (chunk, rest) = rest.split_at(size.min(rest.len()));
        reader.feed(chunk)?;
        if rest.is_empty() {
            break;
        }
    }
    reader.finish()
}

/// Reads the document whole and in chunks of these sizes, which must give the same.
fn read_twice<T: Debug + PartialEq>(
    reader: fn(Parser) -> Reader<T>,
    document: &[u8],
    sizes: &[usize],
    recover: bool,
) -> Result<T, Error> {
    let [whole, cut] = [&[usize::MAX], sizes].map(|sizes| {
        let mut parser = Parser::new();
        parser.set_recover(recover);
        read(reader(parser), document, sizes)
    });
    // Damage to gzip shows at its end, and what it unpacks to may be refused before that.
    if !(matches!(whole, Err(Error::Gzip(_))) && cut.is_err()) {
        assert_eq!(whole, cut, "{}", document.escape_ascii());
    }
    whole
}

pub fn read_in_any_chunks(document: &[u8], sizes: &[usize], recover: bool) -> Result<Feed, Error> {
    read_twice(Reader::with_parser, document, sizes, recover)
}

pub fn list_in_any_chunks(document: &[u8], sizes: &[usize]) -> Result<Subscriptions, Error> {
    read_twice(Reader::subscriptions_with_parser, document, sizes, true)
}

/// Whatever the damage, a feed is tidy, and safe once it is sanitized. Recovery changes nothing in a
/// well-formed one.
pub fn check(document: &[u8], sizes: &[usize]) {
    let recovered = read_in_any_chunks(document, sizes, true);
    if let Ok(strict) = read_in_any_chunks(document, sizes, false) {
        // Under a DTD that was not read, recovery warns of HTML's entities. UTF-16 and gzip hide the DTD.
        let has_dtd = document.windows(8).any(|bytes| bytes == b"!DOCTYPE");
        assert!(has_dtd || document.contains(&0) || recovered == Ok(strict));
    }
    if let Ok(mut feed) = recovered {
        check_feed(&feed);
        feed.sanitize();
        check_feed(&feed);
        safety::check_feed(&feed);
    }
}

/// Any list that was read can be written, and is then read as it was, with its folders together.
pub fn check_list(document: &[u8], sizes: &[usize]) {
    let Ok(list) = list_in_any_chunks(document, sizes) else {
        return;
    };
    for feed in &list.feeds {
        check_text(&feed.url);
        let lines = feed.title.iter().chain(&feed.description);
        lines.chain(&feed.folders).for_each(|it| check_line(it));
    }
    let again = list_in_any_chunks(list.to_opml().unwrap().as_bytes(), sizes).unwrap();
    assert_eq!((&again.title, again.warnings.len()), (&list.title, 0));
    let [old, new] = [&list, &again].map(|list| {
        let feeds = list.feeds.iter();
        let mut feeds: Vec<_> = feeds.map(|it| (&it.folders, &it.description)).collect();
        feeds.sort();
        feeds
    });
    assert_eq!(old, new);
}

/// Any HTML gives text that is fit for a terminal, and feeds whose URLs are safe.
pub fn check_page(html: &str) {
    let text = perilune_feed::plain_text(html);
    assert!(
        !text.contains(|c: char| c.is_control() && c != '\n'),
        "{text:?}"
    );
    assert!(
        !text.contains(" \n") && !text.ends_with([' ', '\n']),
        "{text:?}"
    );
    for link in perilune_feed::discover(html, Some("https://e.org/a/b")) {
        safety::check_url(&link.url);
    }
}

fn check_feed(feed: &Feed) {
    assert!(feed.warnings.len() <= 100);
    let lines = [
        &feed.title,
        &feed.description,
        &feed.rights,
        &feed.generator,
    ];
    lines.into_iter().flatten().for_each(|it| check_line(it));
    let texts = [
        &feed.id,
        &feed.link,
        &feed.image,
        &feed.language,
        &feed.moved,
    ];
    texts.into_iter().flatten().for_each(|it| check_text(it));
    check_lists([&feed.authors, &feed.contributors], &feed.links, &feed.tags);
    for entry in &feed.entries {
        let lines = entry.title.iter().chain(&entry.rights);
        lines.chain(&entry.categories).for_each(|it| check_line(it));
        let urls = [&entry.link, &entry.image, &entry.comments];
        let texts = [
            &entry.id,
            &entry.summary,
            &entry.content,
            &entry.raw_published,
        ];
        (urls.into_iter().chain(texts).flatten())
            .chain(entry.enclosures.iter().map(|file| &file.url))
            .for_each(|text| check_text(text));
        assert!(
            entry
                .id
                .as_ref()
                .map_or(entry.key.len() == 32, |id| *id == entry.key)
        );
        check_lists(
            [&entry.authors, &entry.contributors],
            &entry.links,
            &entry.tags,
        );
    }
}

fn check_lists(persons: [&Vec<Person>; 2], links: &[Link], tags: &[Tag]) {
    for person in persons.into_iter().flatten() {
        assert!(person.name.is_some() || person.email.is_some());
        person.name.iter().for_each(|name| check_line(name));
    }
    for link in links {
        [&link.url, &link.rel]
            .into_iter()
            .for_each(|it| check_text(it));
    }
    tags.iter().for_each(|tag| check_line(&tag.term));
}

fn check_text(text: &str) {
    assert!(
        !text.is_empty() && text.chars().all(perilune_xml::is_char),
        "{text:?}"
    );
}

fn check_line(text: &str) {
    check_text(text);
    assert!(
        text == text.trim() && !text.contains(['\n', '\r', '\t']),
        "{text:?}"
    );
}
