//! Errors, warnings, and the positions that they carry.

use std::fmt;

/// A place in the input. All three numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line. CR, LF and CRLF each end one.
    pub line: u64,
    /// The column, in characters. A byte-order mark is one.
    pub column: u64,
    /// The byte, in the input as it was given.
    pub byte: u64,
}

/// Why parsing stopped. The parser gives the same error from then on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What was wrong.
    pub kind: ErrorKind,
    /// Where it was. For a fault inside an entity, this is the reference in the document.
    pub position: Position,
}

impl Error {
    /// The message without the position, in Expat's words where Expat has this error.
    pub fn message(&self) -> &'static str {
        self.kind.message()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column, .. } = self.position;
        write!(f, "{} at line {line}, column {column}", self.message())
    }
}

impl std::error::Error for Error {}

/// A repair made in recovery mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What was wrong, and what was done about it.
    pub message: &'static str,
    /// Where it was.
    pub position: Position,
}

macro_rules! error_kinds {
    ($($name:ident => $message:literal,)*) => {
        /// What was wrong. Each variant is documented by its message.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $(#[doc = $message] $name,)*
        }

        impl ErrorKind {
            /// The message, in Expat's words where Expat has this error.
            pub fn message(self) -> &'static str {
                match self {
                    $(ErrorKind::$name => $message,)*
                }
            }
        }
    };
}

error_kinds! {
    Syntax => "syntax error",
    NoElement => "no element found",
    InvalidToken => "not well-formed (invalid token)",
    UnclosedToken => "unclosed token",
    PartialCharacter => "partial character",
    MismatchedTag => "mismatched tag",
    DuplicateAttribute => "duplicate attribute",
    JunkAfterRoot => "junk after document element",
    ParameterEntityReference => "illegal parameter entity reference",
    UndefinedEntity => "undefined entity",
    RecursiveEntity => "recursive entity reference",
    AsynchronousEntity => "asynchronous entity",
    BadCharacterReference => "reference to invalid character number",
    BinaryEntity => "reference to binary entity",
    ExternalEntityInAttribute => "reference to external entity in attribute",
    MisplacedDeclaration => "XML or text declaration not at start of entity",
    UnknownEncoding => "unknown encoding",
    IncorrectEncoding => "encoding specified in XML declaration is incorrect",
    UnclosedCdata => "unclosed CDATA section",
    UnboundPrefix => "unbound prefix",
    UndeclaredPrefix => "must not undeclare prefix",
    XmlDeclaration => "XML declaration not well-formed",
    TextDeclaration => "text declaration not well-formed",
    PublicId => "illegal character(s) in public id",
    Finished => "parsing finished",
    ReservedPrefixXml => "reserved prefix (xml) must not be undeclared or bound to another namespace name",
    ReservedPrefixXmlns => "reserved prefix (xmlns) must not be declared or undeclared",
    ReservedNamespace => "prefix must not be bound to one of the reserved namespace names",
    Amplification => "limit on input amplification factor (from DTD and entities) breached",
    DepthLimit => "limit on element depth breached",
    AttributeLimit => "limit on attributes of one element breached",
    TokenLimit => "limit on size of one unfinished token breached",
    ModelDepthLimit => "limit on nesting depth of a content model breached",
    EntityDepthLimit => "limit on nesting depth of entities breached",
}
