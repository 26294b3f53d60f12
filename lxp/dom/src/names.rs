//! The names of a document, as numbers. A name is what was written, together with its namespace.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;
pub use perilune_xml::write::{XML_URI as XML, XMLNS_URI as XMLNS};

use crate::{Error, Result};

/// The number of a name or of a namespace's URI.
pub type NameId = u32;

/// The empty string: the name of nodes that have none, and the URI of names that have none.
pub const EMPTY: NameId = 0;
/// A number must leave room for a node's kind and flags.
pub const NAME_BITS: u32 = 25;
/// What a URI has in place of a namespace.
const IS_URI: NameId = NameId::MAX;
const RECENT: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    start: u32,
    local: u32,
    end: u32,
    pub uri: NameId,
    /// The same name without its prefix. Two names are equal to XPath if these are.
    pub plain: NameId,
    /// How many names with a prefix have this one as their `plain`.
    pub aliases: u32,
}

#[derive(Clone)]
pub struct Names {
    text: String,
    entries: Vec<Entry>,
    /// The document chooses the keys, so the hash is a keyed one.
    table: HashTable<NameId>,
    hasher: RandomState,
    /// Guesses, by a cheap hash, that spare most of those.
    recent: [NameId; RECENT],
    has_namespaces: bool,
}

impl Default for Names {
    fn default() -> Names {
        Names {
            text: String::new(),
            entries: vec![Entry::default()],
            table: HashTable::new(),
            hasher: RandomState::new(),
            recent: [EMPTY; RECENT],
            has_namespaces: false,
        }
    }
}

/// The prefix, which is empty for none, and the local part.
pub fn split(qualified: &str) -> (&str, &str) {
    match qualified.bytes().position(|byte| byte == b':') {
        Some(colon) => (&qualified[..colon], &qualified[colon + 1..]),
        None => ("", qualified),
    }
}

/// The prefix that an attribute of this name declares, which is empty for the default namespace.
pub fn declared_prefix(name: &str) -> Option<&str> {
    match name.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

/// The name of the attribute that declares this prefix.
pub fn declaration_of(prefix: &str) -> String {
    ["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat()
}

impl Names {
    #[inline]
    pub fn entry(&self, name: NameId) -> &Entry {
        &self.entries[name as usize]
    }

    /// The name as written, or the URI that has this number.
    #[inline]
    pub fn qualified(&self, name: NameId) -> &str {
        let entry = self.entry(name);
        &self.text[entry.start as usize..entry.end as usize]
    }

    /// The text from the name's start on, and the name's length.
    #[inline(always)]
    pub fn onwards(&self, name: NameId) -> (&[u8], usize) {
        let entry = self.entry(name);
        let len = (entry.end - entry.start) as usize;
        (&self.text.as_bytes()[entry.start as usize..], len)
    }

    pub fn local(&self, name: NameId) -> &str {
        let entry = self.entry(name);
        &self.text[entry.local as usize..entry.end as usize]
    }

    pub fn prefix(&self, name: NameId) -> &str {
        split(self.qualified(name)).0
    }

    pub fn uri(&self, name: NameId) -> &str {
        self.qualified(self.entry(name).uri)
    }

    /// Whether any name is in a namespace.
    pub fn has_namespaces(&self) -> bool {
        self.has_namespaces
    }

    pub fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    pub fn size(&self) -> usize {
        self.text.len() + self.entries.len() * (size_of::<Entry>() + 2 * size_of::<NameId>())
    }

    pub fn find_uri(&self, uri: &str) -> Option<NameId> {
        match uri {
            "" => Some(EMPTY),
            _ => self.find(uri, IS_URI),
        }
    }

    pub fn find(&self, text: &str, uri: NameId) -> Option<NameId> {
        let guess = self.recent[recent_place(text, uri)];
        if self.is(guess, text, uri) {
            return Some(guess);
        }
        let hash = self.hasher.hash_one((text, uri));
        self.table.find(hash, |&id| self.is(id, text, uri)).copied()
    }

    #[inline]
    fn is(&self, id: NameId, text: &str, uri: NameId) -> bool {
        self.entry(id).uri == uri && self.qualified(id) == text
    }

    pub fn add_uri(&mut self, uri: &str) -> Result<NameId> {
        if uri.is_empty() {
            return Ok(EMPTY);
        }
        self.has_namespaces = true;
        self.add_in(uri, IS_URI)
    }

    pub fn add(&mut self, qualified: &str, uri: &str) -> Result<NameId> {
        let uri = self.add_uri(uri)?;
        self.add_in(qualified, uri)
    }

    /// [`add`](Self::add), given the number of the URI.
    pub fn add_in(&mut self, text: &str, uri: NameId) -> Result<NameId> {
        let id = match self.find(text, uri) {
            Some(id) => id,
            None => self.insert(text, uri)?,
        };
        self.recent[recent_place(text, uri)] = id;
        Ok(id)
    }

    fn insert(&mut self, text: &str, uri: NameId) -> Result<NameId> {
        let local = if uri == IS_URI { text } else { split(text).1 };
        // A prefix that recovery left undeclared stays a part of what XPath compares.
        let plain = match local.len() < text.len() && uri != EMPTY && !local.contains(':') {
            true => Some(self.add_in(local, uri)?),
            false => None,
        };
        let id = self.entries.len() as NameId;
        let end = u32::try_from(self.text.len() + text.len()).ok();
        let end = end.filter(|_| id < 1 << NAME_BITS).ok_or(Error::TooLarge)?;
        if let Some(plain) = plain {
            self.entries[plain as usize].aliases += 1;
        }
        self.text.push_str(text);
        self.entries.push(Entry {
            start: end - text.len() as u32,
            local: end - local.len() as u32,
            end,
            uri,
            plain: plain.unwrap_or(id),
            aliases: 0,
        });
        let hash = |&id: &NameId| {
            let entry = &self.entries[id as usize];
            let text = &self.text[entry.start as usize..entry.end as usize];
            self.hasher.hash_one((text, entry.uri))
        };
        if self.table.is_empty() {
            self.table.reserve(RECENT / 4, hash);
        }
        self.table.insert_unique(hash(&id), id, hash);
        Ok(id)
    }
}

#[inline]
fn recent_place(text: &str, uri: NameId) -> usize {
    let byte = |at: usize| text.as_bytes().get(at).copied().unwrap_or(0);
    let len = text.len();
    let sample = [byte(0), byte(len / 2), byte(len.wrapping_sub(1)), len as u8];
    ((u32::from_le_bytes(sample) ^ uri).wrapping_mul(0x9E37_79B1) >> (32 - RECENT.ilog2())) as usize
}
