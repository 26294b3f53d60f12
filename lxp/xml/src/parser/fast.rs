//! The fast path: plain text, and tags with ASCII names and plain values.
//!
//! It accepts only what is certainly well-formed. On anything else it stops at the start of the
//! token, having changed nothing that matters, and the careful path reads that token afresh.

use super::{Parser, TextMode};
use crate::Kind;
use crate::chars::{is_letter, is_space};
use crate::dtd::NameFilter;
use crate::namespaces::Binding;
use crate::open::Open;
use crate::scan::{self, Run};
use crate::span::Span;
use crate::token::tag::{Form, Slot, StartTag};
use crate::token::{Reference, numbered, predefined};

/// With more attributes than this, comparing their names in pairs would be slow.
const MOST_ATTRIBUTES: usize = 32;

impl Parser {
    /// Parses up to the next wanted event, or gives `None` at a token that needs care.
    #[inline(always)]
    pub(super) fn fast_content<const NAMESPACES: bool>(&mut self) -> Option<Kind> {
        loop {
            if self.tag.empty {
                self.fast_close::<NAMESPACES>()?;
                self.tag.empty = false;
                if self.wants(Kind::EndElement) {
                    self.events.span = self.empty_end_span();
                    return Some(Kind::EndElement);
                }
            }
            let bytes = self.input.text.as_bytes();
            let mut at = self.pos;
            if bytes[at] != b'<' {
                // The input's padding, or a NUL that needs care.
                if bytes[at] == 0 {
                    return None;
                }
                let run = Span::new(at, Run::Text.end(bytes, at));
                let next = bytes[run.end];
                at = run.end;
                self.pos = at;
                if self.wants(Kind::Text) && run.len() > 0 {
                    self.text.add_run(&self.input.text, run, self.open.len());
                    if self.settings.text_mode == TextMode::Pieces {
                        self.events.span = run;
                        return Some(Kind::Text);
                    }
                }
                if next != b'<' {
                    self.fast_interruption()?;
                    continue;
                }
            }
            if self.input.text.as_bytes()[at + 1] == b'/' {
                self.fast_end_tag::<NAMESPACES>(at)?;
                if self.wants(Kind::EndElement) {
                    return Some(Kind::EndElement);
                }
            } else {
                self.fast_start_tag::<NAMESPACES>(at)?;
                if self.wants(Kind::StartElement) {
                    return Some(Kind::StartElement);
                }
            }
        }
    }

    /// Passes the commonest things that interrupt text, when they need no event of their own.
    #[inline(never)]
    fn fast_interruption(&mut self) -> Option<()> {
        if self.wants(Kind::Text) && self.settings.text_mode == TextMode::Pieces {
            return None;
        }
        let (c, len) = match &self.input.text.as_bytes()[self.pos..] {
            [b'\r', b'\n', ..] if self.entities.frames.is_empty() => {
                self.pos += 1;
                return Some(());
            }
            [b'&', b'#', ..] => match self.lexer().reference(self.pos) {
                Ok((Reference::Number(number), end)) => (numbered(number)?, end - self.pos),
                _ => return None,
            },
            [b'&', name @ ..] => {
                let len = name[..5].iter().position(|&byte| byte == b';')?;
                (predefined(&name[..len])?, len + 2)
            }
            _ => return None,
        };
        if self.wants(Kind::Text) {
            self.text.add_char(&self.input.text, c, self.open.len());
        }
        self.pos += len;
        Some(())
    }

    #[inline(always)]
    pub(super) fn fast_end_tag<const NAMESPACES: bool>(&mut self, at: usize) -> Option<()> {
        if self.open.len() <= self.open.floor() {
            return None;
        }
        let bytes = self.input.text.as_bytes();
        let name = self.open.stack.last()?.name;
        let close = at + 2 + name.len();
        if bytes.get(close) != Some(&b'>') || !scan::repeats(bytes, name.start, at + 2, name.len())
        {
            return None;
        }
        self.fast_close::<NAMESPACES>()?;
        (self.events.span, self.pos) = (Span::new(at, close + 1), close + 1);
        Some(())
    }

    #[inline(always)]
    pub(super) fn fast_close<const NAMESPACES: bool>(&mut self) -> Option<()> {
        let depth = self.open.len();
        if depth <= self.open.floor() {
            return None;
        }
        if NAMESPACES && self.namespaces.any_made_at(depth) {
            self.fast_end_namespaces(depth)?;
        }
        let Open { name, binding } = self.open.stack.pop()?;
        self.tag.clear_attributes();
        if !NAMESPACES {
            self.strings.name = name;
        } else if !std::mem::take(&mut self.tag.named_innermost) && self.wants(Kind::EndElement) {
            self.name_element(name, binding);
        }
        Some(())
    }

