//! Why input was refused.

use std::fmt;

use perilune_xml::{GzipError, Position};

/// Why the input gave no feed. Its `Display` names the cause for a user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Nothing but white space.
    Empty,
    /// An HTML page, or a piece of one.
    Html,
    /// JSON that is not a JSON Feed.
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
    /// JSON that cannot be parsed: why, and where.
    InvalidJson(&'static str, Position),
    /// gzip that is damaged or breaks a limit.
    Gzip(GzipError),
    /// Nodes were to be kept, and the document has more than a tree can hold.
    TooLarge,
    /// OPML was to be read, and the input is this.
    NotOpml(Box<Error>),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (wanted, cause) = match self {
            Error::NotOpml(cause) => ("OPML", &**cause),
            _ => ("a feed", self),
        };
        let mut is = |what: &dyn fmt::Display| write!(f, "not {wanted}: the input is {what}");
        let unlike = |feed| if cause == self { feed } else { "" };
        match cause {
            Error::Empty => is(&"empty"),
            Error::Html => is(&"an HTML page"),
            Error::Json => is(&format_args!("JSON{}", unlike(", but not a JSON Feed"))),
            Error::Compressed(format) => is(&format_args!("{format} data; decompress it first")),
            Error::OtherFile(kind) => is(kind),
            Error::NotXml => is(&"not XML (no element found)"),
            Error::OtherXml(root) => {
                let but = unlike(", but not RSS or Atom");
                is(&format_args!("XML with the root element <{root}>{but}"))
            }
            Error::Xml(error) => error.fmt(f),
            Error::InvalidJson(message, Position { line, column, .. }) => {
                write!(f, "{message} at line {line}, column {column}")
            }
            Error::Gzip(error) => error.fmt(f),
            Error::TooLarge => f.write_str("the document is too large for a tree"),
            Error::NotOpml(_) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// As much of a publisher's text as a message should quote.
pub(crate) fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(60)]
}
