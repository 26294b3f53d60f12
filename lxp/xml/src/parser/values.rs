//! Turns the literal of an attribute or an entity into its value.

use std::sync::Arc;

use super::strings::scratch_since;
use super::{Parser, Step, Stop};
use crate::ErrorKind;
use crate::dtd::{Dtd, Entity};
use crate::scan::PADDING;
use crate::span::Span;
use crate::token::{Fault, Lexer, Reference, numbered};

/// Text that is being read into an attribute's value: the literal, or an entity's.
#[derive(Clone, Copy)]
struct Source {
    entity: Option<usize>,
    rest: Span,
}

impl Source {
    fn text<'a>(&self, input: &'a str, dtd: Option<&'a Dtd>) -> &'a str {
        match self
            .entity
            .zip(dtd)
            .map(|(index, dtd)| &dtd.entities[index])
        {
            Some(Entity::Internal(text)) => text,
            _ => input,
        }
    }
}

impl Parser {
    /// Section 3.3.3, attribute-value normalization. The value is added to the scratch buffer.
    pub(super) fn attribute_value(&mut self, literal: Span, tokenized: bool) -> Step<Span> {
        let start = self.strings.scratch.len();
        let mut outer = Vec::new();
        let expanded = self.expand_value(literal, &mut outer);
        // After a fault, entities may still be marked as open.
        for index in outer.iter().map(|&(_, index)| index) {
            self.entities.close(index);
        }
        expanded?;
        if tokenized {
            let value = self.strings.scratch.split_off(start);
            for (index, word) in value.split(' ').filter(|word| !word.is_empty()).enumerate() {
                self.strings
                    .scratch
                    .extend([if index == 0 { "" } else { " " }, word]);
            }
        }
        Ok(scratch_since(&self.strings.scratch, start))
    }

    /// `outer` holds each source that waits, with the entity that it refers to.
    fn expand_value(&mut self, literal: Span, outer: &mut Vec<(Source, usize)>) -> Step {
        let mut dtd: Option<Arc<Dtd>> = None;
        let mut source = Source {
            entity: None,
            rest: literal,
        };
        loop {
            let text = source.text(&self.input.text, dtd.as_deref());
            let rest = source.rest.of(text);
            let plain = rest
                .bytes()
                .position(|byte| byte < b' ' || matches!(byte, b'&' | b'<'));
            self.strings
                .scratch
                .push_str(&rest[..plain.unwrap_or(rest.len())]);
            let Some(at) = plain.map(|plain| source.rest.start + plain) else {
                let Some((waiting, index)) = outer.pop() else {
                    return Ok(());
                };
                self.entities.close(index);
                source = waiting;
                continue;
            };
            source.rest.start = at + 1;
            // A fault inside an entity is reported at the start of the tag or literal.
            let (pos, in_entity) = (self.pos, source.entity.is_some());
            let place = |at| if in_entity { pos } else { at };
            let lexer = Lexer {
                text,
                end: source.rest.end,
                namespaces: self.settings.namespaces,
            };
            match lexer.byte(at) {
                b'\r' if lexer.byte(at + 1) == b'\n' && !in_entity => {}
                b'\t' | b'\n' | b'\r' => self.strings.scratch.push(' '),
                b'&' => match lexer.reference(at) {
                    Ok((reference, end)) => {
                        source.rest.start = end;
                        let name = match reference {
                            Reference::Entity(name) => name.of(text).to_owned(),
                            Reference::Predefined(c) => {
                                self.strings.scratch.push(c);
                                continue;
                            }
                            Reference::Number(number) => {
                                let c = match numbered(number) {
                                    None => self.repair_number(number, place(at), end - at)?,
                                    c => c,
                                };
                                self.strings.scratch.extend(c);
                                continue;
                            }
                        };
                        dtd = dtd.or_else(|| self.schema.dtd.clone());
                        if let Some((index, len)) =
                            self.entity_in_value(&name, place(at), outer.len())?
                        {
                            outer.push((source, index));
                            source = Source {
                                entity: Some(index),
                                rest: Span::new(0, len),
                            };
                        }
                    }
                    Err(fault) => {
                        let bad = if let Fault::Invalid(bad) = fault {
                            bad
                        } else {
                            at
                        };
                        let place = place(if self.settings.recover { at } else { bad });
                        self.tolerate(
                            ErrorKind::InvalidToken,
                            place,
                            super::recover::BARE_AMPERSAND,
                        )?;
                        self.strings.scratch.push('&');
                    }
                },
                b'<' => {
                    self.tolerate(
                        ErrorKind::InvalidToken,
                        place(at),
                        super::recover::BARE_LESS_THAN,
                    )?;
                    self.strings.scratch.push('<');
                }
                _ => self.tolerate(
                    ErrorKind::InvalidToken,
                    place(at),
                    super::recover::CONTROL_CHARACTER,
                )?,
            }
        }
    }

