//! An XML 1.0 (fifth edition) push parser that checks well-formedness, and can also read damaged
//! documents. It knows nothing of Lua, calls nobody, and never opens a file or a connection.
//!
//! Give a [`Parser`] bytes with [`feed`](Parser::feed), take events until there are none, and
//! repeat. [`finish`](Parser::finish) marks the end. A chunk may end at any byte.
//!
//! ```
//! use perilune_xml::{Event, Parser, TextMode};
//!
//! let mut parser = Parser::new();
//! parser.set_text_mode(TextMode::Whole);
//! let mut seen = Vec::new();
//! for chunk in [Some("<dish spicy='no'>fish &am"), Some("p; chips</dish>"), None] {
//!     match chunk {
//!         Some(chunk) => parser.feed(chunk.as_bytes()),
//!         None => parser.finish(),
//!     }
//!     while let Some(event) = parser.next_event()? {
//!         match event {
//!             Event::StartElement(element) => seen.push(element.name().to_owned()),
//!             Event::Text(text) => seen.push(text.to_owned()),
//!             _ => {}
//!         }
//!     }
//! }
//! assert_eq!(seen, ["dish", "fish & chips"]);
//! # Ok::<(), perilune_xml::Error>(())
//! ```
//!
//! Events, positions and error messages are those of Expat 2.5 with parameter entities left unread.

#![deny(unsafe_code)]

mod chars;
mod dtd;
mod error;
mod event;
mod input;
mod kind;
mod limits;
mod namespaces;
mod open;
mod parser;
#[allow(unsafe_code)]
mod scan;
mod span;
mod token;
pub mod write;

pub use chars::{is_char, is_name};
pub use error::{Error, ErrorKind, Position, Warning};
pub use event::{
    AttlistDecl, Doctype, ElementDecl, EntityDecl, Event, ExternalId, Particle, ParticleKind,
    XmlDecl,
};
pub use kind::{Kind, Kinds};
pub use limits::Limits;
pub use parser::{
    Attribute, Attributes, Element, KnownNames, Name, Parser, PlainText, Sink, TextMode,
    html_entity,
};
#[cfg(feature = "gzip")]
pub use parser::{Gunzip, GzipError, Unpacked};

/// The best size for a chunk. The parser copies what it is fed, and this much stays in the processor's
/// cache. It is also the most that is transcoded at a time.
pub const WINDOW: usize = 64 << 10;
