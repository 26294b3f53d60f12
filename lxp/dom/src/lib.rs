//! An XML tree that loses nothing, with XPath 1.0, editing and writing. It is built from the events
//! of `perilune-xml`, and knows nothing of Lua.
//!
//! ```
//! use perilune_dom::{Bindings, Document, Query, WriteOptions};
//!
//! let mut menu = Document::parse(b"<menu>\r\n <dish price='7'>cod</dish></menu>", true)?;
//! let query = Query::new("//dish[. = 'cod']")?;
//! let dish = query.first(&menu, Document::TOP, &Bindings::default())?.unwrap();
//! menu.set_attribute(dish, "price", Some("8"))?;
//! let written = menu.write(Document::TOP, &WriteOptions::default());
//! assert_eq!(written, b"<menu>\r\n <dish price='8'>cod</dish></menu>");
//! # Ok::<(), perilune_dom::Error>(())
//! ```
//!
//! A [`Node`] is a number that means something only to its own [`Document`]. With another, or after
//! [`Document::collect`] has freed it, a call gives a wrong answer or panics.

#![forbid(unsafe_code)]

mod builder;
mod edit;
mod error;
mod names;
mod order;
mod read;
#[cfg(test)]
mod scaling;
mod scope;
mod source;
mod tree;
mod write;
mod xpath;

pub use builder::Builder;
pub use edit::{Content, Draft, Drafted, Place};
pub use error::{Error, Result};
pub use read::{Kind, Node};
pub use tree::Document;
pub use write::WriteOptions;
pub use xpath::{Bindings, MOST_NESTING, Query, Value};
