//! Reads RSS 0.9x, 1.0 and 2.0 and Atom 0.3 and 1.0 into one [`Feed`], from the events of
//! [`perilune_xml`]. It knows nothing of Lua, and never opens a file or a connection.
//!
//! ```
//! use perilune_feed::Reader;
//!
//! let mut reader = Reader::new();
//! reader.set_url("https://example.org/news/feed.xml");
//! reader.feed(b"<rss version='2.0'><channel><item><title>Tom & Jer")?;
//! reader.feed(b"ry</title><link>1.html</link></item></channel></rss>")?;
//! let feed = reader.finish()?;
//! assert_eq!(feed.entries[0].title.as_deref(), Some("Tom & Jerry"));
//! assert_eq!(feed.entries[0].link.as_deref(), Some("https://example.org/news/1.html"));
//! assert_eq!(feed.warnings.len(), 1);
//! # Ok::<(), perilune_feed::Error>(())
//! ```

#![forbid(unsafe_code)]

mod builder;
mod capture;
mod collector;
mod date;
mod draft;
mod error;
mod html;
mod model;
mod namespace;
mod person;
mod reader;
mod sniff;
mod url;
mod vocabulary;

pub use collector::Collector;
pub use error::Error;
pub use model::{Enclosure, Entry, Feed, Format, Person, Warning};
pub use reader::Reader;
