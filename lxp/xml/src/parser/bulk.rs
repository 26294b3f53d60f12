//! The bulk path: plain content, many tokens at a time, for a consumer that keeps the whole text.
//!
//! It accepts a part of what the [fast path](super::fast) does, and stops in the same way. It is
//! quicker because it makes no events, and checks a name only the first time that it stands in a scope.

use std::ops::Range;

use super::fast::space_end;
use super::names::{LONG_URI, split_name};
use super::recover::may_lack_end_tag;
use super::{Name, Parser, Schema};
use crate::chars::{is_letter, is_space};
use crate::namespaces::{Binding, Namespaces};
use crate::open::Open;
use crate::scan::{self, Run};
use crate::span::Span;

/// Takes what [`Parser::read_bulk`] reads. Every range is one of [`Parser::kept_text`].
pub trait Sink {
    /// The number that will stand for this name. With `None`, its tag comes as an event.
    fn number(&mut self, name: Name<'_>) -> Option<u32>;
    /// A start tag begins. Its attributes follow, and then `opened` or `abandon`.
    fn open(&mut self, name: u32);
    /// An attribute, whose value stands as it is written.
    fn attribute(&mut self, name: u32, value: Range<usize>);
    /// The start tag is whole.
    fn opened(&mut self, tag: Range<usize>);
    /// Forget the start tag that was begun. It will come as an event, or as a fault.
    fn abandon(&mut self);
    /// An end tag. That of an empty tag is an empty range.
    fn close(&mut self, tag: Range<usize>);
    /// Text that follows no other. Only in recovery may an event go on with it.
    fn text(&mut self, text: Range<usize>);
}

/// The names that [`Parser::read_bulk`] has checked. It serves one parser and one sink.
pub struct KnownNames(Box<[Known; PLACES]>);

const PLACES: usize = 512;
/// A tag with more attributes than this comes as an event.
const MOST_ATTRIBUTES: usize = 32;

#[derive(Clone, Copy)]
struct Known {
    /// Where it stands in the text.
    at: u32,
    number: u32,
    /// A hash of the local part.
    local: u32,
    /// Its [`Sought::key`].
    key: u64,
    binding: Binding,
}

impl Default for KnownNames {
    fn default() -> KnownNames {
        let vacant = Known {
            at: 0,
            number: 0,
            local: 0,
            key: 0,
            binding: Binding::NONE,
        };
        KnownNames(Box::new([vacant; PLACES]))
    }
}

/// A run of name characters in a tag.
#[derive(Clone, Copy)]
struct Sought {
    name: Span,
    is_attribute: bool,
    /// All that must be equal but the name's bytes: its length, its role and the scope. Never 0.
    key: u64,
}

/// What stays the same during one call.
struct Reading<'a> {
    text: &'a str,
    namespaces: &'a Namespaces,
    /// The namespaces in scope, as a part of a key.
    scope: u64,
    schema: &'a Schema,
    recover: bool,
    most_attributes: usize,
}

impl Parser {
    /// Gives `sink` the text and tags that come next, as far as they are plain, in place of their
    /// events. Call it between two events, and go on with [`advance`](Self::advance).
    ///
    /// It does nothing unless namespaces are on and the [text is kept](Self::keep_text).
    #[inline]
    pub fn read_bulk(&mut self, known: &mut KnownNames, sink: &mut impl Sink) {
        let is_between_tokens = self.held.is_none() && !self.text.is_due && !self.empty;
        if self.fast
            && is_between_tokens
            && self.settings.keeps_text
            && self.settings.namespaces
            && self.entities.frames.is_empty()
            && u32::try_from(self.input.text.len()).is_ok()
        {
            self.bulk(known, sink);
        }
    }

    #[inline(never)]
    fn bulk(&mut self, known: &mut KnownNames, sink: &mut impl Sink) {
        let (scope, declared_at) = self.namespaces.innermost();
        let reading = Reading {
            text: &self.input.text,
            namespaces: &self.namespaces,
            scope: scope << 17,
            schema: &self.schema,
            recover: self.settings.recover,
            most_attributes: self.settings.limits.attributes.min(MOST_ATTRIBUTES),
        };
        let (floor, ceiling) = (self.floor.max(declared_at), self.settings.limits.depth);
        let (bytes, stack) = (reading.text.as_bytes(), &mut self.open.stack);
        let mut at = self.pos;
        let mut locals = [0; MOST_ATTRIBUTES];
        loop {
            if bytes[at] != b'<' {
                // Of a CRLF, only the LF is text.
                let start = at + usize::from(bytes[at] == b'\r' && bytes[at + 1] == b'\n');
                let end = Run::Text.end(bytes, start);
                if bytes[end] != b'<' || bytes[end + 1] < b'/' {
                    // A CDATA section may go on with this text, so it is left to an event.
                    if end > start && self.settings.gathers_text() {
                        self.text
                            .add_run(reading.text, Span::new(start, end), stack.len());
                        at = end;
                    }
                    break;
                }
                sink.text(start..end);
                at = end;
            }
            if bytes[at + 1] == b'/' {
                let Some(&Open { name, .. }) = stack.last().filter(|_| stack.len() > floor) else {
                    break;
                };
                let close = at + 2 + name.len();
                if bytes.get(close) != Some(&b'>')
                    || !scan::repeats(bytes, name.start, at + 2, name.len())
                {
                    break;
                }
                stack.pop();
                sink.close(at..close + 1);
                at = close + 1;
                continue;
            }
            if stack.len() >= ceiling || stack.is_empty() {
                break;
            }
            let Some((name, element)) = known.find(&reading, at + 1, false, sink) else {
                break;
            };
            sink.open(element.number);
            let Some((end, is_empty)) = known.rest_of_tag(&reading, name.end, &mut locals, sink)
            else {
                sink.abandon();
                break;
            };
            sink.opened(at..end);
            if is_empty {
                sink.close(end..end);
            } else {
                let binding = element.binding;
                stack.push(Open { name, binding });
            }
            at = end;
        }
        (self.pos, self.span) = (at, Span::at(at));
        (self.current, self.named_innermost) = (None, false);
    }
}

