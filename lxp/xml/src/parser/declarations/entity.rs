//! `EntityDecl ::= '<!ENTITY' S ('%' S)? Name S (EntityValue | ExternalID NDataDecl?) S? '>'`

use super::{Declaration, Expect, Part, Use};
use crate::Kind;
use crate::dtd::Entity;
use crate::parser::{Parser, Step, Stop};
use crate::scan::PADDING;
use crate::span::Span;
use crate::token::predefined;
use crate::token::prolog::Token;

impl Declaration {
    /// What becomes of a token that holds part of an entity's definition.
    pub(super) fn entity_use(&self) -> Use {
        if self.repeated {
            Use::Raw
        } else {
            Use::Declared
        }
    }
}

impl Parser {
    /// The first declaration of a name is the one that holds.
    pub(super) fn entity_name(&mut self, declaration: &mut Declaration) -> Use {
        let name = &declaration.name;
        declaration.repeated = if declaration.is_parameter {
            !declaration.parameter_entities.insert(name.clone())
        } else {
            predefined(name.as_bytes()).is_some() || self.schema.entity(name).is_some()
        };
        declaration.entity_use()
    }

    /// The parts that only an entity's declaration has.
    pub(super) fn entity_part(&mut self, declaration: &mut Declaration, part: Part) -> Step<Use> {
        let mut span = Span::at(part.span.start);
        let mut outcome = Ok(());
        let entity = match (declaration.expect, part.token) {
            (Expect::ExternalId, Token::Literal) => {
                declaration.expect = Expect::Close;
                let mut value = String::new();
                if !declaration.ignored {
                    outcome = self.entity_value(part.span.unquoted(), &mut value);
                }
                // As with Expat, a value with a fault is reported up to that fault.
                if let Err(Stop::Fail(_, at)) = outcome {
                    span = Span::at(at);
                }
                let entity = Entity::Internal([&value, PADDING].concat().into());
                declaration.value = Some(value);
                entity
            }
            (Expect::AfterExternalId, Token::Mark(b'>')) => {
                declaration.expect = Expect::Subset;
                Entity::External(Box::new(declaration.location.clone()))
            }
            (Expect::AfterExternalId, Token::Name)
                if !declaration.is_parameter && self.str(part.span) == "NDATA" =>
            {
                declaration.expect = Expect::NotationName;
                return Ok(Use::Declared);
            }
            (Expect::NotationName, Token::Name) => {
                declaration.expect = Expect::Close;
                declaration.notation = Some(self.str(part.span).to_owned());
                Entity::Unparsed
            }
            _ => return Err(part.unexpected()),
        };
        if declaration.ignored
            || declaration.repeated
            || (outcome.is_err() && self.settings.recover)
        {
            return outcome.map(|()| Use::Raw);
        }
        let unparsed = matches!(entity, Entity::Unparsed) && self.wants(Kind::UnparsedEntityDecl);
        if !declaration.is_parameter {
            self.dtd().declare_entity(&declaration.name, entity);
        }
        let used = self.report(
            if unparsed {
                Kind::UnparsedEntityDecl
            } else {
                Kind::EntityDecl
            },
            span,
        );
        outcome.map(|()| used)
    }
}
