//! The words of an expression. The grammar asks for each in turn, so it settles whether `*` or `div`
//! is a name or an operator.

use perilune_xml::is_name;

use super::wrong;
use crate::error::shown;
use crate::source::is_space;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    text: &'a str,
    /// It starts with a token, or is empty.
    pub rest: &'a str,
}

/// The length of the `NCName` that starts the text, or 0.
fn name_len(text: &str) -> usize {
    let continues = |c: char| match c {
        '-' | '.' | '_' => true,
        _ if c.is_ascii() => c.is_ascii_alphanumeric(),
        _ => is_name(&format!("a{c}")),
    };
    let len = text.find(|c| !continues(c)).unwrap_or(text.len());
    if is_name(&text[..len]) { len } else { 0 }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        let rest = text.trim_start_matches(is_space);
        Tokens { text, rest }
    }

    /// The offset of the next token.
    pub fn at(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start_matches(is_space);
        token
    }

    /// Takes these signs or this word, if it is next.
    pub fn eat(&mut self, token: &str) -> bool {
        let is_word = token.starts_with(|c: char| c.is_ascii_alphabetic());
        let is_next =
            self.rest.starts_with(token) && (!is_word || name_len(self.rest) == token.len());
        if is_next {
            self.take(token.len());
        }
        is_next
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.expected(&format!("'{token}'"))),
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let len = name_len(self.rest).max(self.rest.ceil_char_boundary(1));
        let found = match &self.rest[..len] {
            "" => "the end".into(),
            token => format!("'{}'", shown(token)),
        };
        wrong(self.at(), format!("{what} expected, got {found}"))
    }

    /// `QName`, or if `or_any` also `*` and `NCName ':' '*'`.
    pub fn name(&mut self, or_any: bool) -> Option<&'a str> {
        let part = |text: &str| name_len(text).max(usize::from(or_any && text.starts_with('*')));
        let first = name_len(self.rest);
        let len = match self.rest[first..].strip_prefix(':').map(part) {
            Some(local) if first > 0 && local > 0 => first + 1 + local,
            _ => part(self.rest),
        };
        (len > 0).then(|| self.take(len))
    }

    /// `'$' QName`, with nothing between.
    pub fn variable(&mut self) -> Result<Option<&'a str>> {
        let Some(rest) = self.rest.strip_prefix('$') else {
            return Ok(None);
        };
        self.rest = rest;
        let name = self.name(false);
        name.map(Some)
            .ok_or_else(|| self.expected("a variable's name"))
    }

    /// `Number ::= Digits ('.' Digits?)? | '.' Digits`
    pub fn number(&mut self) -> Option<f64> {
        let len = super::number::len_of(self.rest);
        let number = self.rest[..len].parse().ok()?;
        self.take(len);
        Some(number)
    }

    /// `Literal ::= '"' [^"]* '"' | "'" [^']* "'"`
    pub fn literal(&mut self) -> Result<Option<&'a str>> {
        let Some(quote) = self.rest.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
            return Ok(None);
        };
        let unclosed = || {
            wrong(
                self.at(),
                format!("a closing {quote} expected for this string"),
            )
        };
        let len = self.rest[1..].find(quote).ok_or_else(unclosed)?;
        Ok(Some(&self.take(len + 2)[1..=len]))
    }
}
