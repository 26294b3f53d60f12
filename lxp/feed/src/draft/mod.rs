//! What a document says of the feed and of each entry. XML and JSON both end here.

mod choice;
mod fact;
mod lists;
mod tags;

use choice::Choice;
pub(crate) use fact::{Fact, Field, Moment, Part};
use tags::LastKeywords;

use crate::date::{self, Doubt, Order};
use crate::model::MOST_WARNINGS;
use crate::rank::Rank;
use crate::url::Bases;
use crate::{Entry, Feed, Format, Person, Warning};

/// Each entry gets a copy of the authors it inherits, so more bytes of them could be quadratic.
const MOST_INHERITED: usize = 1024;

/// The facts about the feed or one entry, in the document's order. Nothing is chosen before the end:
/// a later date may settle an earlier one, and an end tag may take back what its element held.
#[derive(Default)]
pub(crate) struct Draft {
    pub facts: Vec<(Rank, Fact)>,
    #[cfg(feature = "dom")]
    pub node: Option<perilune_dom::Node>,
}

impl Draft {
    pub fn add(&mut self, rank: Rank, fact: Fact) {
        self.facts.push((rank, fact));
    }

    pub fn add_text(&mut self, rank: Rank, field: Field, text: Option<String>) {
        if let Some(text) = text {
            self.add(rank, Fact::Text(field, text));
        }
    }

    /// Whether one of the latest facts makes such a text needless.
    pub fn has(&self, rank: Rank, field: Field) -> bool {
        let mut latest = self.facts.iter().rev().take(32);
        latest.any(|(known, fact)| {
            matches!(fact, Fact::Text(it, _) if *it == field) && *known <= rank
        })
    }
}

/// A feed whose entries are made as they are asked for. A program that turns each into something
/// else needs less memory so, and is quicker.
pub struct LazyFeed {
    /// The feed, with no entries.
    pub feed: Feed,
    drafts: std::vec::IntoIter<Draft>,
    inherited: Vec<Person>,
    bases: Bases,
    keywords: LastKeywords,
}

impl LazyFeed {
    /// The feed's own draft comes first, and then those of its entries.
    pub(crate) fn new(format: Format, mut drafts: Vec<Draft>, bases: Bases) -> LazyFeed {
        let warnings = settle(&mut drafts);
        let mut drafts = drafts.into_iter();
        let mut feed = Choice::among(drafts.next().unwrap_or_default()).into_feed(format);
        feed.warnings = warnings;
        let inherits = matches!(format, Format::Atom | Format::Json)
            && feed.authors.iter().map(size).sum::<usize>() <= MOST_INHERITED;
        let inherited = if inherits {
            feed.authors.clone()
        } else {
            Vec::new()
        };
        LazyFeed {
            feed,
            drafts,
            inherited,
            bases,
            keywords: None,
        }
    }

    /// The next entry, in the document's order.
    pub fn next_entry(&mut self) -> Option<Entry> {
        let choice = Choice::among(self.drafts.next()?);
        Some(choice.into_entry(&self.inherited, &self.bases, &mut self.keywords))
    }
}

impl From<LazyFeed> for Feed {
    fn from(mut lazy: LazyFeed) -> Feed {
        lazy.feed.entries.reserve(lazy.drafts.len());
        while let Some(entry) = lazy.next_entry() {
            lazy.feed.entries.push(entry);
        }
        lazy.feed
    }
}

/// Reads the ambiguous dates by the others, and gives the first warnings.
fn settle(drafts: &mut [Draft]) -> Vec<Warning> {
    let (order, mut warnings) = (date_order(drafts), Vec::new());
    for (index, draft) in drafts.iter_mut().enumerate() {
        // The feed's own warnings may stand after those of its entries.
        let room = MOST_WARNINGS * if index == 0 { 1 } else { 2 };
        for (_, fact) in &mut draft.facts {
            if let Fact::Date(date) = fact
                && date.reading.doubt == Some(Doubt::Ambiguous)
            {
                date.reading = date::parse(&date.text, order);
            }
            if warnings.len() < room {
                warnings.extend(fact.warning());
            }
        }
    }
    warnings
}

fn size(person: &Person) -> usize {
    let texts = [&person.name, &person.email, &person.url];
    32 + texts.into_iter().flatten().map(String::len).sum::<usize>()
}

/// The order of day and month, if some dates show one and none shows the other.
fn date_order(drafts: &[Draft]) -> Option<Order> {
    let facts = drafts.iter().flat_map(|draft| &draft.facts);
    let mut shown = facts.filter_map(|(_, fact)| match fact {
        Fact::Date(date) => date.reading.order,
        _ => None,
    });
    shown.next().filter(|&first| shown.all(|it| it == first))
}
