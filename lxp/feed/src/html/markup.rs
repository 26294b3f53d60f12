//! Tells markup from text that only mentions it, and removes it from a line.

use std::collections::HashSet;

use super::elements;
use super::references::unescape;
use super::tags::{Kind, Tag, tags};

/// Whether text of unknown kind has tags that are meant as tags, unlike "the `<div>` element".
pub(crate) fn has_markup(text: &str) -> bool {
    tags(text).any(|tag| {
        let is_sure = tag.kind != Kind::Start || tag.is("br") || has_attributes(&tag, text);
        is_sure && elements::is_known(tag.name)
    })
}

/// What a reader would see of HTML. A tag that is neither HTML's nor closed is text, as in `Vec<T>`.
pub(crate) fn without_markup(html: &str) -> String {
    let closed = names(html, Kind::End);
    strip(html, |tag| {
        tag.kind == Kind::Comment
            || elements::is_known(tag.name)
            || closed.contains(&tag.name.to_ascii_lowercase())
    })
}

/// A line of unknown kind, less the tags that format it. Those that it talks about stay.
pub(crate) fn without_formatting(text: &str) -> String {
    let (opened, closed) = (names(text, Kind::Start), names(text, Kind::End));
    let is_paired = |tag: &Tag| {
        let name = tag.name.to_ascii_lowercase();
        opened.contains(&name) && closed.contains(&name)
    };
    let breaks = tags(text).filter(|tag| tag.is("br")).count();
    let is_sure = |tag: &Tag| match tag.kind {
        _ if !elements::is_known(tag.name) || elements::is_widget(tag.name) => false,
        Kind::Hidden => true,
        _ if is_paired(tag) || tag.is("img") && tag.attribute("src").is_some() => true,
        _ if tag.is("br") => breaks > 1 || !tag.rest.is_empty() || !is_word(tag, text),
        _ => (tag.kind == Kind::End || has_attributes(tag, text)) && !is_word(tag, text),
    };
    let is_html = tags(text).any(|tag| is_sure(&tag));
    strip(text, |tag| {
        let is_likely = || match elements::is_known(tag.name) {
            true => tag.is("br") || !elements::is_widget(tag.name) && !is_word(tag, text),
            false => tag.kind == Kind::Comment || is_paired(tag),
        };
        is_html && (is_sure(tag) || is_likely())
    })
}

fn has_attributes(tag: &Tag, text: &str) -> bool {
    text[tag.rest.clone()].contains(['=', '/'])
}

/// Whether the tag stands in the sentence as a word does.
fn is_word(tag: &Tag, text: &str) -> bool {
    let (before, after) = (&text[..tag.span.start], &text[tag.span.end..]);
    let starts = before.is_empty() || before.ends_with([' ', '(', '"', '\'', '`', '“', '‘']);
    let ends = after.is_empty() || after.starts_with(|c| " )\"'`”’,.:;?!".contains(c));
    starts && ends || before.ends_with("<code>") && after.starts_with("</code>")
}

fn names(html: &str, kind: Kind) -> HashSet<String> {
    let tags = tags(html).filter(|tag| tag.kind == kind);
    tags.map(|tag| tag.name.to_ascii_lowercase()).collect()
}

/// Removes these tags, and leaves a line feed for each that parts words.
fn strip(html: &str, is_markup: impl Fn(&Tag) -> bool) -> String {
    let (mut text, mut from) = (String::new(), 0);
    let append = |text: &mut String, piece: &str| {
        // The spaces on both sides of a tag are one.
        let piece = match text.ends_with(' ') {
            true => piece.trim_start_matches(' '),
            false => piece,
        };
        text.push_str(&unescape(piece));
    };
    for tag in tags(html).filter(is_markup) {
        append(&mut text, &html[from..tag.span.start]);
        if elements::is_block(tag.name) {
            text.push('\n');
        }
        from = tag.span.end;
    }
    append(&mut text, &html[from..]);
    text
}
