//! What may stay in HTML, and the sanitizer that sees to it.

use std::sync::LazyLock;

use crate::names::{LONGEST_NAME, lowercase};

/// The schemes that a URL may have.
pub(super) const SCHEMES: [&str; 4] = ["http", "https", "mailto", "magnet"];

/// The attributes that any element may have.
pub(super) const GLOBAL: [&str; 3] = ["dir", "lang", "title"];

/// An element's name, and its own attributes.
pub(super) type Allowed = (&'static str, &'static [&'static str]);

const CELL: &[&str] = &["align", "colspan", "rowspan", "scope"];
const EDIT: &[&str] = &["cite", "datetime"];

/// In alphabetical order.
#[rustfmt::skip]
const ELEMENTS: &[Allowed] = &[
    ("a", &["href", "hreflang"]), ("abbr", &[]), ("acronym", &[]), ("address", &[]),
    ("article", &[]), ("aside", &[]), ("audio", &["controls", "src"]), ("b", &[]), ("bdi", &[]),
    ("bdo", &[]), ("blockquote", &["cite"]), ("br", &[]), ("caption", &[]), ("center", &[]),
    ("cite", &[]), ("code", &[]), ("col", &["span"]), ("colgroup", &["span"]), ("dd", &[]),
    ("del", EDIT), ("details", &["open"]), ("dfn", &[]), ("div", &[]), ("dl", &[]), ("dt", &[]),
    ("em", &[]), ("figcaption", &[]), ("figure", &[]), ("footer", &[]), ("h1", &[]), ("h2", &[]),
    ("h3", &[]), ("h4", &[]), ("h5", &[]), ("h6", &[]), ("header", &[]), ("hr", &[]), ("i", &[]),
    ("img", &["alt", "height", "sizes", "src", "srcset", "width"]), ("ins", EDIT), ("kbd", &[]),
    ("li", &["value"]), ("mark", &[]), ("ol", &["reversed", "start", "type"]), ("p", &[]),
    ("picture", &[]), ("pre", &[]), ("q", &["cite"]), ("rp", &[]), ("rt", &[]), ("ruby", &[]),
    ("s", &[]), ("samp", &[]), ("section", &[]), ("small", &[]),
    ("source", &["media", "sizes", "src", "srcset", "type"]), ("span", &[]), ("strike", &[]),
    ("strong", &[]), ("sub", &[]), ("summary", &[]), ("sup", &[]), ("table", &[]), ("tbody", &[]),
    ("td", CELL), ("tfoot", &[]), ("th", CELL), ("thead", &[]), ("time", &["datetime"]),
    ("tr", &[]), ("track", &["kind", "label", "src", "srclang"]), ("tt", &[]), ("u", &[]),
    ("ul", &[]), ("var", &[]), ("video", &["controls", "height", "poster", "src", "width"]),
    ("wbr", &[]),
];

pub(super) fn allowed(name: &str) -> Option<Allowed> {
    let buffer = &mut [0; LONGEST_NAME];
    let name = lowercase(name, buffer);
    let index = ELEMENTS.binary_search_by(|(known, _)| known.as_bytes().iter().cmp(name));
    Some(ELEMENTS[index.ok()?])
}

pub(super) static SANITIZER: LazyLock<ammonia::Builder> = LazyLock::new(|| {
    let attributes = ELEMENTS.iter().filter(|(_, own)| !own.is_empty());
    let attributes = attributes.map(|&(name, own)| (name, own.iter().copied().collect()));
    let mut builder = ammonia::Builder::empty();
    builder
        .tags(ELEMENTS.iter().map(|&(name, _)| name).collect())
        .tag_attributes(attributes.collect())
        .generic_attributes(GLOBAL.into())
        .url_schemes(SCHEMES.into());
    builder
});
