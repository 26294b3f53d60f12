//! Finds the tags in a string of HTML. The XML parser has seen that string only as text.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::references::unescape;
use crate::names::strip_prefix;

/// The elements whose content is not markup, and which no reader sees.
const HIDDEN: [&str; 4] = ["script", "style", "iframe", "template"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Start,
    End,
    /// The whole of a script or the like, from its start tag to its end tag.
    Hidden,
    Comment,
    /// `<!DOCTYPE html>`, `<![endif]>` or `<?xml?>`.
    Declaration,
}

pub(crate) struct Tag<'a> {
    html: &'a str,
    pub kind: Kind,
    pub span: Range<usize>,
    /// Empty for a comment or a declaration.
    pub name: &'a str,
    /// What stands between the name and the `>`.
    pub rest: Range<usize>,
}

impl<'a> Tag<'a> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// Whether it starts a script or a style sheet that never ends, so that all after it is code.
    pub fn is_endless(&self) -> bool {
        self.kind == Kind::Start && (self.is("script") || self.is("style"))
    }

    pub fn attributes(&self) -> Attributes<'a> {
        Attributes {
            html: &self.html[..self.rest.end],
            at: self.rest.start,
        }
    }

    /// The value, trimmed and with its references replaced, unless it is blank.
    pub fn attribute(&self, name: &str) -> Option<Cow<'a, str>> {
        let found = self
            .attributes()
            .find(|attribute| attribute.name.eq_ignore_ascii_case(name));
        Some(unescape(found?.value.trim())).filter(|value| !value.is_empty())
    }
}

/// The tags in order. A `<` that starts none is text, and so is all after a tag that never ends.
pub(crate) fn tags(html: &str) -> Tags<'_> {
    Tags {
        html,
        from: 0,
        is_endless: [false; HIDDEN.len()],
    }
}

pub(crate) struct Tags<'a> {
    html: &'a str,
    from: usize,
    /// For each of [`HIDDEN`], whether its end tag was sought in vain.
    is_endless: [bool; HIDDEN.len()],
}

impl<'a> Tags<'a> {
    /// The next `img`. Of the other tags it reads only those that could hide one.
    pub fn next_image(&mut self) -> Option<Tag<'a>> {
        loop {
            self.from += memchr(b'<', &self.html.as_bytes()[self.from..])?;
            let rest = &self.html[self.from + 1..];
            let mut names = ["img", "!--"].iter().chain(&HIDDEN);
            if !names.any(|name| strip_prefix(rest, name).is_some()) {
                self.from += 1;
            } else if let tag @ Tag {
                kind: Kind::Start, ..
            } = self.next()?
                && tag.is("img")
            {
                return Some(tag);
            }
        }
    }

    /// Where the element ends, if it is hidden and does.
    fn hidden_end(&mut self, name: &str, from: usize) -> Option<usize> {
        let index = HIDDEN.iter().position(|it| it.eq_ignore_ascii_case(name));
        let is_endless = Some(&mut self.is_endless[index?]).filter(|is| !**is)?;
        let rest = &self.html[from..];
        let is_end_tag = |&at: &usize| {
            let tail = rest[at + 1..].strip_prefix('/');
            tail.and_then(|tail| strip_prefix(tail, name))
                .is_some_and(|tail| tail.starts_with(['>', '/', ' ', '\t', '\n', '\r']))
        };
        let end_tag = memchr_iter(b'<', rest.as_bytes()).find(is_end_tag);
        let end = end_tag.and_then(|at| Some(from + at + rest[at..].find('>')? + 1));
        *is_endless = end.is_none();
        end
    }

    fn tag(
        &mut self,
        kind: Kind,
        span: Range<usize>,
        name: &'a str,
        rest: Range<usize>,
    ) -> Tag<'a> {
        self.from = span.end;
        Tag {
            html: self.html,
            kind,
            span,
            name,
            rest,
        }
    }
}

