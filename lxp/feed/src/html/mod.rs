//! The HTML that feeds carry: recognizing it, reducing it to text, and resolving its links.

pub(crate) mod elements;
mod references;
mod tags;

use std::collections::HashSet;

pub(crate) use references::{escape, quote, replace_c1, unescape};
use tags::{Attributes, Tag, tags};

use crate::url::{Bases, has_scheme};

/// Whether text of unknown kind has tags that are meant as tags, unlike "the `<div>` element".
pub(crate) fn has_markup(text: &str) -> bool {
    tags(text).any(|tag| {
        let is_sure = tag.is_end
            || tag.name.eq_ignore_ascii_case("br")
            || text[tag.attributes].contains(['=', '/']);
        is_sure && elements::is_known(tag.name)
    })
}

/// What a reader would see. A tag that is neither HTML's nor closed is text, as in `Vec<T>`.
pub(crate) fn to_text(html: &str) -> String {
    let ends = tags(html).filter(|tag| tag.is_end);
    let closed: HashSet<&str> = ends.map(|tag| tag.name).collect();
    let is_markup = |tag: &Tag| {
        tag.name.is_empty() || elements::is_known(tag.name) || closed.contains(tag.name)
    };
    let (mut text, mut from, mut in_code) = (String::new(), 0, false);
    for tag in tags(html).filter(is_markup) {
        if !in_code {
            text.push_str(&unescape(&html[from..tag.span.start]));
        }
        if elements::is_code(tag.name) {
            in_code = !tag.is_end && closed.contains(tag.name);
        } else if elements::is_block(tag.name) {
            text.push('\n');
        }
        from = tag.span.end;
    }
    text + &unescape(&html[from..])
}

/// The link of an attribute made absolute, if it needs that. One within the page stays so.
pub(crate) fn resolve_attribute(name: &str, value: &str, bases: &Bases) -> Option<String> {
    let value = value.trim_start();
    let is_relative = || !has_scheme(value) && !value.starts_with('#');
    (!bases.is_empty() && elements::is_link_attribute(name) && is_relative())
        .then(|| bases.resolve(value))?
}

/// Appends the HTML, with its relative links resolved.
pub(crate) fn resolve_links(html: &str, bases: &Bases, output: &mut String) {
    let mut from = 0;
    if !bases.is_empty() {
        for tag in tags(html).filter(|tag| !tag.attributes.is_empty()) {
            for (name, span) in (Attributes {
                html,
                at: tag.attributes.start,
            }) {
                let value = unescape(unquote(&html[span.clone()]));
                if let Some(link) = resolve_attribute(name, &value, bases) {
                    output.push_str(&html[from..span.start]);
                    quote(&link, output);
                    from = span.end;
                }
            }
        }
    }
    output.push_str(&html[from..]);
}

fn unquote(value: &str) -> &str {
    let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(value)
}
