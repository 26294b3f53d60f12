//! The names of HTML's elements, those of old pages included.

use crate::vocabulary::{LONGEST_NAME, lowercase};

/// Those that part the words around them.
const BLOCK: &str = "address article aside blockquote body br caption center dd details div dl dt \
    fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html li main nav ol p \
    pre section summary table tbody td tfoot th thead title tr ul";
const INLINE: &str = "a abbr acronym audio b bdi bdo big blink button cite code del dfn em font i \
    iframe ins kbd label mark marquee nobr noscript object picture q rp rt ruby s samp script small \
    span strike strong style sub sup time tt u var video";
/// Those that have no end tag.
const VOID: &str = "area base br col embed hr img input link meta param source track wbr";

fn is_among(names: &str, name: &str) -> bool {
    let buffer = &mut [0; LONGEST_NAME];
    let (names, name) = (names.as_bytes(), lowercase(name, buffer));
    let is_whole = |at: usize| {
        (at == 0 || names[at - 1] == b' ') && names.get(at + name.len()).is_none_or(|&b| b == b' ')
    };
    name.first().is_some_and(|&first| {
        memchr::memchr_iter(first, names).any(|at| is_whole(at) && names[at..].starts_with(name))
    })
}

pub(crate) fn is_block(name: &str) -> bool {
    is_among(BLOCK, name)
}

pub(crate) fn is_void(name: &str) -> bool {
    is_among(VOID, name)
}

pub(crate) fn is_known(name: &str) -> bool {
    is_among(INLINE, name) || is_block(name) || is_void(name)
}

/// Whether the element's content is code, which no reader sees.
pub(crate) fn is_code(name: &str) -> bool {
    is_among("script style", name)
}

/// Whether the attribute's value is one URL.
pub(crate) fn is_link_attribute(name: &str) -> bool {
    is_among("href src poster cite", name)
}