    /// Out of line, or text and end tags would pay for its registers and constants.
    #[inline(never)]
    pub(super) fn fast_start_tag<const NAMESPACES: bool>(&mut self, at: usize) -> Option<()> {
        let bytes = self.input.text.as_bytes();
        let (name, prefix) = ascii_name::<NAMESPACES>(bytes, at + 1)?;
        let (mut prefixed, mut declares) = (false, false);
        let mut end = name.end;
        let mut seen = NameFilter::default();
        self.tag.slots.clear();
        let empty = loop {
            let mut byte = bytes[end];
            if byte == b'>' {
                break false;
            }
            if is_space(byte) {
                end += 1;
                byte = bytes[end];
                if byte <= b' ' {
                    end = space_end(bytes, end);
                    byte = bytes[end];
                }
            } else if byte != b'/' {
                return None;
            }
            if !is_letter(byte) {
                let empty = byte == b'/';
                end += usize::from(empty);
                if bytes[end] == b'>' {
                    break empty;
                }
                return None;
            }
            let (name, prefix) = ascii_name::<NAMESPACES>(bytes, end)?;
            let (quote, value_end) = match bytes.get(name.end..name.end + 2)? {
                b"=\"" => (b'"', Run::Value(b'"').end(bytes, name.end + 2)),
                b"='" => (b'\'', Run::Value(b'\'').end(bytes, name.end + 2)),
                _ => return None,
            };
            let written = &bytes[name.start..name.end];
            if bytes[value_end] != quote
                || (seen.may_hold(written) && needs_care(bytes, &self.tag.slots, written))
            {
                return None;
            }
            seen.insert(written);
            prefixed |= prefix > 0;
            declares |= NAMESPACES && written.starts_with(b"xmlns");
            self.tag.slots.push(Slot {
                name,
                value: Span::new(name.end + 2, value_end),
                form: Form::Plain,
            });
            end = value_end + 1;
        };
        if self.settings.recover && self.is_doubtful(name) {
            return None;
        }
        let (limits, ruled) = (&self.settings.limits, self.schema.ruled);
        if self.open.len() >= limits.depth
            || self.tag.slots.len() > limits.attributes
            || (!ruled.is_empty() && ruled.may_hold(&bytes[name.start..name.end]))
            || (declares && self.wants(Kind::StartNamespace))
        {
            self.tag.lexed = Some(StartTag {
                name,
                end: end + 1,
                empty,
            });
            return None;
        }
        let mut binding = Binding::NONE;
        if declares {
            binding = self.fast_declare(name, prefix, prefixed)?;
        } else if NAMESPACES {
            binding = self.fast_qualify(name, prefix, prefixed)?;
        } else {
            self.strings.name = name;
        }
        self.open.stack.push(Open { name, binding });
        (self.tag.defaulted, self.tag.empty) = (0, empty);
        (self.events.span, self.pos) = (Span::new(at, end + 1), end + 1);
        Some(())
    }
}

/// The end of the white space at `at`. The processor can guess its way through a few tests, and go on
/// to the next attribute, but must wait for the result of a scan.
#[inline(always)]
pub(super) fn space_end(bytes: &[u8], at: usize) -> usize {
    (at..at + 3)
        .find(|&at| !is_space(bytes[at]))
        .unwrap_or_else(|| Run::Space.end(bytes, at + 3))
}

/// An ASCII name, and the length of its prefix, or 0. It may go on with other characters.
#[inline(always)]
fn ascii_name<const NAMESPACES: bool>(bytes: &[u8], at: usize) -> Option<(Span, usize)> {
    if !is_letter(bytes[at]) {
        return None;
    }
    let run = Run::Name { colon: !NAMESPACES };
    let end = run.end(bytes, at);
    if NAMESPACES && bytes[end] == b':' {
        return is_letter(bytes[end + 1])
            .then(|| (Span::new(at, run.end(bytes, end + 1)), end - at));
    }
    Some((Span::new(at, end), 0))
}

/// Whether this attribute name is repeated, or there are too many to tell quickly.
#[cold]
#[inline(never)]
fn needs_care(bytes: &[u8], slots: &[Slot], name: &[u8]) -> bool {
    slots.len() > MOST_ATTRIBUTES
        || slots
            .iter()
            .any(|slot| &bytes[slot.name.start..slot.name.end] == name)
}
