//! The names that the bulk path has checked, each for one scope and one role.

use super::scopes::Scopes;
use super::{Reading, Sink};
use crate::chars::is_letter;
use crate::namespaces::Binding;
use crate::parser::Name;
use crate::parser::names::{LONG_URI, declared_prefix, split_name};
use crate::parser::recover::may_lack_end_tag;
use crate::scan::{self, Run};
use crate::span::Span;
use crate::write::XMLNS_URI;

/// The names that [`Parser::read_bulk`](crate::Parser::read_bulk) has checked. It serves one parser
/// and one sink.
pub struct KnownNames {
    names: Box<[Known; 1 << Place::BITS]>,
    pub(super) scopes: Scopes,
}

/// Where a name is known, until another takes its place.
pub(super) type Place = u8;

#[derive(Clone, Copy)]
pub(super) struct Known {
    /// Its [`Sought::key`].
    key: u64,
    /// Where it stands in the text.
    at: u32,
    pub number: u32,
    /// A hash of the local part.
    pub local: u32,
    /// That of its prefix. For a declaration, that of the prefix which it declares.
    pub binding: Binding,
    /// Whether it is a declaration that may only repeat the one in scope.
    pub must_repeat: bool,
    /// The attribute that came after it last time.
    next: Place,
    pub lead: Lead,
}

/// All that stood before an attribute's value last time: white space, the name, `=` and a quote.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    /// The [`Reading::context`] in which it was checked, or 0.
    context: u64,
    at: u32,
    pub len: u16,
    pub quote: u8,
}

/// A run of name characters in a tag.
#[derive(Clone, Copy)]
struct Sought {
    name: Span,
    is_attribute: bool,
    /// All that must be equal but the name's bytes: its context, its role and its length. Never 0.
    key: u64,
}

impl Default for KnownNames {
    fn default() -> KnownNames {
        KnownNames {
            names: Box::new([Known::vacant(); 1 << Place::BITS]),
            scopes: Scopes::default(),
        }
    }
}

impl KnownNames {
    #[inline(always)]
    pub(super) fn at(&self, place: Place) -> &Known {
        &self.names[usize::from(place)]
    }

    /// The attribute at `at`, if all before its value is as it last was after the name at `previous`.
    #[inline(always)]
    pub(super) fn guess(&self, reading: &Reading<'_>, previous: Place, at: usize) -> Option<Place> {
        let place = self.at(previous).next;
        let lead = self.at(place).lead;
        let is_right = lead.context == reading.context
            && repeats(
                reading.text.as_bytes(),
                lead.at as usize,
                at,
                lead.len.into(),
            );
        is_right.then_some(place)
    }

    /// The attribute after this white space, if it needs no care. It is the next guess.
    #[inline(never)]
    pub(super) fn find_attribute(
        &mut self,
        reading: &Reading<'_>,
        previous: Place,
        space: Span,
        sink: &mut impl Sink,
    ) -> Option<Place> {
        let (name, place) = self
            .find(reading, space.end, true, sink)
            .filter(|_| space.len() > 0)?;
        let &[b'=', quote @ (b'"' | b'\'')] =
            reading.text.as_bytes().get(name.end..name.end + 2)?
        else {
            return None;
        };
        self.names[usize::from(place)].lead = Lead {
            context: reading.context,
            at: space.start as u32,
            len: u16::try_from(name.end + 2 - space.start).ok()?,
            quote,
        };
        self.names[usize::from(previous)].next = place;
        Some(place)
    }

