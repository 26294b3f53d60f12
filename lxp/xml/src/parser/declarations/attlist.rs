//! `AttlistDecl ::= '<!ATTLIST' S Name (S Name S AttType S DefaultDecl)* S? '>'`

use super::{Declaration, Part, Use};
use crate::Kind;
use crate::parser::{Parser, Step};
use crate::span::Span;
use crate::token::prolog::Token;

const TYPES: [&str; 8] = [
    "CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS",
];

#[derive(Default)]
pub(in crate::parser) struct AttributeDeclaration {
    /// The element's handle in the DTD.
    pub(super) element: usize,
    pub name: String,
    pub value_type: String,
    pub required: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    Name,
    Type,
    /// The `(` after `NOTATION`.
    Notations,
    Choice,
    AfterChoice,
    Default,
    FixedValue,
}

impl Parser {
    pub(super) fn attlist_part(
        &mut self,
        declaration: &mut Declaration,
        expect: Expect,
        part: Part,
    ) -> Step<Use> {
        let text = part.span.of(&self.input.text);
        let attribute = &mut declaration.attribute;
        let of_notations = attribute.value_type.starts_with("NOTATION");
        let next = match (expect, part.token) {
            (Expect::Name, Token::Mark(b'>')) => {
                declaration.expect = super::Expect::Subset;
                return Ok(Use::Declared);
            }
            (Expect::Name, Token::Name | Token::PrefixedName) => {
                text.clone_into(&mut attribute.name);
                attribute.value_type.clear();
                Expect::Type
            }
            (Expect::Type, Token::Name) if TYPES.contains(&text) => Expect::Default,
            (Expect::Type, Token::Name) if text == "NOTATION" => Expect::Notations,
            (Expect::Type | Expect::Notations, Token::Mark(b'(')) => Expect::Choice,
            (Expect::Choice, Token::Name) => Expect::AfterChoice,
            (Expect::Choice, Token::PrefixedName | Token::Nmtoken) if !of_notations => {
                Expect::AfterChoice
            }
            (Expect::AfterChoice, Token::Mark(b'|')) => Expect::Choice,
            (Expect::AfterChoice, Token::CloseGroup(None)) => Expect::Default,
            (Expect::Default, Token::Pound) if text == "#FIXED" => Expect::FixedValue,
            (Expect::Default, Token::Pound) if matches!(text, "#IMPLIED" | "#REQUIRED") => {
                attribute.required = text == "#REQUIRED";
                return self.declare_attribute(declaration, None);
            }
            (Expect::Default | Expect::FixedValue, Token::Literal) => {
                attribute.required = expect == Expect::FixedValue;
                return self.declare_attribute(declaration, Some(part.span.unquoted()));
            }
            _ => return Err(part.unexpected()),
        };
        if !matches!(next, Expect::Type | Expect::FixedValue) {
            attribute.value_type.push_str(text);
        }
        declaration.expect = super::Expect::Attlist(next);
        Ok(Use::Declared)
    }

    fn declare_attribute(
        &mut self,
        declaration: &mut Declaration,
        literal: Option<Span>,
    ) -> Step<Use> {
        declaration.expect = super::Expect::Attlist(Expect::Name);
        if declaration.ignored {
            return Ok(Use::Raw);
        }
        let attribute = &declaration.attribute;
        let tokenized = attribute.value_type != "CDATA";
        self.strings.scratch.clear();
        let default = literal
            .map(|literal| self.attribute_value(literal, tokenized))
            .transpose()?;
        declaration.value = default.map(|value| self.str(value).to_owned());
        self.dtd().declare_attribute(
            attribute.element,
            &attribute.name,
            tokenized,
            declaration.value.as_deref(),
        );
        if tokenized || default.is_some() {
            self.schema.ruled.insert(declaration.name.as_bytes());
        }
        Ok(self.report(Kind::AttlistDecl, Span::at(self.pos)))
    }
}
