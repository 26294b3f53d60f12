//! Finds the tags in a string of HTML. The XML parser has seen that string only as text.

use std::ops::Range;

/// A start tag, an end tag, or a comment, which has an empty name.
pub(super) struct Tag<'a> {
    pub span: Range<usize>,
    pub name: &'a str,
    pub is_end: bool,
    /// What stands between the name and the `>`.
    pub attributes: Range<usize>,
}

/// The tags in order. A `<` that starts none is text, and so is all after a tag that never ends.
pub(super) fn tags(html: &str) -> impl Iterator<Item = Tag<'_>> {
    let (bytes, mut from) = (html.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            let start = from + memchr::memchr(b'<', &bytes[from..])?;
            let is_end = bytes.get(start + 1) == Some(&b'/');
            from = start + 1 + usize::from(is_end);
            if html[start..].starts_with("<!--") {
                from = start + 2 + html[start + 2..].find("-->")? + 3;
                return Some(Tag {
                    span: start..from,
                    name: "",
                    is_end,
                    attributes: from..from,
                });
            }
            let Some(name) = tag_name(&html[from..]) else {
                continue;
            };
            let mut rest = Attributes {
                html,
                at: from + name.len(),
            };
            rest.by_ref().for_each(drop);
            bytes.get(rest.at)?;
            let attributes = from + name.len()..rest.at;
            from = rest.at + 1;
            return Some(Tag {
                span: start..from,
                name,
                is_end,
                attributes,
            });
        }
    })
}

/// The name at the start of the text. That of `<jo@example.org>` or `<http://example.org>` is none.
fn tag_name(text: &str) -> Option<&str> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b':');
    let (name, rest) = text.split_at(text.bytes().take_while(in_name).count());
    let ends = rest.starts_with(['>', ' ', '\t', '\n', '\r']) || rest.starts_with("/>");
    (ends && name.starts_with(|c: char| c.is_ascii_alphabetic())).then_some(name)
}

/// Each attribute's name, and where its value is, quotes included. It stops at the tag's `>`.
pub(super) struct Attributes<'a> {
    pub html: &'a str,
    pub at: usize,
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
    type Item = (&'a str, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let is_bare = |byte: u8| !byte.is_ascii_whitespace() && byte != b'>';
        self.skip_while(|byte| byte.is_ascii_whitespace() || byte == b'/');
        self.peek().filter(|&byte| byte != b'>')?;
        let name = &self.html[self.skip_while(|byte| is_bare(byte) && byte != b'=')];
        self.skip_while(|byte| byte.is_ascii_whitespace());
        if self.peek() != Some(b'=') {
            return Some((name, self.at..self.at));
        }
        self.at += 1;
        let start = self.skip_while(|byte| byte.is_ascii_whitespace()).end;
        if let Some(quote @ (b'"' | b'\'')) = self.peek() {
            self.at += 1;
            self.skip_while(|byte| byte != quote);
            self.at = self.html.len().min(self.at + 1);
        } else {
            self.skip_while(is_bare);
        }
        Some((name, start..self.at))
    }
}
