//! Lists each author, tag and file once.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::rank::{MEDIA, Rank, STAND_IN};
use crate::{Enclosure, Person, Tag};

/// Up to this many items are quicker to compare with each other than to hash.
const FEW: usize = 24;

/// The format's own authors and Dublin Core's. The others count only as long as nobody has a name.
pub(super) fn authors(mut found: Vec<(Rank, Person)>) -> Vec<Person> {
    if found.iter().any(|(rank, _)| *rank < STAND_IN) {
        found.retain(|(rank, _)| *rank < STAND_IN);
    }
    if found.len() < 2 {
        return Vec::from_iter(found.pop().map(|(_, person)| person));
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
        |(_, person)| identity(person),
        |(_, first), (_, repeat)| merge_persons(first, repeat),
    );
    merged
        .into_iter()
        .filter(|(rank, _)| *rank <= last)
        .map(|(_, person)| person)
        .collect()
}

pub(super) fn contributors(found: Vec<Person>) -> Vec<Person> {
    merge_repeats(found, identity, merge_persons)
}

fn identity(person: &Person) -> &str {
    let name = person.name.as_deref();
    name.or(person.email.as_deref()).unwrap_or_default()
}

fn merge_persons(first: &mut Person, repeat: Person) {
    first.email = first.email.take().or(repeat.email);
    first.url = first.url.take().or(repeat.url);
}

pub(super) fn categories(found: Vec<String>) -> Vec<String> {
    merge_repeats(found, String::as_str, |_, _| {})
}

pub(super) fn tags(found: Vec<Tag>) -> Vec<Tag> {
    merge_repeats(found, |tag| tag, |_, _| {})
}

pub(super) fn enclosures(mut found: Vec<(Rank, Enclosure)>) -> Vec<Enclosure> {
    // A podcast's player takes the first enclosure, so a picture must not come before it.
    found.sort_by_key(|(rank, _)| *rank);
    let found = found.into_iter().map(|(_, file)| file).collect();
    merge_repeats(found, |file| &file.url, merge_enclosures)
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
fn merge_repeats<T, K: Eq + Hash + ?Sized>(
    mut items: Vec<T>,
    key: impl Fn(&T) -> &K,
    merge: impl Fn(&mut T, T),
) -> Vec<T> {
    if items.len() <= FEW {
        let mut at = 1;
        while at < items.len() {
            match items[..at].iter().position(|it| key(it) == key(&items[at])) {
                Some(first) => {
                    let repeat = items.remove(at);
                    merge(&mut items[first], repeat);
                }
                None => at += 1,
            }
        }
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
