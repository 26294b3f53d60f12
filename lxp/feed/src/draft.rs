//! What has been found so far for the feed or for one entry, and the choice among it.

use std::collections::{HashMap, HashSet};

use crate::vocabulary::{MEDIA, Rank};
use crate::{Enclosure, Entry, Feed, Format, Person, Warning};

/// Each entry gets a copy of the authors it inherits, so more bytes of them could be quadratic.
const MOST_INHERITED: usize = 1024;

/// The best value offered so far.
pub(crate) struct Best<T>(Option<(Rank, T)>);

impl<T> Default for Best<T> {
    fn default() -> Best<T> {
        Best(None)
    }
}

impl<T> Best<T> {
    pub fn wants(&self, rank: Rank) -> bool {
        self.0.as_ref().is_none_or(|(best, _)| rank < *best)
    }

    pub fn offer(&mut self, rank: Rank, value: Option<T>) {
        if let Some(value) = value.filter(|_| self.wants(rank)) {
            self.0 = Some((rank, value));
        }
    }

    fn take(self) -> Option<T> {
        self.0.map(|(_, value)| value)
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    pub id: Best<String>,
    pub title: Best<String>,
    pub link: Best<String>,
    pub summary: Best<String>,
    pub content: Best<String>,
    pub language: Best<String>,
    pub image: Best<String>,
    pub published: Best<i64>,
    pub updated: Best<i64>,
    pub authors: Vec<(Rank, Person)>,
    pub categories: Vec<String>,
    pub enclosures: Vec<(Rank, Enclosure)>,
}

impl Draft {
    pub fn into_feed(self, format: Format, entries: Vec<Draft>, warnings: Vec<Warning>) -> Feed {
        let authors = choose_authors(self.authors);
        let size = |text: &Option<String>| text.as_ref().map_or(0, String::len);
        let bytes: usize = authors
            .iter()
            .map(|one| 32 + size(&one.name) + size(&one.email))
            .sum();
        let inherits = format == Format::Atom && bytes <= MOST_INHERITED;
        let inherited = if inherits { &authors[..] } else { &[] };
        Feed {
            format,
            title: self.title.take(),
            link: self.link.take(),
            description: self.summary.take(),
            language: self.language.take(),
            image: self.image.take(),
            updated: self.updated.take().or(self.published.take()),
            entries: entries
                .into_iter()
                .map(|entry| entry.into_entry(inherited))
                .collect(),
            authors,
            warnings,
        }
    }

    fn into_entry(mut self, inherited: &[Person]) -> Entry {
        // A podcast's player takes the first enclosure, so a picture must not come before it.
        self.enclosures.sort_by_key(|(rank, _)| *rank);
        let enclosures = self
            .enclosures
            .into_iter()
            .map(|(_, enclosure)| enclosure)
            .collect();
        Entry {
            id: self.id.take(),
            title: self.title.take(),
            link: self.link.take(),
            summary: self.summary.take(),
            content: self.content.take(),
            published: self.published.take(),
            updated: self.updated.take(),
            authors: match self.authors.is_empty() {
                true => inherited.to_vec(),
                false => choose_authors(self.authors),
            },
            categories: merge_repeats(self.categories, |category| category, |_, _| {}),
            enclosures: merge_repeats(enclosures, |enclosure| &enclosure.url, merge_enclosures),
        }
    }
}

/// The format's own authors and Dublin Core's. The others count only as long as nobody has a name.
fn choose_authors(mut found: Vec<(Rank, Person)>) -> Vec<Person> {
    if found.len() < 2 {
        return found.into_iter().map(|(_, person)| person).collect();
    }
    let named = found.iter().filter(|(_, person)| person.name.is_some());
    let last = named
        .clone()
        .map(|(rank, _)| *rank)
        .min()
        .map_or(Rank::MAX, |best| best.max(MEDIA - 1));
    let kept = named.filter(|(rank, _)| *rank <= last);
    let taken: HashSet<_> = kept.map(|(_, person)| person.email.clone()).collect();
    found.retain(|(_, person)| person.name.is_some() || !taken.contains(&person.email));
    // A lesser mention of the same name may still add the address.
    found.sort_by_key(|(rank, _)| *rank > last);
    let merged = merge_repeats(
        found,
        |(_, person)| {
            person
                .name
                .as_deref()
                .or(person.email.as_deref())
                .unwrap_or_default()
        },
        |(_, first), (_, repeat)| first.email = first.email.take().or(repeat.email),
    );
    merged
        .into_iter()
        .filter(|(rank, _)| *rank <= last)
        .map(|(_, person)| person)
        .collect()
}

fn merge_enclosures(first: &mut Enclosure, repeat: Enclosure) {
    first.media_type = first.media_type.take().or(repeat.media_type);
    first.length = first
        .length
        .filter(|&length| length > 0)
        .or(repeat.length)
        .or(first.length);
}

/// Keeps the first item with each key, and merges the later ones into it.
fn merge_repeats<T>(items: Vec<T>, key: impl Fn(&T) -> &str, merge: impl Fn(&mut T, T)) -> Vec<T> {
    if items.len() < 2 {
        return items;
    }
    let mut seen = HashMap::with_capacity(items.len());
    let place = |item| {
        let next = seen.len();
        *seen.entry(key(item)).or_insert(next)
    };
    let places: Vec<usize> = items.iter().map(place).collect();
    let mut kept = Vec::new();
    for (place, item) in places.into_iter().zip(items) {
        match kept.get_mut(place) {
            Some(first) => merge(first, item),
            None => kept.push(item),
        }
    }
    kept
}
