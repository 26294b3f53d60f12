//! Why a document, a change or an expression was refused.

use std::fmt;

pub(crate) use perilune_xml::write::shown;

/// What the calls of this crate fail with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The document is not well-formed.
    Xml(perilune_xml::Error),
    /// The document has more text, nodes or names than a tree can number.
    TooLarge,
    /// A change was refused for this reason, and nothing was changed.
    Change(String),
    /// An expression is wrong, or lacks a prefix or a variable.
    Expression {
        /// The byte at which it is wrong, from 1.
        position: usize,
        /// What was expected there.
        message: String,
    },
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The message of [`Error::TooLarge`].
    pub const TOO_LARGE: &str = "document is too large for a tree";
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Xml(error) => error.fmt(f),
            Error::TooLarge => f.write_str(Error::TOO_LARGE),
            Error::Change(reason) => f.write_str(reason),
            Error::Expression { position, message } => {
                write!(f, "bad XPath at position {position}: {message}")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Refuses a change.
pub(crate) fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Change(reason.into()))
}
