//! The tokens outside the root element, those of the DTD included.

use super::{Fault, Instruction, Lexed, Lexer};
use crate::chars::is_space;

#[derive(Clone, Copy)]
pub(crate) enum Token {
    Space,
    Comment,
    Instruction(Instruction),
    /// The `<` of a start tag. The token is empty.
    Element,
    /// `<!KEYWORD`
    Open,
    /// `>`, `[`, `]`, `(`, `|`, `,` or a lone `%`.
    Mark(u8),
    /// `)` and its quantifier.
    CloseGroup(Option<char>),
    Name,
    /// A name with one colon inside it, when namespaces are on.
    PrefixedName,
    /// A name and its quantifier.
    Quantified(char),
    /// Name characters that are no name.
    Nmtoken,
    /// `#KEYWORD`
    Pound,
    /// A string in quotes.
    Literal,
    /// `%name;`
    ParameterReference,
    /// `<![` or `]]>`, which only an external subset may hold.
    Conditional,
}

impl Lexer<'_> {
    /// The token at `at`, and its end. `last` says that no more text will come.
    ///
    /// `converted` says that the input is not UTF-8. Expat then classes the characters of
    /// ISO-8859-1 as it does ASCII, which moves some faults.
    pub fn prolog_token(&self, at: usize, last: bool, converted: bool) -> Lexed<(Token, usize)> {
        // Accepts a token that only the next byte can end.
        let before = |token, end: usize, followers: &[u8]| {
            let next = self.byte(end);
            if is_space(next) || followers.contains(&next) || (last && end == self.end) {
                Ok((token, end))
            } else {
                Err(self.fault(end))
            }
        };
        match self.byte(at) {
            b' ' | b'\t' | b'\n' | b'\r' => {
                let end = self.skip_space(at);
                // A CR waits for the LF that may belong to it.
                let end =
                    end - usize::from(end == self.end && !last && self.byte(end - 1) == b'\r');
                if end == at {
                    Err(Fault::Partial)
                } else {
                    Ok((Token::Space, end))
                }
            }
            b'<' => self.prolog_markup(at, converted),
            quote @ (b'"' | b'\'') => {
                before(Token::Literal, self.until(at + 1, quote)? + 1, b">%[")
            }
            b'%' if is_space(self.byte(at + 1)) || self.byte(at + 1) == b'%' => {
                Ok((Token::Mark(b'%'), at + 1))
            }
            b'%' => Ok((
                Token::ParameterReference,
                self.expect(self.name(at + 1)?, b';')?,
            )),
            b'#' => before(Token::Pound, self.name(at + 1)?, b")>%|"),
            b']' => match &self.text.as_bytes()[at..self.end] {
                [b']', b']', b'>', ..] => Ok((Token::Conditional, at + 3)),
                b"]]" => Err(Fault::Partial),
                b"]" if !last => Err(Fault::Partial),
                _ => Ok((Token::Mark(b']'), at + 1)),
            },
            b')' => match self.byte(at + 1) {
                quantifier @ (b'?' | b'*' | b'+') => {
                    Ok((Token::CloseGroup(Some(quantifier.into())), at + 2))
                }
                _ => before(Token::CloseGroup(None), at + 1, b">,|)"),
            },
            mark @ (b'>' | b'[' | b'(' | b'|' | b',') => Ok((Token::Mark(mark), at + 1)),
            _ => {
                let (token, end) = self.prolog_name(at)?;
                match (token, self.byte(end)) {
                    (Token::Name | Token::PrefixedName, quantifier @ (b'?' | b'*' | b'+')) => {
                        Ok((Token::Quantified(quantifier.into()), end + 1))
                    }
                    _ => before(token, end, b">),|[%"),
                }
            }
        }
    }

    fn prolog_name(&self, at: usize) -> Lexed<(Token, usize)> {
        let mut token = if self.starts_name(at) {
            Token::Name
        } else {
            Token::Nmtoken
        };
        let mut end = self.name_chars(at);
        while self.byte(end) == b':' {
            let local = end + 1;
            end = self.name_chars(local);
            token = match token {
                Token::Name if local == self.end => return Err(Fault::Partial),
                Token::Name if end > local => Token::PrefixedName,
                _ => Token::Nmtoken,
            };
        }
        if end == at {
            Err(self.fault(at))
        } else {
            Ok((token, end))
        }
    }

    fn prolog_markup(&self, at: usize, converted: bool) -> Lexed<(Token, usize)> {
        let is_classed = |at| self.byte(at) < if converted { 0xC4 } else { 0x80 };
        let is_letter = |at| is_classed(at) && self.starts_name(at);
        match (self.byte(at + 1), self.byte(at + 2)) {
            (b'?', _) => self
                .instruction(at)
                .map(|found| (Token::Instruction(found), found.whole().end)),
            (b'!', b'-') => Ok((Token::Comment, self.comment(at)?)),
            (b'!', b'[') => Ok((Token::Conditional, at + 3)),
            (b'!', _) if is_letter(at + 2) => {
                let mut end = at + 2;
                while is_letter(end) {
                    end += self.char(end).len_utf8();
                }
                match (self.byte(end), self.byte(end + 1)) {
                    (b'%', _) if end + 1 == self.end => Err(Fault::Partial),
                    (b'%', next) if next != b'%' && !is_space(next) => Ok((Token::Open, end)),
                    (next, _) if is_space(next) => Ok((Token::Open, end)),
                    _ => Err(self.fault(end)),
                }
            }
            (b'!', _) => Err(self.fault(at + 2)),
            _ if is_letter(at + 1) || !is_classed(at + 1) => Ok((Token::Element, at)),
            _ => Err(self.fault(at + 1)),
        }
    }
}
