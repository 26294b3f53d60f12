//! Why input was refused.

use std::fmt;

/// Why the input gave no feed. Its `Display` names the cause for a user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Nothing but white space.
    Empty,
    /// An HTML page, or a piece of one.
    Html,
    /// JSON, which JSON Feed is too.
    Json,
    /// Data compressed in the named format.
    Compressed(&'static str),
    /// A file of another kind, such as "a PDF document".
    OtherFile(&'static str),
    /// Text or data without any element.
    NotXml,
    /// XML whose root element, named here, is not that of a feed.
    OtherXml(String),
    /// XML that breaks a limit or, without recovery, is not well-formed.
    Xml(perilune_xml::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !matches!(self, Error::Xml(_)) {
            f.write_str("not a feed: the input is ")?;
        }
        match self {
            Error::Empty => f.write_str("empty"),
            Error::Html => f.write_str("an HTML page"),
            Error::Json => f.write_str("JSON, and only RSS and Atom are read"),
            Error::Compressed(format) => write!(f, "{format} data; decompress it first"),
            Error::OtherFile(kind) => f.write_str(kind),
            Error::NotXml => f.write_str("not XML (no element found)"),
            Error::OtherXml(root) => {
                write!(f, "XML with the root element <{root}>, but not RSS or Atom")
            }
            Error::Xml(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// As much of a publisher's text as a message should quote.
pub(crate) fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(60)]
}
