//! Reads a node's `attr` in the order in which it is written.

use std::ops::Range;

use perilune::{Error, Kind, Result, Table, Value};

use super::markup::shown;

/// The attributes of one element. It is kept from one to the next, for its memory.
#[derive(Default)]
pub struct Attributes {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

struct Entry {
    name: Range<usize>,
    value: Range<usize>,
    /// Where the list first has this name.
    place: usize,
}

impl Attributes {
    /// First come the names in the table's list, unless their field is gone. The other fields follow
    /// by name, so that one tree always gives one text.
    pub fn read(&mut self, attr: Option<Table<'_>>) -> Result<()> {
        self.bytes.clear();
        self.entries.clear();
        let Some(attr) = attr else {
            return Ok(());
        };
        attr.for_each((), |(), key, value| self.add(key, value))?;
        let Attributes { bytes, entries } = self;
        if entries.len() < 2 {
            return Ok(());
        }
        let name = |entry: &Entry| &bytes[entry.name.clone()];
        // One closure for both sorts, since each makes several kilobytes of code.
        let order = |a: &Entry, b: &Entry| a.place.cmp(&b.place).then_with(|| name(a).cmp(name(b)));
        entries.sort_unstable_by(order);
        for place in (1..=attr.raw_len()).rev() {
            attr.value().lua().scope(attr, |_, attr| {
                let listed = attr.raw_get::<Value>(place)?.as_bytes().unwrap_or_default();
                if let Ok(found) = entries.binary_search_by(|entry| name(entry).cmp(listed)) {
                    entries[found].place = place;
                }
                Ok::<_, Error>(())
            })?;
        }
        entries.sort_unstable_by(order);
        Ok(())
    }

    fn add<'l>(&mut self, key: Value<'l>, value: Value<'l>) -> Result<()> {
        let Some(name) = key.as_bytes() else {
            // The list holds names, and only orders the fields.
            return match (key.kind(), value.kind()) {
                (Kind::Number, Kind::String) => Ok(()),
                (Kind::Number, _) => {
                    Err(Error::expected("name", value).context("the list in 'attr'"))
                }
                _ => Err(Error::expected("name", key).context("a key of 'attr'")),
            };
        };
        let in_attribute = |error: Error| error.context(format!("attribute '{}'", shown(name)));
        let value: &[u8] = value.to().map_err(in_attribute)?;
        let (start, middle) = (self.bytes.len(), self.bytes.len() + name.len());
        self.bytes.extend_from_slice(name);
        self.bytes.extend_from_slice(value);
        self.entries.push(Entry {
            name: start..middle,
            value: middle..self.bytes.len(),
            place: usize::MAX,
        });
        Ok(())
    }

    /// Each name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let part = |range: &Range<usize>| &self.bytes[range.clone()];
        self.entries
            .iter()
            .map(move |entry| (part(&entry.name), part(&entry.value)))
    }
}