impl KnownNames {
    /// Reads the attributes from `at` on. Gives the tag's end, and whether it is an empty tag.
    #[inline(always)]
    fn rest_of_tag(
        &mut self,
        reading: &Reading<'_>,
        mut at: usize,
        locals: &mut [u32; MOST_ATTRIBUTES],
        sink: &mut impl Sink,
    ) -> Option<(usize, bool)> {
        let bytes = reading.text.as_bytes();
        let (mut count, mut seen) = (0, 0u64);
        loop {
            let is_apart = match bytes[at] {
                b'>' => return Some((at + 1, false)),
                byte => is_space(byte),
            };
            if is_apart {
                at += 1;
                if bytes[at] <= b' ' {
                    at = space_end(bytes, at);
                }
            }
            match bytes[at] {
                b'>' => return Some((at + 1, false)),
                b'/' => return (bytes[at + 1] == b'>').then_some((at + 2, true)),
                _ if !is_apart || count >= reading.most_attributes => return None,
                _ => {}
            }
            let (name, attribute) = self.find(reading, at, true, sink)?;
            let start = name.end + 2;
            let (quote, end) = match bytes.get(name.end..start)? {
                b"=\"" => (b'"', Run::Value(b'"').end(bytes, start)),
                b"='" => (b'\'', Run::Value(b'\'').end(bytes, start)),
                _ => return None,
            };
            // Two attributes with one local name may be the same, whatever their prefixes.
            let bit = 1 << (attribute.local % 64);
            if bytes[end] != quote
                || (seen & bit != 0 && locals[..count].contains(&attribute.local))
            {
                return None;
            }
            locals[count % MOST_ATTRIBUTES] = attribute.local;
            (count, seen) = (count + 1, seen | bit);
            sink.attribute(attribute.number, start..end);
            at = end + 1;
        }
    }

    /// The name at `at`, if it needs no care. It may go on with characters beyond ASCII.
    #[inline(always)]
    fn find(
        &mut self,
        reading: &Reading<'_>,
        at: usize,
        is_attribute: bool,
        sink: &mut impl Sink,
    ) -> Option<(Span, Known)> {
        let bytes = reading.text.as_bytes();
        let name = Span::new(at, Run::Name { colon: true }.end(bytes, at));
        if !(1..=0xFFFF).contains(&name.len()) {
            return None;
        }
        let role = u64::from(is_attribute) << 16 | name.len() as u64;
        let sought = Sought {
            name,
            is_attribute,
            key: reading.scope | role,
        };
        // The byte after a name of one letter varies little, and only chooses the place.
        let ends = [bytes[at], bytes[at + 1], bytes[name.end - 1], role as u8];
        let hash = (u32::from_le_bytes(ends) + u32::from(is_attribute)).wrapping_mul(0x9E37_79B1);
        let place = (hash >> (32 - PLACES.ilog2())) as usize;
        if !self.0[place].is(sought, bytes) {
            self.learn(reading, sought, place, sink)?;
        }
        Some((name, self.0[place]))
    }

    /// Puts the name in its place, and what was there in the place beside it.
    #[cold]
    #[inline(never)]
    fn learn(
        &mut self,
        reading: &Reading<'_>,
        sought: Sought,
        place: usize,
        sink: &mut impl Sink,
    ) -> Option<()> {
        if !self.0[place ^ 1].is(sought, reading.text.as_bytes()) {
            self.0[place ^ 1] = reading.check(sought, sink)?;
        }
        self.0.swap(place, place ^ 1);
        Some(())
    }
}

impl Known {
    #[inline(always)]
    fn is(&self, Sought { name, key, .. }: Sought, bytes: &[u8]) -> bool {
        self.key == key && scan::repeats(bytes, self.at as usize, name.start, name.len())
    }
}

impl Reading<'_> {
    /// Gives `None` unless the name is well-formed, its prefix is bound, and nothing else bears on it.
    fn check(&self, sought: Sought, sink: &mut impl Sink) -> Option<Known> {
        let qualified = sought.name.of(self.text);
        let needs_care = match sought.is_attribute {
            true => qualified.starts_with("xmlns"),
            false => {
                self.schema.has_rules_for(qualified)
                    || (self.recover && may_lack_end_tag(qualified.as_bytes()))
            }
        };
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
        let binding = match prefix {
            Some(prefix) => self.namespaces.find(prefix),
            None if sought.is_attribute => Binding::NONE,
            None => self.namespaces.default(),
        };
        let namespace = self.namespaces.uri(binding);
        if namespace.map_or(prefix.is_some(), |uri| uri.len() > LONG_URI) {
            return None;
        }
        let mix =
            |hash: u32, byte| (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9E37_79B1);
        Some(Known {
            at: sought.name.start as u32,
            number: sink.number(Name {
                namespace,
                local,
                prefix,
                qualified,
            })?,
            local: local.bytes().fold(0, mix).rotate_left(6),
            key: sought.key,
            binding,
        })
    }
}
