//! One thing that a document says of the feed or of an entry.

use perilune_xml::Position;

use crate::date::{self, Reading};
use crate::error::excerpt;
use crate::{Chapter, Enclosure, Link, Person, Source, Tag, Transcript, Warning};

/// A value that is given as a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Title,
    Link,
    /// The link or an enclosure's URL as it was written, for the key.
    Address,
    /// An entry's summary, or the feed's description.
    Summary,
    Content,
    Language,
    Image,
    /// iTunes's image.
    Cover,
    Thumbnail,
    Id,
    Rights,
    Generator,
    Moved,
    Comments,
    /// In minutes.
    Ttl,
    UpdatePeriod,
    UpdateFrequency,
    Duration,
    Season,
    Episode,
    Explicit,
    /// The type of a show or of an episode.
    Type,
    Guid,
    ChaptersUrl,
    /// One of several.
    Category,
    /// Tags, with commas between them.
    Keywords,
}

impl Field {
    pub const COUNT: usize = Field::Keywords as usize + 1;

    pub fn is_url(self) -> bool {
        use Field::*;
        matches!(
            self,
            Link | Image | Cover | Thumbnail | Moved | Comments | ChaptersUrl
        )
    }
}

/// What a date is the date of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Published,
    Updated,
    /// Dublin Core's date does not say what happened then.
    Either,
}

/// What a person did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Author,
    Contributor,
}

pub(crate) enum Fact {
    Text(Field, String),
    Date(Date),
    Person(Part, Person),
    Link(Link),
    Tag(Tag),
    Enclosure(Enclosure),
    Source(Source),
    Chapter(Chapter),
    Transcript(Transcript),
    Warning(Warning),
}

pub(crate) struct Date {
    pub moment: Moment,
    pub text: String,
    /// What it is, before the feed's other dates are known.
    pub reading: Reading,
    /// Where it is, if there is a doubt.
    pub position: Option<Position>,
}

impl Fact {
    #[inline]
    pub fn warning(&self) -> Option<Warning> {
        match self {
            Fact::Warning(warning) => Some(warning.clone()),
            Fact::Date(date) => {
                let (doubt, position) = date.reading.doubt.zip(date.position)?;
                // Debug's quoting keeps control characters out of the message.
                let message = format!("date {:?} {}", excerpt(&date.text), doubt.message());
                Some(Warning { message, position })
            }
            _ => None,
        }
    }

    pub fn date(moment: Moment, text: String, position: impl FnOnce() -> Position) -> Fact {
        let reading = date::parse(&text, None);
        Fact::Date(Date {
            moment,
            text,
            reading,
            position: reading.doubt.map(|_| position()),
        })
    }
}
