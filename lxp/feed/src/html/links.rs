//! The URLs in HTML: resolving them, and finding a picture among them.

use std::borrow::Cow;

use super::references::{quote, unescape};
use super::tags::{Tag, tags};
use crate::names::{LONGEST_NAME, lowercase, strip_prefix};
use crate::url::{self, Base};

/// What an attribute's value is, if it holds URLs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    One,
    /// `a.jpg 1x, b.jpg 2x`
    Candidates,
}

impl Holds {
    pub fn of(attribute: &str) -> Option<Holds> {
        match lowercase(attribute, &mut [0; LONGEST_NAME]) {
            b"href" | b"src" | b"poster" | b"cite" | b"data" | b"action" | b"background"
            | b"longdesc" | b"xlink:href" => Some(Holds::One),
            b"srcset" => Some(Holds::Candidates),
            _ => None,
        }
    }

    /// The value with its URLs made absolute, if it needs that. One within the page stays so.
    pub fn resolve(self, value: &str, base: &Base) -> Option<String> {
        let absolute = |link: &str| {
            let is_relative = url::scheme(link).is_none() && !link.starts_with('#');
            is_relative.then(|| url::resolve(Some(base), link))?
        };
        if self == Holds::One {
            return absolute(value.trim_start());
        }
        let (mut resolved, mut from) = (String::new(), 0);
        for (at, link) in candidates(value) {
            if let Some(absolute) = absolute(link) {
                resolved.extend([&value[from..at], &absolute.replace(' ', "%20")]);
                from = at + link.len();
            }
        }
        (from > 0).then(|| resolved + &value[from..])
    }
}

/// The URLs of a `srcset`, each with its offset. A URL may hold commas, but does not end in one.
fn candidates(srcset: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = srcset;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c == ',' || c.is_ascii_whitespace());
        let at = srcset.len() - rest.len();
        let link = rest.split_ascii_whitespace().next()?.trim_end_matches(',');
        rest = rest[link.len()..].split_once(',').unwrap_or_default().1;
        Some((at, link))
    })
}

/// The HTML with its relative links resolved.
pub(crate) fn resolve<'a>(html: &'a str, base: Option<&Base>) -> Cow<'a, str> {
    let Some(base) = base else {
        return Cow::Borrowed(html);
    };
    let (mut output, mut from) = (String::new(), 0);
    for attribute in tags(html).flat_map(|tag| tag.attributes()) {
        if let Some(holds) = Holds::of(attribute.name)
            && let Some(value) = holds.resolve(&unescape(attribute.value), base)
        {
            output.push_str(&html[from..attribute.span.start]);
            quote(&value, &mut output);
            from = attribute.span.end;
        }
    }
    match from {
        0 => Cow::Borrowed(html),
        _ => Cow::Owned(output + &html[from..]),
    }
}

/// The URL of the first `img` that is a picture, and not a counter's pixel or an emoji.
pub(crate) fn first_image(html: &str, base: Option<&Base>) -> Option<String> {
    let is_picture = |tag: &Tag| {
        let is_dot = |side| matches!(tag.attribute(side).as_deref(), Some("0" | "1" | "1px"));
        let is_emoji = |class: Cow<str>| class.contains("wp-smiley") || class == "emoji";
        !is_dot("width") && !is_dot("height") && !tag.attribute("class").is_some_and(is_emoji)
    };
    // An image that loads late has a placeholder for its `src`.
    let source = |tag: Tag| {
        let mut sources = ["src", "data-src"]
            .iter()
            .filter_map(|it| tag.attribute(it));
        let source = sources.find(|source| strip_prefix(source, "data:").is_none())?;
        url::resolve(base, source)
    };
    let mut tags = tags(html);
    std::iter::from_fn(|| tags.next_image())
        .filter(is_picture)
        .find_map(source)
}