impl<'a> Iterator for Tags<'a> {
    type Item = Tag<'a>;

    fn next(&mut self) -> Option<Tag<'a>> {
        let (html, bytes) = (self.html, self.html.as_bytes());
        loop {
            let start = self.from + memchr(b'<', &bytes[self.from..])?;
            let (kind, ending) = match bytes[start + 1..] {
                [b'!', b'-', b'-', ..] => (Kind::Comment, "-->"),
                [b'!' | b'?', b'[' | b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::Declaration, ">"),
                [b'/', ..] => (Kind::End, ""),
                _ => (Kind::Start, ""),
            };
            if !ending.is_empty() {
                let end = start + 2 + html[start + 2..].find(ending)? + ending.len();
                return Some(self.tag(kind, start..end, "", end..end));
            }
            self.from = start + 1 + usize::from(kind == Kind::End);
            let Some(name) = tag_name(&html[self.from..]) else {
                continue;
            };
            let at = self.from + name.len();
            let mut attributes = Attributes { html, at };
            attributes.by_ref().for_each(drop);
            let rest = at..attributes.at;
            bytes.get(rest.end)?;
            let hidden_end = (kind == Kind::Start).then(|| self.hidden_end(name, rest.end));
            return Some(match hidden_end.flatten() {
                Some(end) => self.tag(Kind::Hidden, start..end, name, rest),
                None => self.tag(kind, start..rest.end + 1, name, rest),
            });
        }
    }
}

/// The name at the start of the text. That of `<jo@example.org>` or `<http://example.org>` is none.
fn tag_name(text: &str) -> Option<&str> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b':');
    let (name, rest) = text.split_at(text.bytes().take_while(in_name).count());
    let ends = match rest.as_bytes() {
        [b'/', ..] => !name.ends_with(':'),
        [byte, ..] => *byte == b'>' || byte.is_ascii_whitespace(),
        [] => false,
    };
    (ends && name.starts_with(|c: char| c.is_ascii_alphabetic())).then_some(name)
}

pub(crate) struct Attribute<'a> {
    pub name: &'a str,
    /// As written, less its quotes.
    pub value: &'a str,
    /// Where the value is, with its quotes.
    pub span: Range<usize>,
}

/// The attributes of a tag. It stops at the tag's `>`.
pub(crate) struct Attributes<'a> {
    html: &'a str,
    at: usize,
}

impl Attributes<'_> {
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> Range<usize> {
        let start = self.at;
        self.at += self.html.as_bytes()[start..]
            .iter()
            .take_while(|&&byte| test(byte))
            .count();
        start..self.at
    }

    fn peek(&self) -> Option<u8> {
        self.html.as_bytes().get(self.at).copied()
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    fn next(&mut self) -> Option<Attribute<'a>> {
        let is_bare = |byte: u8| !byte.is_ascii_whitespace() && byte != b'>';
        self.skip_while(|byte| byte.is_ascii_whitespace() || byte == b'/');
        self.peek().filter(|&byte| byte != b'>')?;
        let name = &self.html[self.skip_while(|byte| is_bare(byte) && byte != b'=')];
        self.skip_while(|byte| byte.is_ascii_whitespace());
        if self.peek() != Some(b'=') {
            let (value, span) = ("", self.at..self.at);
            return Some(Attribute { name, value, span });
        }
        self.at += 1;
        let start = self.skip_while(|byte| byte.is_ascii_whitespace()).end;
        let inside = if let Some(quote @ (b'"' | b'\'')) = self.peek() {
            let rest = &self.html.as_bytes()[start + 1..];
            let end = start + 1 + memchr(quote, rest).unwrap_or(rest.len());
            self.at = self.html.len().min(end + 1);
            start + 1..end
        } else {
            self.skip_while(is_bare)
        };
        let (value, span) = (&self.html[inside], start..self.at);
        Some(Attribute { name, value, span })
    }
}
