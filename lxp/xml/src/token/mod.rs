//! Finds where tokens end, and where they go wrong. Nothing here has state or side effects.
//!
//! A fault is placed on the first character that cannot belong to the token, as Expat places it.

pub(crate) mod declaration;
pub(crate) mod lenient;
pub(crate) mod prolog;
pub(crate) mod tag;
pub(crate) mod wait;

use crate::chars::{continues_name, is_char, is_letter, is_space, starts_name};
use crate::scan::Run;
use crate::span::Span;

/// Why there is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The text ends before the token does.
    Partial,
    /// The character at this offset cannot stand there.
    Invalid(usize),
}

pub(crate) type Lexed<T> = Result<T, Fault>;

/// What stands between `&` and `;`.
#[derive(Clone, Copy)]
pub(crate) enum Reference {
    /// A character's number, capped at `u32::MAX`.
    Number(u32),
    /// One of the five entities that need no declaration.
    Predefined(char),
    Entity(Span),
}

/// The character with this number, if XML allows it.
pub(crate) fn numbered(number: u32) -> Option<char> {
    char::from_u32(number).filter(|&c| is_char(c))
}

pub(crate) fn predefined(name: &[u8]) -> Option<char> {
    match name {
        b"lt" => Some('<'),
        b"gt" => Some('>'),
        b"amp" => Some('&'),
        b"quot" => Some('"'),
        b"apos" => Some('\''),
        _ => None,
    }
}

/// A processing instruction, or an XML declaration.
#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub target: Span,
    pub data: Span,
}

impl Instruction {
    /// What stands between the target and `?>`.
    pub fn inside(self) -> Span {
        Span::new(self.target.end, self.data.end)
    }

    pub fn whole(self) -> Span {
        Span::new(self.target.start - 2, self.data.end + 2)
    }
}

/// A view of text in which tokens are sought. Methods take the offset of a token's first byte, and
/// most give the offset after its last.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    /// Holds a byte at `end` that ends any name, and ends in padding.
    pub text: &'a str,
    pub end: usize,
    /// With namespaces a colon is no letter, and is allowed only where the grammar says so.
    pub namespaces: bool,
}

impl Lexer<'_> {
    #[inline]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes()[at]
    }

    #[inline]
    pub fn run(&self, run: Run, at: usize) -> usize {
        run.end(self.text.as_bytes(), at)
    }

    /// The fault of finding something unexpected at this offset.
    pub fn fault(&self, at: usize) -> Fault {
        if at >= self.end {
            Fault::Partial
        } else {
            Fault::Invalid(at)
        }
    }

    #[inline]
    pub fn expect(&self, at: usize, byte: u8) -> Lexed<usize> {
        if self.byte(at) == byte {
            Ok(at + 1)
        } else {
            Err(self.fault(at))
        }
    }

    #[inline]
    pub fn skip_space(&self, at: usize) -> usize {
        if is_space(self.byte(at)) {
            self.run(Run::Space, at)
        } else {
            at
        }
    }

    fn char(&self, at: usize) -> char {
        self.text[at..].chars().next().unwrap_or('\0')
    }

    #[inline]
    pub fn starts_name(&self, at: usize) -> bool {
        match self.byte(at) {
            b':' => !self.namespaces,
            byte @ ..0x80 => is_letter(byte),
            _ => starts_name(self.char(at)),
        }
    }

    /// `NameChar*`
    pub fn name_chars(&self, mut at: usize) -> usize {
        loop {
            at = if self.namespaces {
                self.run(Run::Name { colon: false }, at)
            } else {
                self.run(Run::Name { colon: true }, at)
            };
            let ascii_end = at;
            while !self.byte(at).is_ascii() && continues_name(self.char(at)) {
                at += self.char(at).len_utf8();
            }
            if at == ascii_end {
                return at;
            }
        }
    }

    /// `Name`, or `NCName` with namespaces.
    pub fn name(&self, at: usize) -> Lexed<usize> {
        if self.starts_name(at) {
            Ok(self.name_chars(at))
        } else {
            Err(self.fault(at))
        }
    }

    /// `Reference ::= '&' Name ';' | '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'`
    pub fn reference(&self, at: usize) -> Lexed<(Reference, usize)> {
        if self.byte(at + 1) != b'#' {
            let name = Span::new(at + 1, self.name(at + 1)?);
            let known = predefined(name.bytes(self.text));
            let reference = known.map_or(Reference::Entity(name), Reference::Predefined);
            return Ok((reference, self.expect(name.end, b';')?));
        }
        let (radix, digits) = if self.byte(at + 2) == b'x' {
            (16, at + 3)
        } else {
            (10, at + 2)
        };
        let (mut number, mut end) = (0u32, digits);
        while let Some(digit) = char::from(self.byte(end)).to_digit(radix) {
            number = number.saturating_mul(radix).saturating_add(digit);
            end += 1;
        }
        if end == digits {
            return Err(self.fault(end));
        }
        Ok((Reference::Number(number), self.expect(end, b';')?))
    }

    /// The offset of the next `stop`, with only legal characters before it.
    pub fn until(&self, mut at: usize, stop: u8) -> Lexed<usize> {
        loop {
            at = self.run(Run::Until(stop), at);
            match self.byte(at) {
                b'\r' => at += 1,
                byte if byte == stop => return Ok(at),
                _ => return Err(self.fault(at)),
            }
        }
    }

    /// `Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'`, with `<!-` already seen.
    pub fn comment(&self, at: usize) -> Lexed<usize> {
        let mut at = self.expect(at + 3, b'-')?;
        loop {
            at = self.until(at, b'-')? + 1;
            if self.byte(at) == b'-' {
                return self.expect(at + 1, b'>');
            }
        }
    }

    /// `PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'`
    pub fn instruction(&self, at: usize) -> Lexed<Instruction> {
        let target = Span::new(at + 2, self.name(at + 2)?);
        let name = target.of(self.text);
        if name != "xml" && name.eq_ignore_ascii_case("xml") {
            return Err(self.fault(target.end));
        }
        let start = self.skip_space(target.end);
        if start == target.end {
            self.expect(self.expect(start, b'?')?, b'>')?;
        }
        let mut end = self.until(start, b'?')?;
        while self.byte(end + 1) != b'>' {
            end = self.until(end + 1, b'?')?;
        }
        Ok(Instruction {
            target,
            data: Span::new(start, end),
        })
    }

    /// `CDStart ::= '<![CDATA['`, with `<![` already seen.
    pub fn cdata_start(&self, at: usize) -> Lexed<usize> {
        if at + 9 > self.end {
            return Err(Fault::Partial);
        }
        b"CDATA["
            .iter()
            .try_fold(at + 3, |at, &byte| self.expect(at, byte))
    }
}
