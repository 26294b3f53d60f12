//! Lists of feeds, which readers exchange as OPML.

mod read;
mod write;

pub(crate) use read::Outlines;
pub use write::OpmlError;

use crate::Warning;

/// A list of feeds. [`Reader::subscriptions`](crate::Reader::subscriptions) reads one.
///
/// ```
/// use perilune_feed::{Reader, Subscription, Subscriptions};
///
/// let mut frogs = Subscription::new("https://example.org/frogs.xml");
/// frogs.folders.push("Ponds & lakes".to_owned());
/// let mut list = Subscriptions::default();
/// list.feeds.push(frogs);
///
/// let mut reader = Reader::subscriptions();
/// reader.feed(list.to_opml()?.as_bytes())?;
/// assert_eq!(reader.finish()?, list);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subscriptions {
    /// Plain text.
    pub title: Option<String>,
    /// In the document's order.
    pub feeds: Vec<Subscription>,
    /// The first 100 repairs.
    pub warnings: Vec<Warning>,
}

/// One feed in a list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subscription {
    /// The URL of the feed.
    pub url: String,
    /// Plain text.
    pub title: Option<String>,
    /// The URL of the site.
    pub link: Option<String>,
    /// Plain text.
    pub description: Option<String>,
    /// The names of the folders that it is in, outermost first.
    pub folders: Vec<String>,
}

impl Subscription {
    /// A feed of which only the URL is known.
    pub fn new(url: impl Into<String>) -> Subscription {
        Subscription {
            url: url.into(),
            ..Subscription::default()
        }
    }
}
