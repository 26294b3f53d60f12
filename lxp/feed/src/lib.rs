//! Reads RSS 0.9x, 1.0 and 2.0, Atom 0.3 and 1.0 and JSON Feed into one [`Feed`], and OPML into
//! [`Subscriptions`]. It knows nothing of Lua, and never opens a file or a connection.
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
mod building;
mod capture;
mod collector;
mod date;
mod discover;
mod draft;
mod error;
mod html;
mod json;
mod key;
mod model;
mod names;
mod namespace;
#[cfg(feature = "dom")]
mod nodes;
mod number;
mod opml;
mod person;
mod podcast;
mod rank;
mod reader;
mod sanitize;
mod sniff;
mod syntax;
mod url;
mod vocabulary;

pub use collector::Collector;
pub use discover::discover;
pub use draft::LazyFeed;
pub use error::Error;
pub use html::plain_text;
pub use model::{Enclosure, Entry, Feed, Format, Link, Person, Source, Tag, Warning};
pub use opml::{OpmlError, Subscription, Subscriptions};
pub use podcast::{Chapter, Decimal, Episode, Show, Transcript};
pub use reader::Reader;
pub use url::HtmlBase;
