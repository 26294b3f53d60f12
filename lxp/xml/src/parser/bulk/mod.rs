//! The bulk path: plain content, many tokens at a time, for a consumer that keeps the whole text.
//!
//! It accepts a part of what the [fast path](super::fast) does, and stops in the same way. It is
//! quicker because it makes no events, and checks a name only the first time that it stands in a scope.

mod known;
mod scopes;

use std::ops::Range;

pub use known::KnownNames;

use self::known::Place;
use super::fast::space_end;
use super::{Name, Parser, Schema};
use crate::namespaces::{Binding, Namespaces};
use crate::open::Open;
use crate::scan::{self, Run};
use crate::span::Span;

/// A tag with more attributes than this comes as an event.
const MOST_ATTRIBUTES: usize = 32;

/// Takes what [`Parser::read_bulk`] reads. Every range is one of [`Parser::kept_text`].
pub trait Sink {
    /// The number that will stand for this name. With `None`, its tag comes as an event. The
    /// name of a declaration is in the namespace `http://www.w3.org/2000/xmlns/`.
    fn number(&mut self, name: Name<'_>) -> Option<u32>;
    /// A start tag begins. Its attributes follow, and then `opened` or `abandon`.
    fn open(&mut self, name: u32);
    /// An attribute or a namespace declaration, whose value stands as it is written.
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

/// What stays the same while the namespaces in scope do.
struct Reading<'a> {
    text: &'a str,
    namespaces: &'a Namespaces,
    /// Whether the declarations of the tag at hand have been checked and made.
    has_declared: bool,
    /// That and the scope's number, as one number that is even and not 0.
    context: u64,
    schema: &'a Schema,
    recover: bool,
    most_attributes: usize,
}

/// A start tag that was given to the sink.
struct Opened {
    open: Open,
    end: usize,
    is_empty: bool,
}

impl Parser {
    /// Gives `sink` the text and tags that come next, as far as they are plain, in place of their
    /// events and those of their namespaces. Call it between two events, and go on with [`advance`](Self::advance).
    ///
    /// It does nothing unless namespaces are on and the [text is kept](Self::keep_text).
    #[inline]
    pub fn read_bulk(&mut self, known: &mut KnownNames, sink: &mut impl Sink) {
        let is_between_tokens = !self.events.has_held() && !self.text.is_due && !self.tag.empty;
        if self.progress.fast
            && is_between_tokens
            && self.settings.keeps_text
            && self.settings.namespaces
            && self.open.len() > 0
            && self.entities.frames.is_empty()
            && u32::try_from(self.input.text.len()).is_ok()
        {
            while self.read_in_scope(known, sink) && self.change_scope(known, sink) {}
            self.events.span = Span::at(self.pos);
            (self.events.current, self.tag.named_innermost) = (None, false);
        }
    }

    #[inline(always)]
    fn reading(&self, has_declared: bool) -> Reading<'_> {
        Reading {
            text: &self.input.text,
            namespaces: &self.namespaces,
            context: (self.namespaces.innermost().0 + 1) << 2 | u64::from(has_declared) << 1,
            has_declared,
            schema: &self.schema,
            recover: self.settings.recover,
            most_attributes: self.settings.limits.attributes.min(MOST_ATTRIBUTES),
        }
    }

    /// Reads up to a token that needs care or changes the scope. Tells whether that may be a tag.
    #[inline(never)]
    fn read_in_scope(&mut self, known: &mut KnownNames, sink: &mut impl Sink) -> bool {
        let mut stack = std::mem::take(&mut self.open.stack);
        let reading = self.reading(false);
        let floor = self.open.floor().max(self.namespaces.innermost().1);
        let (bytes, ceiling) = (reading.text.as_bytes(), self.settings.limits.depth);
        let (mut at, mut locals) = (self.pos, [0; MOST_ATTRIBUTES]);
        let unfinished = loop {
            if bytes[at] != b'<' {
                // Of a CRLF, only the LF is text.
                let start = at + usize::from(bytes[at] == b'\r' && bytes[at + 1] == b'\n');
                let end = Run::Text.end(bytes, start);
                // A reference or a CDATA section may go on with this text.
                if bytes[end] != b'<' || bytes[end + 1] < b'/' {
                    break Some(Span::new(start, end));
                }
                sink.text(start..end);
                at = end;
            }
            if bytes[at + 1] == b'/' {
                let innermost = stack.last().filter(|_| stack.len() > floor);
                let Some(end) = innermost.and_then(|open| end_tag(bytes, at, open.name)) else {
                    break None;
                };
                stack.pop();
                sink.close(at..end);
                at = end;
                continue;
            }
            if stack.len() >= ceiling {
                break None;
            }
            let Some(tag) = reading.start_tag(at, known, &mut locals, sink) else {
                break None;
            };
            if !tag.is_empty {
                stack.push(tag.open);
            }
            at = tag.end;
        };
        (self.open.stack, self.pos) = (stack, at);
        if let Some(run) = unfinished.filter(|run| run.len() > 0 && self.settings.gathers_text()) {
            self.text.add_run(&self.input.text, run, self.open.len());
            self.pos = run.end;
        }
        unfinished.is_none()
    }
}