    /// The name at `at`, if it needs no care. It may go on with characters beyond ASCII.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        reading: &Reading<'_>,
        at: usize,
        is_attribute: bool,
        sink: &mut impl Sink,
    ) -> Option<(Span, Place)> {
        let bytes = reading.text.as_bytes();
        let name = Span::new(at, Run::Name { colon: true }.end(bytes, at));
        if !(1..=0xFFFF).contains(&name.len()) {
            return None;
        }
        let key = (reading.context | u64::from(is_attribute)) << 16 | name.len() as u64;
        let sought = Sought {
            name,
            is_attribute,
            key,
        };
        // The byte after a name of one letter varies little, and only chooses the place.
        let ends = u32::from_le_bytes([0, bytes[name.end - 1], bytes[at], bytes[at + 1]]);
        let place = ((ends ^ key as u32).wrapping_mul(0x9E37_79B1) >> (32 - Place::BITS)) as Place;
        match self.at(place).is(sought, bytes) {
            true => Some((name, place)),
            false => Some((name, self.learn(reading, sought, place, sink)?)),
        }
    }

    /// Finds the name beside its place, or else puts it in its place and what was there beside it.
    #[cold]
    #[inline(never)]
    fn learn(
        &mut self,
        reading: &Reading<'_>,
        sought: Sought,
        place: Place,
        sink: &mut impl Sink,
    ) -> Option<Place> {
        if self.at(place ^ 1).is(sought, reading.text.as_bytes()) {
            return Some(place ^ 1);
        }
        let old = std::mem::replace(
            &mut self.names[usize::from(place)],
            reading.check(sought, sink)?,
        );
        if old.key != 0 {
            self.names[usize::from(place ^ 1)] = old;
        }
        Some(place)
    }
}

/// [`scan::repeats`], which is quick only for up to 16 bytes, in two parts.
#[inline(always)]
fn repeats(bytes: &[u8], earlier: usize, at: usize, len: usize) -> bool {
    scan::repeats(bytes, earlier, at, len.min(16))
        && (len <= 16 || scan::repeats(bytes, earlier + 16, at + 16, len - 16))
}

impl Known {
    fn vacant() -> Known {
        Known {
            key: 0,
            at: 0,
            number: 0,
            local: 0,
            binding: Binding::NONE,
            must_repeat: false,
            next: 0,
            lead: Lead::default(),
        }
    }

    #[inline(always)]
    fn is(&self, Sought { name, key, .. }: Sought, bytes: &[u8]) -> bool {
        self.key == key && repeats(bytes, self.at as usize, name.start, name.len())
    }
}

impl Reading<'_> {
    /// Gives `None` unless the name is well-formed, its prefix is bound, and nothing else bears on it.
    fn check(&self, sought: Sought, sink: &mut impl Sink) -> Option<Known> {
        let qualified = sought.name.of(self.text);
        let needs_care = !sought.is_attribute
            && (self.schema.has_rules_for(qualified)
                || (self.recover && may_lack_end_tag(qualified.as_bytes())));
        // A tag that is cut off in its name would give a name that the document lacks.
        let next = self.text.as_bytes()[sought.name.end];
        if needs_care || next == 0 || !next.is_ascii() {
            return None;
        }
        let (prefix, local) = split_name(qualified);
        let is_simple = |part: &str| part.bytes().next().is_some_and(is_letter);
        if !is_simple(qualified) || !is_simple(local) || local.contains(':') {
            return None;
        }
        let declared = declared_prefix(qualified).filter(|_| sought.is_attribute);
        let binding = match declared.or(prefix) {
            None if sought.is_attribute => Binding::NONE,
            None | Some("") => self.namespaces.default(),
            Some(prefix) => self.namespaces.find(prefix),
        };
        let namespace = declared.map_or(self.namespaces.uri(binding), |_| Some(XMLNS_URI));
        if namespace.map_or(prefix.is_some(), |uri| uri.len() > LONG_URI) {
            return None;
        }
        let mix =
            |hash: u32, byte| (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9E37_79B1);
        Some(Known {
            key: sought.key,
            at: sought.name.start as u32,
            number: sink.number(Name {
                namespace,
                local,
                prefix,
                qualified,
            })?,
            local: local.bytes().fold(0, mix).rotate_left(6),
            binding,
            must_repeat: declared.is_some() && !self.has_declared,
            ..Known::vacant()
        })
    }
}
