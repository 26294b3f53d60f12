//! What a podcast says beside the fields of any feed.

/// What iTunes and Podcasting 2.0 say of a feed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Show {
    /// The URL of the cover.
    pub image: Option<String>,
    /// Whether it is for adults only.
    pub explicit: Option<bool>,
    /// In lower case: `episodic` or `serial`.
    pub kind: Option<String>,
    /// An identifier that outlasts a change of URL.
    pub guid: Option<String>,
}

/// What iTunes, Podcasting 2.0 and Podlove's chapters say of an entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Episode {
    /// In seconds, rounded.
    pub duration: Option<u64>,
    /// The season's number.
    pub season: Option<u64>,
    /// The episode's number, which for one between two others has a fraction.
    pub episode: Option<Decimal>,
    /// In lower case: `full`, `trailer` or `bonus`.
    pub kind: Option<String>,
    /// Whether it is for adults only.
    pub explicit: Option<bool>,
    /// In the document's order.
    pub chapters: Vec<Chapter>,
    /// The URL of a file of chapters.
    pub chapters_url: Option<String>,
    /// In the document's order.
    pub transcripts: Vec<Transcript>,
}

/// A part of an episode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chapter {
    /// In seconds.
    pub start: Decimal,
    /// Plain text.
    pub title: Option<String>,
}

/// A file with the words of an episode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transcript {
    /// Where it is.
    pub url: String,
    /// Such as `text/vtt`.
    pub media_type: Option<String>,
    /// As written.
    pub language: Option<String>,
}

/// A number that is exact to a thousandth, and not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(pub(crate) u64);

impl Decimal {
    /// The number, if it has no fraction.
    pub fn whole(self) -> Option<u64> {
        self.0.is_multiple_of(1000).then_some(self.0 / 1000)
    }

    /// The nearest whole number.
    pub fn rounded(self) -> u64 {
        (self.0 + 500) / 1000
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 1000.0
    }
}
