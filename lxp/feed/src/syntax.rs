//! How a text is written, and how it becomes one line.

use perilune_xml::Element;

use crate::html;
use crate::names::{attribute, trim};

/// How an element's content is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Text,
    /// The text is HTML source.
    Html,
    /// The markup is in the document as elements.
    Xhtml,
    /// Text or HTML source, whichever it looks like.
    Unknown,
}

impl Syntax {
    /// What the element's `type` and `mode` say, or else this. `None` stands for binary data.
    pub fn declared(self, element: Element) -> Option<Syntax> {
        let Some(declared) = attribute(element, "type") else {
            return Some(self);
        };
        let declared = declared.to_ascii_lowercase();
        let is_escaped = matches!(attribute(element, "mode"), Some("escaped" | "base64"));
        Some(
            match declared.split(';').next().unwrap_or_default().trim() {
                "html" | "text/html" => Syntax::Html,
                "xhtml" | "application/xhtml+xml" if is_escaped => Syntax::Html,
                "xhtml" | "application/xhtml+xml" => Syntax::Xhtml,
                "text" | "plain" => Syntax::Text,
                other if other.starts_with("text/") || other.ends_with("xml") => Syntax::Text,
                other if other.contains('/') => return None,
                // A type that no standard has, such as `CDATA`, does not say that it is plain text.
                _ if self == Syntax::Text => Syntax::Unknown,
                _ => self,
            },
        )
    }
}

/// One line of plain text, from text in this syntax, unless it is blank.
pub(crate) fn line(text: impl Into<String>, syntax: Syntax) -> Option<String> {
    let text = text.into();
    let text = html::replace_c1(match syntax {
        Syntax::Text => text,
        _ if memchr::memchr2(b'<', b'&', text.as_bytes()).is_none() => text,
        Syntax::Unknown => html::markup::without_formatting(&text),
        Syntax::Html | Syntax::Xhtml => html::markup::without_markup(&text),
    });
    if memchr::memchr3(b'\n', b'\r', b'\t', text.as_bytes()).is_none() {
        return filled(text);
    }
    let parts = text.split(['\n', '\r', '\t']).map(str::trim_ascii);
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    filled(parts.join(" "))
}

/// The text trimmed, unless it is blank.
pub(crate) fn filled(mut text: String) -> Option<String> {
    if trim(&text).len() < text.len() {
        text.truncate(text.trim_end().len());
        text.drain(..text.len() - text.trim_start().len());
    }
    (!text.is_empty()).then_some(text)
}
