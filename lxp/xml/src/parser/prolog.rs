//! What stands before and after the root element, apart from the DTD's own grammar.

use super::{Parser, State, Step, Stop};
use crate::chars::is_space;
use crate::span::Span;
use crate::token::Fault;
use crate::token::declaration::XmlDeclaration;
use crate::token::prolog::Token;
use crate::{ErrorKind, Kind};

impl Parser {
    /// The byte-order mark, and the XML or text declaration.
    pub(super) fn opening(&mut self) -> Step {
        if std::mem::take(&mut self.input.decoder.unknown_label) {
            self.tolerate(ErrorKind::UnknownEncoding, 0, UNKNOWN_ENCODING)?;
        }
        let rest = &self.input.text[self.pos..self.input.end];
        if self.progress.state == State::Start && rest.starts_with('\u{FEFF}') {
            self.pos += '\u{FEFF}'.len_utf8();
            self.progress.state = State::Declaration;
            return Ok(());
        }
        if "<?xml".starts_with(rest) && !self.is_last() {
            return Err(Stop::NeedInput);
        }
        if rest.starts_with("<?xml") && !self.repair_endless_declaration()? {
            match self.lexer().instruction(self.pos) {
                Ok(instruction) if instruction.target.len() == 3 => {
                    self.xml_declaration(instruction.inside(), instruction.whole().end)?
                }
                Err(Fault::Partial) if !self.is_last() => return Err(Stop::NeedInput),
                _ => {}
            }
        }
        if self.input.text.is_empty() {
            self.input.decode(&[], false);
        }
        self.progress.state = if self.entities.is_external {
            State::Content
        } else {
            State::Prolog
        };
        Ok(())
    }

    /// Takes the declaration that ends at `end`.
    pub(super) fn xml_declaration(&mut self, inside: Span, end: usize) -> Step {
        let external = self.entities.is_external;
        let declaration = match XmlDeclaration::read(&self.input.text, inside, external) {
            Ok(declaration) => declaration,
            Err(at) => {
                let kind = if external {
                    ErrorKind::TextDeclaration
                } else {
                    ErrorKind::XmlDeclaration
                };
                self.tolerate(
                    kind,
                    at,
                    "malformed XML declaration was read as far as possible",
                )?;
                XmlDeclaration::salvage(&self.input.text, inside)
            }
        };
        self.xml_declaration = Some(declaration);
        self.schema.standalone |= declaration.standalone == Some(true);
        self.take(Kind::XmlDecl, end);
        let Some(label) = declaration.encoding else {
            return Ok(());
        };
        match self.input.declare(label, self.pos) {
            Ok(()) => Ok(()),
            Err(kind @ ErrorKind::UnknownEncoding) => {
                self.tolerate(kind, label.start, UNKNOWN_ENCODING)
            }
            Err(kind) => self.tolerate(
                kind,
                label.start,
                "declared encoding does not fit the bytes, and was ignored",
            ),
        }
    }

    /// `prolog ::= XMLDecl? Misc* (doctypedecl Misc*)?`, after the declaration.
    pub(super) fn prolog(&mut self) -> Step {
        if self.pos == self.input.end {
            return Err(self.out_of_input(ErrorKind::NoElement));
        }
        if self.recovery.seeks_markup {
            self.skip_to_markup();
            return Ok(());
        }
        if self.repair_endless_declaration()? {
            return Ok(());
        }
        match self.prolog_token() {
            Err(Stop::Fail(kind, at)) if self.settings.recover => self.repair_prolog(kind, at),
            step => step,
        }
    }

    fn next_token(&self) -> Step<(Token, usize)> {
        let (lexer, decoder, at) = (self.lexer(), &self.input.decoder, self.pos);
        if decoder.ends_in_bad_sequence && at + 2 == lexer.end && lexer.byte(at) == b'<' {
            return Ok((Token::Element, at));
        }
        if at < self.recovery.endless_instructions && lexer.text[at..].starts_with("<?") {
            return Err(self.stop(Fault::Invalid(at)));
        }
        let last = self.is_last() && (is_space(lexer.byte(at)) || !self.input.ends_in_character());
        lexer
            .prolog_token(at, last, decoder.converts())
            .map_err(|fault| self.stop(fault))
    }

    fn prolog_token(&mut self) -> Step {
        let (token, end) = self.next_token()?;
        let between_declarations = self
            .declaration
            .as_ref()
            .is_none_or(|declaration| declaration.is_between());
        match token {
            Token::Instruction(instruction) if self.str(instruction.target) == "xml" => {
                return Err(Stop::Fail(ErrorKind::MisplacedDeclaration, self.pos));
            }
            Token::Instruction(instruction) if between_declarations => {
                self.take_instruction(instruction)
            }
            Token::Comment if between_declarations => self.take_comment(end),
            Token::Space if between_declarations => self.take(Kind::Default, end),
            Token::Element if !self.in_doctype() => {
                if !(self.settings.recover && self.skip_server_warning()?) {
                    self.progress.state = State::Content;
                }
            }
            _ => return self.doctype_token(token, end),
        }
        Ok(())
    }

    /// `Misc*`, after the root element.
    pub(super) fn epilog(&mut self) -> Step {
        if self.pos == self.input.end && self.input.decoder.cut.is_none() {
            return self.skip_rest();
        }
        let stop = match self.next_token() {
            Ok((Token::Space, end)) => {
                self.take(Kind::Default, end);
                return Ok(());
            }
            Ok((Token::Comment, end)) => {
                self.take_comment(end);
                return Ok(());
            }
            Ok((Token::Instruction(instruction), _)) if self.str(instruction.target) != "xml" => {
                self.take_instruction(instruction);
                return Ok(());
            }
            Ok(_) => Stop::Fail(ErrorKind::JunkAfterRoot, self.pos),
            Err(stop) => stop,
        };
        if matches!(stop, Stop::NeedInput) || !self.settings.recover {
            return Err(stop);
        }
        self.warn("text after the root element was skipped", self.pos);
        self.progress.state = State::Skipping;
        Ok(())
    }

    /// Passes over all the input there is.
    pub(super) fn skip_rest(&mut self) -> Step {
        self.pos = self.input.end;
        if !self.is_last() {
            return Err(Stop::NeedInput);
        }
        self.progress.state = State::Done;
        Ok(())
    }
}

pub(super) const UNKNOWN_ENCODING: &str = "unknown encoding was ignored";
