//! The document type declaration and its internal subset, one token at a time.
//!
//! Parameter entities are declared but never read. After a reference to one, entities and
//! attributes are no longer declared, unless the document is standalone (section 5.1).

mod attlist;
mod entity;
mod model;

use std::collections::HashSet;
use std::sync::Arc;

use super::{Parser, Step, Stop};
use crate::chars::is_public_id_byte;
use crate::dtd::{Dtd, Location};
use crate::span::Span;
use crate::token::prolog::Token;
use crate::{ErrorKind, Kind};

/// The declaration that is being read. Its events borrow from here.
#[derive(Default)]
pub(super) struct Declaration {
    expect: Expect,
    /// What is being declared, by the event that it will give.
    subject: Option<Kind>,
    /// Whether the declaration has no effect and gives no event.
    ignored: bool,
    /// Whether an entity of this name exists already.
    repeated: bool,
    /// Whether a parameter entity was left unread.
    suspended: bool,
    parameter_entities: HashSet<String>,
    pub has_subset: bool,
    pub name: String,
    pub location: Location,
    pub is_parameter: bool,
    /// An entity's replacement text, or an attribute's default.
    pub value: Option<String>,
    pub notation: Option<String>,
    pub attribute: attlist::AttributeDeclaration,
    pub model: model::Model,
}

/// What the grammar allows next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expect {
    #[default]
    Doctype,
    Name,
    /// `SYSTEM`, `PUBLIC`, or what the declaration allows in their place.
    ExternalId,
    PublicLiteral,
    SystemLiteral,
    AfterExternalId,
    NotationName,
    Attlist(attlist::Expect),
    Model(model::Expect),
    /// The `>` of a declaration in the subset.
    Close,
    Subset,
    /// The `>` after the subset.
    DoctypeClose,
    /// The root element.
    Root,
}

impl Declaration {
    /// Whether comments and processing instructions may come.
    pub fn is_between(&self) -> bool {
        matches!(self.expect, Expect::Doctype | Expect::Subset | Expect::Root)
    }

    /// Whether the subset has begun, and its `]` has not come.
    pub fn in_subset(&self) -> bool {
        self.has_subset && !matches!(self.expect, Expect::DoctypeClose | Expect::Root)
    }

    /// Gives up the declaration at hand, for recovery.
    pub fn abandon(&mut self) {
        self.expect = match self.expect {
            _ if self.in_subset() => Expect::Subset,
            Expect::DoctypeClose | Expect::Root => self.expect,
            _ => Expect::Doctype,
        };
    }

    fn begin(&mut self, subject: Kind) {
        (self.subject, self.expect) = (Some(subject), Expect::Name);
        self.ignored = self.suspended && matches!(subject, Kind::EntityDecl | Kind::AttlistDecl);
        (self.location, self.value, self.notation) = Default::default();
        (self.is_parameter, self.repeated) = (false, false);
    }
}

/// One token of a declaration.
#[derive(Clone, Copy)]
struct Part {
    token: Token,
    span: Span,
}

impl Part {
    /// The error for a token that the grammar does not allow.
    fn unexpected(self) -> Stop {
        let kind = match self.token {
            Token::ParameterReference => ErrorKind::ParameterEntityReference,
            _ => ErrorKind::Syntax,
        };
        Stop::Fail(kind, self.span.start)
    }
}

/// What became of a token.
#[derive(PartialEq, Eq)]
enum Use {
    /// It belongs to the declaration's event, if that is wanted.
    Declared,
    /// It belongs to an event that is wanted.
    Reported,
    /// No event stands for it.
    Raw,
}

impl Parser {
    pub(super) fn in_doctype(&self) -> bool {
        let outside = |declaration: &Declaration| {
            matches!(declaration.expect, Expect::Doctype | Expect::Root)
        };
        !self.declaration.as_deref().is_none_or(outside)
    }

    /// Ends a document type declaration that the root element broke into, for recovery.
    pub(super) fn abandon_doctype(&mut self) {
        if let Some(declaration) = &mut self.declaration {
            declaration.expect = Expect::Root;
            if declaration.has_subset {
                self.events.queue(Kind::EndDoctype, Span::at(self.pos));
            }
        }
    }

    /// Takes the token at `pos`.
    pub(super) fn doctype_token(&mut self, token: Token, end: usize) -> Step {
        let mut declaration = self.declaration.take().unwrap_or_default();
        let used = self.declare(
            &mut declaration,
            Part {
                token,
                span: Span::new(self.pos, end),
            },
        );
        let is_wanted =
            !declaration.ignored && declaration.subject.is_some_and(|kind| self.wants(kind));
        self.declaration = Some(declaration);
        match used? {
            Use::Reported => self.pos = end,
            Use::Declared if is_wanted => self.pos = end,
            Use::Declared | Use::Raw => self.take(Kind::Default, end),
        }
        Ok(())
    }

