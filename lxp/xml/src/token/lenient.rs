//! Tags as people write them, for recovery: read once the strict grammar has refused one.
//!
//! `Fault::Invalid` here means that the `<` starts no tag at all.

use super::tag::{Form, Slot, StartTag};
use super::{Fault, Lexed, Lexer};
use crate::chars::is_space;
use crate::span::Span;

/// How far past a `<` in an attribute value its closing quote is sought.
const QUOTE_REACH: usize = 16 << 10;

/// Markup, by what it does to the depth.
pub(crate) enum Tag {
    Start(Span),
    End(Span),
    Other,
}

impl Lexer<'_> {
    /// The first offset from `at` on whose byte passes the test.
    pub fn find(&self, at: usize, test: impl Fn(u8) -> bool) -> Lexed<usize> {
        let found = self.text.as_bytes()[at..self.end]
            .iter()
            .position(|&byte| test(byte));
        found.map(|offset| at + offset).ok_or(Fault::Partial)
    }

    /// The offset of the next `<`.
    pub fn next_markup(&self, at: usize) -> Lexed<usize> {
        let found = memchr::memchr(b'<', &self.text.as_bytes()[at..self.end]);
        found.map(|offset| at + offset).ok_or(Fault::Partial)
    }

    /// Whether `<?xml` and a space stand here.
    pub fn starts_declaration(&self, at: usize) -> bool {
        let rest = self.text.as_bytes()[at..self.end].strip_prefix(b"<?xml");
        rest.and_then(<[u8]>::first).copied().is_some_and(is_space)
    }

    /// The offset of the next `needle`.
    pub fn find_str(&self, at: usize, needle: &str) -> Lexed<usize> {
        let found = memchr::memmem::find(&self.text.as_bytes()[at..self.end], needle.as_bytes());
        found.map(|offset| at + offset).ok_or(Fault::Partial)
    }

    /// The offset after the next `>`, which must come before any `<`.
    pub fn markup_end(&self, at: usize) -> Lexed<usize> {
        self.expect(self.find(at, |byte| matches!(byte, b'<' | b'>'))?, b'>')
    }

    /// The next markup from `at` on, and the offset after it. Exact where the text is well-formed.
    pub fn next_tag(&self, at: usize) -> Lexed<(Tag, usize)> {
        let at = self.next_markup(at)?;
        let skip = |from, closer| Ok((Tag::Other, self.find_str(from, closer)?));
        let name = |start| {
            let name = Span::new(start, self.name_chars(start));
            (name.end < self.end).then_some(name).ok_or(Fault::Partial)
        };
        match self.text.as_bytes()[at + 1..self.end] {
            [] | [b'!'] | [b'!', _] => Err(Fault::Partial),
            [b'!', b'-', b'-', ..] => skip(at + 4, "-->"),
            [b'!', b'[', ..] => skip(at, "]]>"),
            [b'?', ..] => skip(at + 2, "?>"),
            [b'/', ..] => name(at + 2).map(|name| (Tag::End(name), name.end)),
            _ if !self.starts_name(at + 1) => Ok((Tag::Other, at + 1)),
            _ => {
                let name = name(at + 1)?;
                let mut end = name.end;
                loop {
                    end = self.find(end, |byte| matches!(byte, b'<' | b'>' | b'"' | b'\''))?;
                    if let quote @ (b'"' | b'\'') = self.byte(end) {
                        end = self.find(end + 1, |byte| byte == quote || byte == b'<')?;
                    }
                    match self.byte(end) {
                        b'>' if self.byte(end - 1) == b'/' => return Ok((Tag::Other, end)),
                        b'<' | b'>' => return Ok((Tag::Start(name), end)),
                        _ => end += 1,
                    }
                }
            }
        }
    }

    /// The offset after a `<![CDATA[` in any case, with spaces in it, or without its first `[`.
    pub fn lenient_cdata_start(&self, at: usize, last: bool) -> Lexed<Option<usize>> {
        let mut end = at + 2;
        for part in ["[", "CDATA", "["] {
            end = self.skip_space(end);
            let rest = &self.text.as_bytes()[end..self.end];
            match rest.get(..part.len()) {
                None if !last => return Err(Fault::Partial),
                Some(found) if found.eq_ignore_ascii_case(part.as_bytes()) => end += part.len(),
                _ if end == at + 2 && part == "[" => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(end))
    }

    /// A start tag whose attributes may lack quotes, values or the space between them.
    /// Also gives the first slip in the tag itself. Those in its values are found later.
    pub fn lenient_start_tag(
        &self,
        at: usize,
        slots: &mut Vec<Slot>,
        most: usize,
        last: bool,
    ) -> Lexed<(StartTag, Option<&'static str>)> {
        slots.clear();
        let name = self.loose_name(at + 1)?;
        // `<me@example.org>` and `<http://example.org>` are text.
        match self.byte(name.end) {
            b'/' => drop(self.expect(self.skip_space(name.end + 1), b'>')?),
            byte if byte == b'>' || (byte <= b' ' && name.end < self.end) => {}
            _ => return Err(self.fault(name.end)),
        }
        let (mut end, mut slip, mut valued) = (name.end, None, false);
        let empty = loop {
            end = self.skip_space(end);
            match self.byte(end) {
                _ if end >= self.end => return Err(Fault::Partial),
                _ if slots.len() > most => break false,
                b'>' => {
                    end += 1;
                    break false;
                }
                b'/' if self.byte(self.skip_space(end + 1)) == b'>' => {
                    end = self.skip_space(end + 1) + 1;
                    break true;
                }
                b'<' if valued => {
                    slip.get_or_insert("start tag without '>' was closed");
                    break false;
                }
                // `a<b and c</p>`
                b'<' => return Err(Fault::Invalid(end)),
                _ if self.starts_name(end) => {
                    let name = self.loose_name(end)?;
                    let equals = self.skip_space(name.end);
                    let value;
                    if self.byte(equals) == b'=' {
                        valued = true;
                        (value, end) =
                            self.lenient_value(self.skip_space(equals + 1), last, &mut slip)?;
                    } else {
                        slip.get_or_insert("attribute without a value was given an empty one");
                        (value, end) = (Span::at(name.end), name.end);
                    }
                    slots.push(Slot {
                        name,
                        value,
                        form: Form::Raw,
                    });
                }
                _ => {
                    slip.get_or_insert("stray character in a tag was skipped");
                    end += self.char(end).len_utf8();
                }
            }
        };
        Ok((StartTag { name, end, empty }, slip))
    }

    /// An attribute's value, and the offset after it.
    fn lenient_value(
        &self,
        at: usize,
        last: bool,
        slip: &mut Option<&'static str>,
    ) -> Lexed<(Span, usize)> {
        let quote @ (b'"' | b'\'') = self.byte(at) else {
            slip.get_or_insert("attribute value without quotes was accepted");
            let end = self.find(at, |byte| is_space(byte) || matches!(byte, b'<' | b'>'))?;
            return Ok(self.value_before_tag_end(at, end));
        };
        let stop = self.find(at + 1, |byte| byte == quote || byte == b'<')?;
        let quoted = |close| Ok((Span::new(at + 1, close), close + 1));
        if self.byte(stop) == quote {
            let close = self.last_inner_quote(stop)?;
            if close > stop {
                slip.get_or_insert("quote inside an attribute value was kept");
            }
            return quoted(close);
        }
        // Either the value holds a `<`, or its closing quote is missing and the next tag has begun.
        let reach = Lexer {
            end: self.end.min(stop + QUOTE_REACH),
            ..*self
        };
        match reach.find(stop, |byte| byte == quote) {
            Ok(close) if close + 1 == self.end && !last => return Err(Fault::Partial),
            Ok(close)
                if is_space(self.byte(close + 1))
                    || matches!(self.byte(close + 1), b'/' | b'>') =>
            {
                return quoted(close);
            }
            Err(_) if reach.end < stop + QUOTE_REACH && !last => return Err(Fault::Partial),
            _ => {}
        }
        slip.get_or_insert("attribute value without a closing quote was closed");
        let end = self.find(at + 1, |byte| matches!(byte, b'<' | b'>'))?;
        Ok(self.value_before_tag_end(at + 1, end))
    }

    /// The quote that ends a value such as `"the "best" one"`, given the first that might.
    fn last_inner_quote(&self, first: usize) -> Lexed<usize> {
        let quote = self.byte(first);
        let next = |from: usize| self.find(from, |byte| byte == quote || b"<>=".contains(&byte));
        let mut close = first;
        // Quotes come in pairs, and no `=` between them leaves no room for another attribute.
        loop {
            let inner = next(close + 1)?;
            if self.byte(inner) != quote {
                return Ok(close);
            }
            let outer = next(inner + 1)?;
            if self.byte(outer) != quote {
                return Ok(close);
            }
            close = outer;
        }
    }

    /// Leaves the `/` of a `/>` out of a value that no quote ends.
    fn value_before_tag_end(&self, start: usize, end: usize) -> (Span, usize) {
        let slash = end > start && self.byte(end) == b'>' && self.byte(end - 1) == b'/';
        let end = end - usize::from(slash);
        (Span::new(start, end), end)
    }

    /// An end tag with anything around its name, or without its `>`.
    pub fn lenient_end_tag(&self, at: usize) -> Lexed<(Span, usize)> {
        let name = self.loose_name(self.skip_space(at + 2))?;
        match self.markup_end(name.end) {
            Err(Fault::Invalid(_)) => Ok((name, name.end)),
            end => Ok((name, end?)),
        }
    }
}