/// The end of the end tag at `at`, if it is that of this name.
#[inline(always)]
fn end_tag(bytes: &[u8], at: usize, name: Span) -> Option<usize> {
    let close = at + 2 + name.len();
    (bytes.get(close) == Some(&b'>') && scan::repeats(bytes, name.start, at + 2, name.len()))
        .then_some(close + 1)
}

impl Reading<'_> {
    /// Gives the sink the start tag at `at`, and the end of an empty tag. `locals` is room to work in.
    #[inline(always)]
    fn start_tag(
        &self,
        at: usize,
        known: &mut KnownNames,
        locals: &mut [u32; MOST_ATTRIBUTES],
        sink: &mut impl Sink,
    ) -> Option<Opened> {
        let (name, place) = known.find(self, at + 1, false, sink)?;
        let binding = known.at(place).binding;
        let open = Open { name, binding };
        sink.open(known.at(place).number);
        let Some((end, is_empty)) = self.rest_of_tag(name.end, place, known, locals, sink) else {
            sink.abandon();
            return None;
        };
        sink.opened(at..end);
        if is_empty {
            sink.close(end..end);
        }
        Some(Opened {
            open,
            end,
            is_empty,
        })
    }

    /// Reads the attributes from `at` on, after the name that is known at `place`. Gives the tag's
    /// end, and whether it is an empty tag.
    #[inline(always)]
    fn rest_of_tag(
        &self,
        mut at: usize,
        mut place: Place,
        known: &mut KnownNames,
        locals: &mut [u32; MOST_ATTRIBUTES],
        sink: &mut impl Sink,
    ) -> Option<(usize, bool)> {
        let bytes = self.text.as_bytes();
        let (mut count, mut seen) = (0, 0u64);
        loop {
            if bytes[at] == b'>' {
                return Some((at + 1, false));
            }
            place = match known.guess(self, place, at) {
                Some(guessed) => guessed,
                None => {
                    let next = space_end(bytes, at);
                    match bytes[next] {
                        b'>' => return Some((next + 1, false)),
                        b'/' => return (bytes[next + 1] == b'>').then_some((next + 2, true)),
                        _ => known.find_attribute(self, place, Span::new(at, next), sink)?,
                    }
                }
            };
            let attribute = known.at(place);
            let start = at + usize::from(attribute.lead.len);
            let end = match attribute.lead.quote {
                b'"' => Run::Value(b'"').end(bytes, start),
                _ => Run::Value(b'\'').end(bytes, start),
            };
            // Two attributes with one local name may be the same, whatever their prefixes.
            let bit = 1 << (attribute.local % 64);
            if bytes[end] != attribute.lead.quote
                || count >= self.most_attributes
                || (seen & bit != 0 && locals[..count].contains(&attribute.local))
                || (attribute.must_repeat
                    && !self.is_bound(attribute.binding, Span::new(start, end)))
            {
                return None;
            }
            locals[count % MOST_ATTRIBUTES] = attribute.local;
            (count, seen) = (count + 1, seen | bit);
            sink.attribute(attribute.number, start..end);
            at = end + 1;
        }
    }

    #[inline(never)]
    fn is_bound(&self, binding: Binding, uri: Span) -> bool {
        self.namespaces.uri(binding) == Some(uri.of(self.text))
    }
}
