//! What a feed of any format is read into. No string in it is empty.

use perilune_xml::Position;

/// A feed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Feed {
    /// The format in which it was written.
    pub format: Format,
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
    /// Who makes the feed.
    pub authors: Vec<Person>,
    /// In the document's order.
    pub entries: Vec<Entry>,
    /// The first 100 repairs and unreadable values, in the document's order.
    pub warnings: Vec<Warning>,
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
}

impl Format {
    /// `rss0`, `rss1`, `rss2` or `atom`.
    pub fn name(self) -> &'static str {
        match self {
            Format::Rss0 => "rss0",
            Format::Rss1 => "rss1",
            Format::Rss2 => "rss2",
            Format::Atom => "atom",
        }
    }
}

/// An item of RSS, or an entry of Atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The publisher's identifier, as written.
    pub id: Option<String>,
    /// Plain text.
    pub title: Option<String>,
    /// The URL of the entry's page.
    pub link: Option<String>,
    /// HTML, which is not sanitized.
    pub summary: Option<String>,
    /// HTML, which is not sanitized.
    pub content: Option<String>,
    /// Unix seconds.
    pub published: Option<i64>,
    /// Unix seconds.
    pub updated: Option<i64>,
    /// In Atom, those of the feed if the entry names none.
    pub authors: Vec<Person>,
    /// Plain text, each once.
    pub categories: Vec<String>,
    /// The attached files, each once.
    pub enclosures: Vec<Enclosure>,
}

/// An author, with at least one of the two fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Person {
    /// Plain text.
    pub name: Option<String>,
    /// The address, without `mailto:`.
    pub email: Option<String>,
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
    /// Where it was. For a value, this is its end.
    pub position: Position,
}
