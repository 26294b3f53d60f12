//! The names of HTML's elements, those of old pages included.

use crate::names::{LONGEST_NAME, lowercase};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// It parts the words around it.
    Block,
    /// It styles its text, or stands in a line.
    Inline,
    /// It is a control, a player or data about the page.
    Widget,
    Unknown,
}

fn class(name: &str) -> Class {
    match lowercase(name, &mut [0; LONGEST_NAME]) {
        b"address" | b"article" | b"aside" | b"blockquote" | b"body" | b"br" | b"caption"
        | b"center" | b"dd" | b"details" | b"div" | b"dl" | b"dt" | b"fieldset" | b"figure"
        | b"footer" | b"form" | b"h1" | b"h2" | b"h3" | b"h4" | b"h5" | b"h6" | b"head"
        | b"header" | b"hr" | b"html" | b"li" | b"main" | b"nav" | b"ol" | b"p" | b"pre"
        | b"section" | b"summary" | b"table" | b"tbody" | b"td" | b"tfoot" | b"th" | b"thead"
        | b"title" | b"tr" | b"ul" | b"figcaption" => Class::Block,
        b"a" | b"abbr" | b"acronym" | b"b" | b"bdi" | b"bdo" | b"big" | b"blink" | b"cite"
        | b"code" | b"col" | b"del" | b"dfn" | b"em" | b"font" | b"i" | b"img" | b"ins"
        | b"kbd" | b"mark" | b"marquee" | b"nobr" | b"noscript" | b"picture" | b"q" | b"rp"
        | b"rt" | b"ruby" | b"s" | b"samp" | b"script" | b"small" | b"span" | b"strike"
        | b"strong" | b"style" | b"sub" | b"sup" | b"time" | b"tt" | b"u" | b"var" | b"wbr" => {
            Class::Inline
        }
        b"area" | b"audio" | b"base" | b"button" | b"embed" | b"iframe" | b"input" | b"label"
        | b"link" | b"meta" | b"object" | b"param" | b"source" | b"track" | b"video" => {
            Class::Widget
        }
        _ => Class::Unknown,
    }
}

pub(crate) fn is_known(name: &str) -> bool {
    class(name) != Class::Unknown
}

pub(crate) fn is_block(name: &str) -> bool {
    class(name) == Class::Block
}

pub(crate) fn is_widget(name: &str) -> bool {
    class(name) == Class::Widget
}

/// Whether it has no end tag.
#[rustfmt::skip]
pub(crate) fn is_void(name: &str) -> bool {
    matches!(
        lowercase(name, &mut [0; LONGEST_NAME]),
        b"area" | b"base" | b"br" | b"col" | b"embed" | b"hr" | b"img" | b"input" | b"link"
        | b"meta" | b"param" | b"source" | b"track" | b"wbr"
    )
}