    fn declare(&mut self, declaration: &mut Declaration, part: Part) -> Step<Use> {
        let text = part.span.of(&self.input.text);
        let is_doctype = declaration.subject == Some(Kind::StartDoctype);
        match (declaration.expect, part.token) {
            (_, Token::Space) => {}
            (Expect::Doctype, Token::Open) if text == "<!DOCTYPE" => {
                declaration.begin(Kind::StartDoctype)
            }
            (Expect::Subset, Token::Open) => declaration.begin(match text {
                "<!ELEMENT" => Kind::ElementDecl,
                "<!ATTLIST" => Kind::AttlistDecl,
                "<!ENTITY" => Kind::EntityDecl,
                "<!NOTATION" => Kind::NotationDecl,
                _ => return Err(part.unexpected()),
            }),
            (Expect::Subset, Token::ParameterReference) => {
                declaration.suspended = !self.schema.standalone;
                self.note_unread_part(part.span);
                return Ok(Use::Raw);
            }
            (Expect::Subset, Token::Mark(b']')) => {
                declaration.begin(Kind::StartDoctype);
                declaration.expect = Expect::DoctypeClose;
            }
            (Expect::DoctypeClose, Token::Mark(b'>')) => {
                declaration.expect = Expect::Root;
                return Ok(self.report(Kind::EndDoctype, part.span));
            }
            (Expect::Close, Token::Mark(b'>')) => declaration.expect = Expect::Subset,
            (Expect::Name, _) => return self.declared_name(declaration, part),
            (Expect::Attlist(expect), _) => return self.attlist_part(declaration, expect, part),
            (Expect::Model(expect), _) => return self.model_part(declaration, expect, part),
            (Expect::ExternalId, Token::Name) if text == "SYSTEM" => {
                declaration.expect = Expect::SystemLiteral
            }
            (Expect::ExternalId, Token::Name) if text == "PUBLIC" => {
                declaration.expect = Expect::PublicLiteral
            }
            (Expect::PublicLiteral, Token::Literal) => {
                declaration.location.public = Some(self.public_id(part.span.unquoted())?);
                declaration.expect = Expect::SystemLiteral;
                return Ok(declaration.entity_use());
            }
            (Expect::SystemLiteral, _) => return self.system_id(declaration, part),
            (Expect::ExternalId | Expect::AfterExternalId, Token::Mark(mark @ (b'[' | b'>')))
                if is_doctype =>
            {
                declaration.has_subset = mark == b'[';
                declaration.expect = if declaration.has_subset {
                    Expect::Subset
                } else {
                    Expect::Root
                };
                self.events.queue(Kind::StartDoctype, part.span);
                if mark == b'>' && self.report(Kind::EndDoctype, part.span) == Use::Reported {
                    return Ok(Use::Reported);
                }
            }
            _ if declaration.subject == Some(Kind::EntityDecl) => {
                return self.entity_part(declaration, part);
            }
            _ => return Err(part.unexpected()),
        }
        Ok(Use::Declared)
    }

    /// The name after `<!KEYWORD`.
    fn declared_name(&mut self, declaration: &mut Declaration, part: Part) -> Step<Use> {
        let name = part.span.of(&self.input.text);
        declaration.expect = match (declaration.subject, part.token) {
            (Some(Kind::EntityDecl), Token::Mark(b'%')) if !declaration.is_parameter => {
                declaration.is_parameter = true;
                return Ok(Use::Declared);
            }
            (Some(Kind::EntityDecl | Kind::NotationDecl), Token::Name) => Expect::ExternalId,
            (Some(Kind::StartDoctype), Token::Name | Token::PrefixedName) => Expect::ExternalId,
            (Some(Kind::ElementDecl), Token::Name | Token::PrefixedName) => {
                Expect::Model(model::Expect::Start)
            }
            (Some(Kind::AttlistDecl), Token::Name | Token::PrefixedName) => {
                Expect::Attlist(attlist::Expect::Name)
            }
            _ => return Err(part.unexpected()),
        };
        name.clone_into(&mut declaration.name);
        declaration.location.base = self.settings.base.clone();
        match declaration.subject {
            Some(Kind::EntityDecl) => return Ok(self.entity_name(declaration)),
            Some(Kind::AttlistDecl) => {
                declaration.attribute.element = self.dtd().declare_element(&declaration.name)
            }
            _ => {}
        }
        Ok(Use::Declared)
    }

    /// `PubidLiteral`, with its white space folded.
    fn public_id(&self, literal: Span) -> Step<String> {
        let id = self.str(literal);
        match id.bytes().position(|byte| !is_public_id_byte(byte)) {
            Some(bad) => Err(Stop::Fail(ErrorKind::PublicId, literal.start + bad)),
            None => Ok(id.split_ascii_whitespace().collect::<Vec<_>>().join(" ")),
        }
    }

    /// `SystemLiteral`, which a notation may leave out after a public identifier.
    fn system_id(&mut self, declaration: &mut Declaration, part: Part) -> Step<Use> {
        let is_notation = declaration.subject == Some(Kind::NotationDecl);
        match part.token {
            Token::Literal => {
                declaration.location.system = Some(self.str(part.span.unquoted()).to_owned());
                declaration.expect = if is_notation {
                    Expect::Close
                } else {
                    Expect::AfterExternalId
                };
            }
            Token::Mark(b'>') if is_notation && declaration.location.public.is_some() => {
                declaration.expect = Expect::Subset
            }
            _ => return Err(part.unexpected()),
        }
        if is_notation {
            return Ok(self.report(Kind::NotationDecl, Span::at(part.span.start)));
        }
        if declaration.subject == Some(Kind::StartDoctype) {
            self.note_unread_part(part.span);
        }
        Ok(declaration.entity_use())
    }

    fn note_unread_part(&mut self, span: Span) {
        self.schema.has_unread_parts = true;
        if !self.schema.standalone {
            self.events.queue(Kind::NotStandalone, span);
        }
    }

    fn report(&mut self, kind: Kind, span: Span) -> Use {
        self.events.queue(kind, span);
        if self.wants(kind) {
            Use::Reported
        } else {
            Use::Raw
        }
    }

    /// The DTD is shared only once the content has begun, so this never copies it.
    fn dtd(&mut self) -> &mut Dtd {
        Arc::make_mut(self.schema.dtd.get_or_insert_default())
    }
}
