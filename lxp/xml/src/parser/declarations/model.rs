//! `contentspec ::= 'EMPTY' | 'ANY' | Mixed | children`

use super::{Declaration, Part, Use};
use crate::parser::{Parser, Step, Stop};
use crate::span::Span;
use crate::token::prolog::Token;
use crate::{ErrorKind, Kind, Particle, ParticleKind};

#[derive(Default)]
pub(in crate::parser) struct Model {
    pub particles: Vec<Particle>,
    /// The open groups: the index of each one's particle, and its `|` or `,` once that is known.
    groups: Vec<(usize, Option<u8>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    Start,
    /// `#PCDATA`, or a child.
    FirstChild,
    Child,
    AfterChild,
    MixedName,
    AfterMixedName,
}

impl Model {
    fn add(&mut self, kind: ParticleKind, name: Option<&str>, quantifier: Option<char>) {
        if let Some(&(parent, _)) = self.groups.last() {
            self.particles[parent].children += 1;
        }
        self.particles.push(Particle {
            kind,
            quantifier,
            name: name.map(Box::from),
            children: 0,
        });
    }

    /// Takes a token. `Some(None)` at the end of the model, and `None` if the token is not allowed.
    fn accept(&mut self, expect: Expect, token: Token, text: &str) -> Option<Option<Expect>> {
        let wants_child = matches!(expect, Expect::FirstChild | Expect::Child);
        let next = match (expect, token) {
            (Expect::Start, Token::Name) => {
                let kinds = [("EMPTY", ParticleKind::Empty), ("ANY", ParticleKind::Any)];
                self.add(kinds.iter().find(|(word, _)| *word == text)?.1, None, None);
                return Some(None);
            }
            (_, Token::Mark(b'(')) if wants_child || expect == Expect::Start => {
                self.add(ParticleKind::Sequence, None, None);
                self.groups.push((self.particles.len() - 1, None));
                if wants_child {
                    Expect::Child
                } else {
                    Expect::FirstChild
                }
            }
            (Expect::FirstChild, Token::Pound) if text == "#PCDATA" => {
                self.particles[0].kind = ParticleKind::Mixed;
                Expect::AfterMixedName
            }
            (_, Token::Name | Token::PrefixedName)
                if wants_child || expect == Expect::MixedName =>
            {
                self.add(ParticleKind::Name, Some(text), None);
                if wants_child {
                    Expect::AfterChild
                } else {
                    Expect::AfterMixedName
                }
            }
            (_, Token::Quantified(quantifier)) if wants_child => {
                self.add(
                    ParticleKind::Name,
                    Some(&text[..text.len() - 1]),
                    Some(quantifier),
                );
                Expect::AfterChild
            }
            (Expect::AfterMixedName, Token::Mark(b'|')) => Expect::MixedName,
            (Expect::AfterChild, Token::Mark(mark @ (b'|' | b','))) => {
                let (group, connector) = self.groups.last_mut()?;
                if *connector.get_or_insert(mark) != mark {
                    return None;
                }
                if mark == b'|' {
                    self.particles[*group].kind = ParticleKind::Choice;
                }
                Expect::Child
            }
            (Expect::AfterChild | Expect::AfterMixedName, Token::CloseGroup(quantifier)) => {
                let only_text = quantifier.is_none() && self.particles.len() == 1;
                if expect == Expect::AfterMixedName && quantifier != Some('*') && !only_text {
                    return None;
                }
                self.particles[self.groups.pop()?.0].quantifier = quantifier;
                return Some((!self.groups.is_empty()).then_some(Expect::AfterChild));
            }
            _ => return None,
        };
        Some(Some(next))
    }
}

impl Parser {
    pub(super) fn model_part(
        &mut self,
        declaration: &mut Declaration,
        expect: Expect,
        part: Part,
    ) -> Step<Use> {
        let model = &mut declaration.model;
        if expect == Expect::Start {
            model.particles.clear();
            model.groups.clear();
        }
        // Expat hands each `|` of a choice but the first to its default handler.
        let is_raw = matches!(part.token, Token::Mark(b'|'))
            && matches!(model.groups.last(), Some((_, Some(_))));
        let next = model
            .accept(expect, part.token, self.str(part.span))
            .ok_or_else(|| part.unexpected())?;
        if model.groups.len() > self.settings.limits.nesting {
            return Err(Stop::Fail(ErrorKind::ModelDepthLimit, part.span.start));
        }
        declaration.expect = next.map_or(super::Expect::Close, super::Expect::Model);
        Ok(match next {
            Some(_) if is_raw => Use::Raw,
            Some(_) => Use::Declared,
            None => self.report(Kind::ElementDecl, Span::at(part.span.start)),
        })
    }
}
