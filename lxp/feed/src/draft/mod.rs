//! What a document says of the feed and of each entry. XML and JSON both end here.

mod choice;
mod fact;
mod lists;

use choice::Choice;
pub(crate) use fact::{Fact, Field, Moment, Part};

use crate::date::Order;
use crate::rank::Rank;
use crate::url::Bases;
use crate::{Feed, Format, Person};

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

/// Makes the feed from its own draft, which comes first, and those of its entries.
pub(crate) fn assemble(format: Format, drafts: Vec<Draft>, bases: &Bases) -> Feed {
    let order = date_order(&drafts);
    let (mut drafts, mut warnings) = (drafts.into_iter(), Vec::new());
    let own = drafts.next().unwrap_or_default();
    let mut feed = Choice::among(own, order, &mut warnings).into_feed(format);
    // The feed's own warnings may stand after those of its entries.
    let mut of_entries = Vec::new();
    let inherits = matches!(format, Format::Atom | Format::Json)
        && feed.authors.iter().map(size).sum::<usize>() <= MOST_INHERITED;
    let inherited = if inherits { &feed.authors[..] } else { &[] };
    feed.entries = drafts
        .map(|draft| Choice::among(draft, order, &mut of_entries).into_entry(inherited, bases))
        .collect();
    warnings.append(&mut of_entries);
    feed.warnings = warnings;
    feed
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
