//! How a fault or a repair in a document reaches Lua.

use std::fmt;

use perilune::{Either, IntoLua, NewTable, Nil, Push, Seq};
use perilune_xml::{Error, Position, Warning};

/// The message when a document that needs an external DTD is refused.
pub const NOT_STANDALONE: &str = "document is not standalone";
/// The message when a reference to an external entity is refused.
pub const ENTITY_REFUSED: &str = "error in processing external entity reference";

/// Why a document was refused. In Lua it is `nil, message`, then line, column and position if it has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: &'static str,
    pub position: Option<Position>,
}

impl Failure {
    pub fn at(message: &'static str, position: Position) -> Self {
        Failure {
            message,
            position: Some(position),
        }
    }

    /// A failure that belongs to no place in the document.
    pub fn new(message: &'static str) -> Self {
        Failure {
            message,
            position: None,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::at(error.message(), error.position)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message)?;
        self.position
            .map_or(Ok(()), |Position { line, column, .. }| {
                write!(f, " at line {line}, column {column}")
            })
    }
}

impl<'l> IntoLua<'l> for Failure {
    fn into_lua(self) -> impl Push<'l> {
        let place = match self.position {
            Some(Position { line, column, byte }) => Either::A((line, column, byte)),
            None => Either::B(()),
        };
        (Nil, self.message, place).into_lua()
    }
}

/// A list of `{message=, line=, column=}`.
pub fn warnings<'l>(repairs: &[Warning]) -> impl IntoLua<'l> {
    Seq(repairs
        .iter()
        .map(|repair| warning(repair.message, repair.position)))
}

/// One item of such a list.
pub fn warning<'l>(message: &str, position: Position) -> impl IntoLua<'l> {
    NewTable::new()
        .field("message", message)
        .field("line", position.line)
        .field("column", position.column)
}
