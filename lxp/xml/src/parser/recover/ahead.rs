//! Recovery that must look ahead: for the end of an element, a CDATA section or a comment.
//!
//! A look changes something only once it has proved the document malformed. It reaches a bounded
//! distance, and all looks share a budget that grows with the input, so time stays linear.

use crate::Kind;
use crate::parser::{Parser, State, Step, Stop};
use crate::scan::Run;
use crate::span::Span;
use crate::token::lenient::Tag;
use crate::token::{Fault, Lexed, Lexer};

/// How far one look reaches.
const REACH: usize = 2 << 20;
/// The tags that may be looked at, besides one for each byte of input.
const BUDGET: u64 = 1 << 20;
/// So many bytes of a search cost as much as one tag.
const BYTES_PER_TAG: usize = 128;
/// An end tag is matched against so many of the elements that a look has seen open.
const NEAREST: usize = 64;

/// HTML gives these no end tag.
fn is_void(name: &[u8]) -> bool {
    let is = |known: &[u8]| name.eq_ignore_ascii_case(known);
    match name.len() {
        2 => is(b"br") || is(b"hr"),
        3 => is(b"img") || is(b"wbr"),
        _ => matches!(name, b"meta" | b"input" | b"embed"),
    }
}

/// When one of these stands directly in another, the outer one has usually lost its end tag.
fn is_listed(name: &[u8]) -> bool {
    matches!(
        name,
        b"item" | b"entry" | b"p" | b"li" | b"dd" | b"dt" | b"td" | b"th" | b"tr" | b"option"
    )
}

/// Whether the end tag of this name starts at `at`.
fn closes(lexer: Lexer, at: usize, name: &str) -> Lexed<bool> {
    let rest = &lexer.text.as_bytes()[at..lexer.end];
    let tag = b"</".iter().chain(name.as_bytes()).chain(b">");
    match rest.iter().zip(tag).all(|(found, wanted)| found == wanted) {
        true if rest.len() < name.len() + 3 => Err(Fault::Partial),
        agrees => Ok(agrees),
    }
}

/// Whether recovery ever asks if an element of this name has an end tag.
pub(in crate::parser) fn may_lack_end_tag(name: &[u8]) -> bool {
    is_void(name) || is_listed(name)
}

impl Parser {
    /// Where a look from `pos` ends, unless none may be taken.
    fn horizon(&self) -> Option<usize> {
        let allowed = self.entities.frames.is_empty()
            && self.open.len() > 0
            && self.recovery.looked <= BUDGET + self.input.offset(self.pos);
        // What waits may double before it is read again, and must stay within the limit.
        allowed.then(|| self.pos + REACH.min(self.settings.limits.token / 2))
    }

    /// Pays for a look that saw so many tags and stopped at `end`, or asks for the rest of its text.
    fn conclude(
        &mut self,
        found: Lexed<bool>,
        tags: usize,
        end: usize,
        horizon: usize,
    ) -> Step<bool> {
        let end = match found {
            Ok(_) => end,
            Err(_) if self.input.end < horizon && !self.is_last() => return Err(Stop::NeedInput),
            Err(_) => horizon.min(self.input.end),
        };
        self.recovery.looked += (tags + (end - self.pos) / BYTES_PER_TAG) as u64;
        Ok(found == Ok(true))
    }

    /// Whether an outer element ends, after `at`, before the innermost one does.
    pub(super) fn lacks_end_tag(&mut self, mut at: usize) -> Step<bool> {
        let Some(horizon) = self.horizon().filter(|&horizon| at < horizon) else {
            return Ok(false);
        };
        let text = self.input.text.as_str();
        let end = self.input.end.min(horizon);
        let lexer = Lexer {
            text,
            end,
            namespaces: false,
        };
        let (mut inner, mut tags) = (Vec::<Span>::new(), 0);
        let found = loop {
            let tag;
            (tag, at) = match lexer.next_tag(at) {
                Ok(next) => next,
                Err(fault) => break Err(fault),
            };
            tags += 1;
            let name = match tag {
                Tag::Start(name) => {
                    inner.push(name);
                    continue;
                }
                Tag::End(name) => name.of(text),
                Tag::Other => continue,
            };
            let mut nearest = inner.iter().rev().take(NEAREST);
            if let Some(back) = nearest.position(|open| open.of(text) == name) {
                inner.truncate(inner.len() - back - 1);
                continue;
            }
            tags += inner.len().min(NEAREST);
            if self.open.innermost(text).eq_ignore_ascii_case(name) {
                break Ok(false);
            } else if self.open.depth_of(name, text).is_some() {
                break Ok(true);
            }
        };
        self.conclude(found, tags, at, horizon)
    }

    /// Whether a start tag with this name calls for a look.
    #[inline(never)]
    pub(in crate::parser) fn is_doubtful(&self, name: Span) -> bool {
        is_void(name.bytes(&self.input.text)) || self.repeats_parent(name)
    }

