//! What holds for any input. The fuzz target shares this file.

use perilune_feed::{Error, Feed, Person, Reader};

fn read(document: &[u8], sizes: &[usize], recover: bool) -> Result<Feed, Error> {
    let mut parser = perilune_xml::Parser::new();
    parser.set_recover(recover);
    let (mut reader, mut rest) = (Reader::with_parser(parser), document);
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
pub fn read_in_any_chunks(document: &[u8], sizes: &[usize], recover: bool) -> Result<Feed, Error> {
    let whole = read(document, &[usize::MAX], recover);
    assert_eq!(
        whole,
        read(document, sizes, recover),
        "{}",
        document.escape_ascii()
    );
    whole
}

/// Whatever the damage, a feed is tidy, and recovery changes nothing in a well-formed one.
pub fn check(document: &[u8], sizes: &[usize]) {
    let recovered = read_in_any_chunks(document, sizes, true);
    if let Ok(strict) = read_in_any_chunks(document, sizes, false) {
        // Under a DTD that was not read, recovery warns of HTML's entities. UTF-16 hides the DTD.
        let has_dtd = document.windows(8).any(|bytes| bytes == b"!DOCTYPE");
        assert!(has_dtd || document.contains(&0) || recovered == Ok(strict));
    }
    let Ok(feed) = recovered else {
        return;
    };
    assert!(feed.warnings.len() <= 100);
    [&feed.title, &feed.description]
        .into_iter()
        .flatten()
        .for_each(|text| check_line(text));
    [&feed.link, &feed.image, &feed.language]
        .into_iter()
        .flatten()
        .for_each(|text| check_text(text));
    feed.authors.iter().for_each(check_person);
    for entry in &feed.entries {
        entry
            .title
            .iter()
            .chain(&entry.categories)
            .for_each(|text| check_line(text));
        let texts = [&entry.id, &entry.link, &entry.summary, &entry.content]
            .into_iter()
            .flatten();
        texts
            .chain(entry.enclosures.iter().map(|file| &file.url))
            .for_each(|text| check_text(text));
        entry.authors.iter().for_each(check_person);
    }
}

fn check_person(person: &Person) {
    assert!(person.name.is_some() || person.email.is_some());
    person.name.iter().for_each(|name| check_line(name));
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
