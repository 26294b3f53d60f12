//! Recovery that must look ahead: for the end of an element, a CDATA section or a comment.
//!
//! A look changes something only once it has proved the document malformed. It reaches a bounded
//! distance, and all looks share a budget that grows with the input, so time stays linear.

use crate::Kind;
use crate::parser::{Parser, State, Step, Stop};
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

/// The first place in `within` where the end tag of this name starts, or may once more text comes.
fn find_end_tag(lexer: Lexer, within: Span, name: &str) -> Option<usize> {
    memchr::memchr_iter(b'<', within.bytes(lexer.text))
        .map(|at| within.start + at)
        .find(|&at| closes(lexer, at, name) != Ok(false))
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
            !self.empty && self.open.len() > 1 && is_void(name.bytes(&self.input.text));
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

    /// Shortens a run of CDATA so that it stops before the end tag of the element around it.
    pub(in crate::parser) fn cdata_run_end(&self, end: usize) -> usize {
        if self.open.len() == 0 || !self.entities.frames.is_empty() {
            return end;
        }
        let (lexer, name) = (self.lexer(), self.open.innermost(&self.input.text));
        if lexer.text.as_bytes()[end..].starts_with(b"]]>")
            && closes(lexer, end + 3, name) == Ok(true)
        {
            return end;
        }
        let after_first = lexer.text.ceil_char_boundary(self.pos + 1);
        find_end_tag(lexer, Span::new(after_first.min(end), end), name).unwrap_or(end)
    }

    /// Ends a CDATA section at the end tag of the element around it, if no `]]>` follows, or if the
    /// one that does is followed by the end tag of another element. Tells if it did.
    pub(in crate::parser) fn close_endless_cdata(&mut self) -> Step<bool> {
        let lexer = self.lexer();
        let Some(horizon) = (lexer.byte(self.pos) == b'<')
            .then(|| self.horizon())
            .flatten()
        else {
            return Ok(false);
        };
        let lexer = Lexer {
            end: lexer.end.min(horizon),
            namespaces: false,
            ..lexer
        };
        let (name, mut end) = (self.open.innermost(lexer.text), self.pos);
        let found = closes(lexer, self.pos, name).and_then(|is_end_tag| {
            if !is_end_tag {
                return Ok(false);
            }
            let tag;
            (tag, end) = match lexer.find_str(self.pos, "]]>") {
                Ok(closer) => lexer.next_tag(closer)?,
                Err(_) if self.input.end < horizon && self.is_last() => {
                    (Tag::End(Span::at(0)), lexer.end)
                }
                Err(fault) => return Err(fault),
            };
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
        self.emit(Kind::EndCdata, Span::at(self.pos));
        self.state = State::Content;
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
            let hidden = find_end_tag(lexer, Span::new(at, lexer.end), name);
            if let Some(tag) = hidden.filter(|&tag| closes(lexer, tag, name).is_ok()) {
                self.recovery.looked += (tag - at + (lexer.end - at) / BYTES_PER_TAG) as u64;
                return Err(Fault::Invalid(at));
            }
        }
        Ok(found? + 3)
    }
}