    /// Opens the entity that a value refers to, and gives its index and length if it is to be read.
    fn entity_in_value(
        &mut self,
        name: &str,
        at: usize,
        depth: usize,
    ) -> Step<Option<(usize, usize)>> {
        let (kind, blamed) = match self.schema.entity(name).zip(self.schema.dtd.as_deref()) {
            None => {
                if let Some(text) = self.html_entity(name, at) {
                    self.strings.scratch.push_str(text);
                    return Ok(None);
                }
                if !self.schema.is_complete() {
                    return Ok(None);
                }
                (ErrorKind::UndefinedEntity, self.pos)
            }
            Some((index, _)) if self.entities.is_open(index) => (ErrorKind::RecursiveEntity, at),
            Some((index, dtd)) => match &dtd.entities[index] {
                Entity::Unparsed => (ErrorKind::BinaryEntity, at),
                Entity::External(_) => (ErrorKind::ExternalEntityInAttribute, at),
                Entity::Internal(text) => {
                    let len = text.len() - PADDING.len();
                    self.open_entity(index, len, depth)?;
                    return Ok(Some((index, len)));
                }
            },
        };
        let place = if self.settings.recover { at } else { blamed };
        self.tolerate(kind, place, super::recover::UNUSABLE_ENTITY)?;
        self.strings.scratch.extend(["&", name, ";"]);
        Ok(None)
    }

    /// Section 4.5: appends an entity's replacement text, as far as it is free of faults.
    pub(super) fn entity_value(&self, literal: Span, value: &mut String) -> Step {
        let lexer = Lexer {
            end: literal.end,
            ..self.lexer()
        };
        let mut at = literal.start;
        loop {
            let rest = Span::new(at, literal.end).of(lexer.text);
            let plain = memchr::memchr3(b'&', b'%', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            value.push_str(&rest[..plain]);
            at += plain;
            let invalid = move |fault| match fault {
                Fault::Invalid(bad) => Stop::Fail(ErrorKind::InvalidToken, bad),
                Fault::Partial => Stop::Fail(ErrorKind::InvalidToken, at),
            };
            match lexer.byte(at) {
                b'\r' => {
                    value.push('\n');
                    at += 1 + usize::from(lexer.byte(at + 1) == b'\n');
                }
                b'&' => {
                    let (reference, end) = lexer.reference(at).map_err(invalid)?;
                    match reference {
                        Reference::Number(number) => {
                            value.push(
                                numbered(number)
                                    .ok_or(Stop::Fail(ErrorKind::BadCharacterReference, at))?,
                            );
                        }
                        _ => value.push_str(&lexer.text[at..end]),
                    }
                    at = end;
                }
                b'%' => {
                    let name = lexer.name(at + 1).map_err(invalid)?;
                    lexer.expect(name, b';').map_err(invalid)?;
                    return Err(Stop::Fail(ErrorKind::ParameterEntityReference, at));
                }
                _ => return Ok(()),
            }
        }
    }
}
