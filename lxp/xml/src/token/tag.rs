//! Start tags and end tags, read with every rule of the grammar.

use super::{Lexed, Lexer};
use crate::scan::Run;
use crate::span::Span;

/// An attribute of the tag at hand.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub name: Span,
    pub value: Span,
    pub form: Form,
}

/// What remains to be done with an attribute.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Nothing: the value stands as written.
    Plain,
    /// The value holds references or white space to replace.
    Raw,
    /// An earlier attribute has the same name.
    Repeated,
}

#[derive(Clone, Copy)]
pub(crate) struct StartTag {
    pub name: Span,
    pub end: usize,
    pub empty: bool,
}

impl Lexer<'_> {
    /// `Name`, or `QName` with namespaces.
    fn qualified_name(&self, at: usize) -> Lexed<Span> {
        let mut end = self.name(at)?;
        if self.byte(end) == b':' {
            end = self.name(end + 1)?;
        }
        Ok(Span::new(at, end))
    }

    /// A name in which colons may stand anywhere but first.
    pub fn loose_name(&self, at: usize) -> Lexed<Span> {
        let first = self.name(at)?;
        Ok(Span::new(
            at,
            Lexer {
                namespaces: false,
                ..*self
            }
            .name_chars(first),
        ))
    }

    /// `'<' Name (S Attribute)* S? '/'? '>'`
    ///
    /// Gives up early, with a tag that is not whole, once it has more than `most` attributes.
    pub fn start_tag(&self, at: usize, slots: &mut Vec<Slot>, most: usize) -> Lexed<StartTag> {
        slots.clear();
        let name = self.qualified_name(at + 1)?;
        let mut end = name.end;
        while slots.len() <= most {
            let next = self.skip_space(end);
            match self.byte(next) {
                b'>' => {
                    return Ok(StartTag {
                        name,
                        end: next + 1,
                        empty: false,
                    });
                }
                b'/' => {
                    return Ok(StartTag {
                        name,
                        end: self.expect(next + 1, b'>')?,
                        empty: true,
                    });
                }
                _ if next == end => return Err(self.fault(next)),
                _ => {
                    let slot = self.attribute(next)?;
                    slots.push(slot);
                    end = slot.value.end + 1;
                }
            }
        }
        Ok(StartTag {
            name,
            end,
            empty: false,
        })
    }

    /// `Attribute ::= Name S? '=' S? AttValue`
    fn attribute(&self, at: usize) -> Lexed<Slot> {
        let name = self.qualified_name(at)?;
        let open = self.skip_space(self.expect(self.skip_space(name.end), b'=')?);
        let quote @ (b'"' | b'\'') = self.byte(open) else {
            return Err(self.fault(open));
        };
        let (mut end, mut form) = (open + 1, Form::Plain);
        loop {
            end = self.run(Run::Value(quote), end);
            end = match self.byte(end) {
                b'&' => self.reference(end)?.1,
                b'\t' | b'\n' | b'\r' => end + 1,
                byte if byte == quote => {
                    return Ok(Slot {
                        name,
                        value: Span::new(open + 1, end),
                        form,
                    });
                }
                _ => return Err(self.fault(end)),
            };
            form = Form::Raw;
        }
    }

    /// `ETag ::= '</' Name S? '>'`
    pub fn end_tag(&self, at: usize) -> Lexed<(Span, usize)> {
        let name = self.loose_name(at + 2)?;
        Ok((name, self.expect(self.skip_space(name.end), b'>')?))
    }
}