    fn repeats_parent(&self, name: Span) -> bool {
        let text = &self.input.text;
        is_listed(name.bytes(text))
            && self.open.len() > 1
            && self.open.innermost(text) == name.of(text)
    }

    /// Notes that the element which has just begun may be one that HTML leaves without an end tag.
    pub(in crate::parser) fn note_start_tag(&mut self, name: Span) {
        self.recovery.in_void =
            !self.tag.empty && self.open.len() > 1 && is_void(name.bytes(&self.input.text));
    }

    /// Closes the innermost element if it should end at `pos` and has no end tag. Tells if it did.
    pub(in crate::parser) fn close_implied(&mut self) -> Step<bool> {
        let lexer = self.lexer();
        let starts_sibling = || {
            let name = lexer.loose_name(self.pos + 1);
            name.is_ok_and(|name| name.end < lexer.end && self.repeats_parent(name))
        };
        if !(self.recovery.in_void || (lexer.byte(self.pos) == b'<' && starts_sibling())) {
            return Ok(false);
        }
        let closes = self.lacks_end_tag(self.pos)?;
        self.recovery.in_void = false;
        if closes {
            self.warn(super::UNCLOSED_ELEMENT, self.pos);
            self.recovery.closing = Some(self.open.len() - 1);
        }
        Ok(closes)
    }

    /// Whether the end tag of the element around a CDATA section may start here.
    pub(in crate::parser) fn may_end_cdata(&self, at: usize) -> bool {
        self.settings.recover
            && self.open.len() > 0
            && self.entities.frames.is_empty()
            && closes(self.lexer(), at, self.open.innermost(&self.input.text)) != Ok(false)
    }

    /// The end of a run of CDATA, which also stops where [`may_end_cdata`](Self::may_end_cdata).
    pub(in crate::parser) fn cdata_run_end(&self, mut at: usize) -> usize {
        let lexer = self.lexer();
        loop {
            at = lexer.run(Run::Text, at);
            match lexer.byte(at) {
                b'&' => at += 1,
                b'<' if lexer.byte(at + 1) > b'/' || !self.may_end_cdata(at) => at += 1,
                _ => return at,
            }
        }
    }

    /// Ends a CDATA section at the end tag of the element around it, if no `]]>` follows, or if the
    /// one that does is followed by the end tag of another element. Tells if it did.
    pub(in crate::parser) fn close_endless_cdata(&mut self) -> Step<bool> {
        let at_markup = self.lexer().byte(self.pos) == b'<';
        let Some(horizon) = at_markup.then(|| self.horizon()).flatten() else {
            return Ok(false);
        };
        let sees_all = self.input.end < horizon && self.is_last();
        let lexer = Lexer {
            text: &self.input.text,
            end: self.input.end.min(horizon),
            namespaces: false,
        };
        let (name, mut end) = (self.open.innermost(lexer.text), self.pos);
        let found = closes(lexer, self.pos, name).and_then(|is_end_tag| {
            if !is_end_tag || self.recovery.no_cdata_ends {
                return Ok(is_end_tag);
            }
            let Ok(closer) = lexer.find_str(self.pos, "]]>") else {
                self.recovery.no_cdata_ends = sees_all;
                return sees_all.then_some(true).ok_or(Fault::Partial);
            };
            let tag;
            (tag, end) = lexer.next_tag(closer)?;
            Ok(matches!(tag, Tag::End(other) if other.of(lexer.text) != name))
        });
        let closes = self.conclude(found, 0, end, horizon)?;
        if closes {
            self.close_cdata();
        }
        Ok(closes)
    }

    pub(super) fn close_cdata(&mut self) {
        self.warn("CDATA section without an end was closed", self.pos);
        self.events.queue(Kind::EndCdata, Span::at(self.pos));
        self.progress.state = State::Content;
    }

    /// The offset after the malformed comment at `pos`. One that would hide the end tag of the
    /// element around it is taken for no comment at all.
    pub(super) fn lenient_comment(&mut self) -> Lexed<usize> {
        let (lexer, at) = (self.lexer(), self.pos);
        let found = lexer.find_str(at + 2, "-->");
        if (found.is_ok() || self.is_last()) && self.horizon().is_some() {
            let lexer = Lexer {
                end: found.unwrap_or(lexer.end),
                ..lexer
            };
            let name = self.open.innermost(lexer.text);
            let mut tags = memchr::memchr_iter(b'<', Span::new(at, lexer.end).bytes(lexer.text));
            if let Some(distance) = tags.find(|tag| closes(lexer, at + tag, name) == Ok(true)) {
                self.recovery.looked += (distance + (lexer.end - at) / BYTES_PER_TAG) as u64;
                return Err(Fault::Invalid(at));
            }
        }
        Ok(found? + 3)
    }
}
