//! What a feed of any format is read into. No string in it is empty.

use std::sync::Arc;

use perilune_xml::Position;

use crate::podcast::{Episode, Show};

pub(crate) const MOST_WARNINGS: usize = 100;

/// A feed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Feed {
    /// The format in which it was written.
    pub format: Format,
    /// The publisher's identifier, as written.
    pub id: Option<String>,
    /// Plain text.
    pub title: Option<String>,
    /// The URL of the site.
    pub link: Option<String>,
    /// Plain text.
    pub description: Option<String>,
    /// As written, such as `en-us`.
    pub language: Option<String>,
    /// The URL of the logo or cover.
    pub image: Option<String>,
    /// Unix seconds.
    pub updated: Option<i64>,
    /// Plain text.
    pub rights: Option<String>,
    /// The program that wrote it.
    pub generator: Option<String>,
    /// The feed's own URL.
    pub self_url: Option<String>,
    /// The URL of the page with the next entries.
    pub next: Option<String>,
    /// The URL of its WebSub hub.
    pub hub: Option<String>,
    /// The URL to which it has moved.
    pub moved: Option<String>,
    /// For how many seconds it need not be fetched again.
    pub ttl: Option<u64>,
    /// If it says anything as a podcast.
    pub podcast: Option<Show>,
    /// Who makes the feed.
    pub authors: Vec<Person>,
    /// Who else had a part in it.
    pub contributors: Vec<Person>,
    /// Every link, in the document's order.
    pub links: Vec<Link>,
    /// The categories and keywords, each once.
    pub tags: Arc<[Tag]>,
    /// In the document's order.
    pub entries: Vec<Entry>,
    /// The first 100 repairs and unreadable values, in the document's order.
    pub warnings: Vec<Warning>,
    /// The `channel` or `feed` element, after [`Reader::keep_nodes`](crate::Reader::keep_nodes).
    #[cfg(feature = "dom")]
    pub node: Option<perilune_dom::Node>,
}

/// A family of feed formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// RSS 0.90 to 0.94.
    Rss0,
    /// RSS 1.0, which is RDF.
    Rss1,
    /// RSS 2.0, or RSS that gives no version.
    Rss2,
    /// Atom 0.3 or 1.0.
    Atom,
    /// JSON Feed 1.0 or 1.1.
    Json,
}

impl Format {
    /// `rss0`, `rss1`, `rss2`, `atom` or `json`.
    pub fn name(self) -> &'static str {
        match self {
            Format::Rss0 => "rss0",
            Format::Rss1 => "rss1",
            Format::Rss2 => "rss2",
            Format::Atom => "atom",
            Format::Json => "json",
        }
    }
}

/// An item of RSS or JSON Feed, or an entry of Atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The publisher's identifier, as written.
    pub id: Option<String>,
    /// The `id`, or else a hash of what identifies the entry. It is the same in every release.
    pub key: String,
    /// Plain text.
    pub title: Option<String>,
    /// The URL of the entry's page.
    pub link: Option<String>,
    /// HTML, which is not safe until [`Feed::sanitize`].
    pub summary: Option<String>,
    /// HTML, which is not safe until [`Feed::sanitize`].
    pub content: Option<String>,
    /// Unix seconds.
    pub published: Option<i64>,
    /// Unix seconds.
    pub updated: Option<i64>,
    /// The date of publication as written, even if it cannot be read.
    pub raw_published: Option<String>,
    /// The same for the date of the last change.
    pub raw_updated: Option<String>,
    /// The URL of a picture that stands for it.
    pub image: Option<String>,
    /// The URL of its comments.
    pub comments: Option<String>,
    /// Plain text.
    pub rights: Option<String>,
    /// Where it was copied from.
    pub source: Option<Source>,
    /// If it says anything as an episode of a podcast.
    pub podcast: Option<Box<Episode>>,
    /// In Atom and JSON Feed, those of the feed if the entry names none.
    pub authors: Vec<Person>,
    /// Who else had a part in it.
    pub contributors: Vec<Person>,
    /// Every link, in the document's order.
    pub links: Vec<Link>,
    /// The categories in full, and the keywords, each once. Entries may share the list.
    pub tags: Arc<[Tag]>,
    /// Plain text, each once.
    pub categories: Vec<String>,
    /// The attached files, each once.
    pub enclosures: Vec<Enclosure>,
    /// Its element, after [`Reader::keep_nodes`](crate::Reader::keep_nodes).
    #[cfg(feature = "dom")]
    pub node: Option<perilune_dom::Node>,
}

/// Somebody with a name, an address or both.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Person {
    /// Plain text.
    pub name: Option<String>,
    /// The address, without `mailto:`.
    pub email: Option<String>,
    /// The URL of their page.
    pub url: Option<String>,
}

/// A link from a feed, an entry or a page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Where it leads.
    pub url: String,
    /// A name in lower case, by default `alternate`, or a URI.
    pub rel: String,
    /// Such as `text/html`.
    pub media_type: Option<String>,
    /// Plain text.
    pub title: Option<String>,
}

/// A category or a keyword.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Tag {
    /// Plain text.
    pub term: String,
    /// What to show in place of the term.
    pub label: Option<String>,
    /// The name of the set that the term is from.
    pub scheme: Option<String>,
}

impl Tag {
    pub(crate) fn new(term: String) -> Tag {
        let (label, scheme) = (None, None);
        Tag {
            term,
            label,
            scheme,
        }
    }
}

/// The feed from which an entry was copied, with at least one of the two fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// Plain text.
    pub title: Option<String>,
    /// The URL of that feed or its site.
    pub url: Option<String>,
}

/// A file attached to an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enclosure {
    /// Where it is.
    pub url: String,
    /// Such as `audio/mpeg`.
    pub media_type: Option<String>,
    /// In bytes, below 2<sup>53</sup>.
    pub length: Option<u64>,
}

/// A repair to the XML, or a value that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What was wrong, and what was done about it.
    pub message: String,
    /// Where it was. For a value in XML, this is its end.
    pub position: Position,
}

impl Warning {
    /// Adds the parser's repairs, and keeps the first of all.
    pub(crate) fn merge(warnings: &mut Vec<Warning>, repairs: &[perilune_xml::Warning]) {
        warnings.extend(repairs.iter().map(|repair| Warning {
            message: repair.message.to_owned(),
            position: repair.position,
        }));
        warnings.sort_by_key(|warning| warning.position.byte);
        warnings.truncate(MOST_WARNINGS);
    }
}
