//! The careful path through content: one token at a time, of any kind.

use super::strings::scratch_since;
use super::{Parser, State, Step, Stop, TextMode};
use crate::scan::Run;
use crate::span::Span;
use crate::token::{Fault, Instruction, Reference, numbered};
use crate::{ErrorKind, Kind};

impl Parser {
    /// `content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*`
    pub(super) fn content(&mut self) -> Step {
        if self.recovery.closing.is_some() {
            self.close_unclosed_element();
            return Ok(());
        }
        if self.settings.recover && self.tag.lexed.is_none() && self.close_implied()? {
            return Ok(());
        }
        if self.pos == self.end() {
            return self.end_of_content();
        }
        let step = match self.lexer().byte(self.pos) {
            b'<' => self.markup(),
            b'&' => self.reference(),
            _ => self.characters(),
        };
        match step {
            Err(Stop::Fail(kind, at)) if self.settings.recover => self.repair_content(kind, at),
            step => step,
        }
    }

    fn end_of_content(&mut self) -> Step {
        if !self.is_last() {
            return Err(Stop::NeedInput);
        }
        let in_entity = !self.entities.frames.is_empty();
        let balanced = self.open.len() == self.entities.floor();
        if !balanced && self.settings.recover {
            self.close_cut_off_elements();
        } else if in_entity && balanced {
            self.leave_entity();
        } else if in_entity || self.entities.is_external {
            match self.out_of_input(ErrorKind::AsynchronousEntity) {
                Stop::Fail(ErrorKind::AsynchronousEntity, _) if balanced => {
                    self.progress.state = State::Done
                }
                _ if self.settings.recover => self.progress.state = State::Done,
                Stop::Fail(kind, at) if !in_entity => {
                    return Err(Stop::Fail(kind, at - self.final_return()));
                }
                stop => return Err(stop),
            }
        } else {
            self.pos -= self.final_return();
            return Err(self.out_of_input(ErrorKind::NoElement));
        }
        Ok(())
    }

    /// The length of a CR that ends the input. Expat places a missing end tag before it.
    fn final_return(&self) -> usize {
        let is_final = !self.input.ends_in_character() && !self.input.decoder.is_wide();
        usize::from(is_final && self.input.text[..self.pos].ends_with('\r'))
    }

    fn markup(&mut self) -> Step {
        let (lexer, at) = (self.lexer(), self.pos);
        let stop = |fault| self.stop(fault);
        match (lexer.byte(at + 1), lexer.byte(at + 2)) {
            (b'/', _) => {
                let (name, end) = lexer.end_tag(at).map_err(stop)?;
                return self.end_tag(name, end);
            }
            (b'!', b'-') => self.take_comment(lexer.comment(at).map_err(stop)?),
            (b'!', b'[') => {
                self.take(Kind::StartCdata, lexer.cdata_start(at).map_err(stop)?);
                self.progress.state = State::Cdata;
            }
            (b'!', _) => return Err(stop(lexer.fault(at + 2))),
            (b'?', _) if at < self.recovery.endless_instructions => {
                return Err(stop(Fault::Invalid(at)));
            }
            (b'?', _) => {
                let instruction = lexer.instruction(at).map_err(stop)?;
                if self.str(instruction.target) == "xml" {
                    return Err(Stop::Fail(ErrorKind::MisplacedDeclaration, at));
                }
                self.take_instruction(instruction);
            }
            _ => return self.start_tag(),
        }
        Ok(())
    }

    fn reference(&mut self) -> Step {
        let (reference, end) = self
            .lexer()
            .reference(self.pos)
            .map_err(|fault| self.stop(fault))?;
        let c = match reference {
            Reference::Entity(name) => return self.entity_reference(name, end),
            Reference::Predefined(c) => c,
            Reference::Number(number) => {
                numbered(number).ok_or(Stop::Fail(ErrorKind::BadCharacterReference, self.pos))?
            }
        };
        self.take_char(c, end);
        Ok(())
    }

    /// `CDSect ::= '<![CDATA[' (Char* - (Char* ']]>' Char*)) ']]>'`, after its start.
    pub(super) fn cdata(&mut self) -> Step {
        if self.input.text.as_bytes()[self.pos..].starts_with(b"]]>") {
            self.take(Kind::EndCdata, self.pos + 3);
            self.progress.state = State::Content;
            return Ok(());
        }
        if self.settings.recover && self.close_endless_cdata()? {
            return Ok(());
        }
        match self.characters() {
            Err(Stop::Fail(kind, _)) if self.settings.recover => self.repair_cdata(kind),
            step => return step,
        }
        Ok(())
    }

    /// One piece of text, in content or in a CDATA section.
    fn characters(&mut self) -> Step {
        let (lexer, at, in_cdata) = (self.lexer(), self.pos, self.progress.state == State::Cdata);
        let in_entity = !self.entities.frames.is_empty();
        let rest = &lexer.text.as_bytes()[at..lexer.end];
        let undecided = match rest {
            b"" => true,
            b"]" | b"]]" => in_entity || !self.input.ends_in_character(),
            b"\r" => !in_entity && !self.input.ends_in_character(),
            _ => false,
        };
        if undecided && (in_cdata || !self.is_last()) {
            return Err(self.out_of_input(ErrorKind::UnclosedCdata));
        }
        let run = if in_cdata {
            Run::Until(b']')
        } else {
            Run::Text
        };
        let mut end = match rest {
            [b']', b']', b'>', ..] => return Err(Stop::Fail(ErrorKind::InvalidToken, at + 2)),
            // An entity's line ends were normalized when it was declared: this CR was a reference.
            [b'\r', ..] if !in_entity => {
                self.take_char('\n', at + 1 + usize::from(rest.starts_with(b"\r\n")));
                return Ok(());
            }
            [b'\r' | b']' | b'\t' | b'\n' | b' '.., ..] => at + 1,
            _ => return Err(self.stop(Fault::Invalid(at))),
        };
        if self.splits_as_expat() {
            end = self.expat_piece_end(in_cdata);
        } else if in_cdata && self.settings.recover {
            end = self.cdata_run_end(end);
        } else {
            end = lexer.run(run, end);
        }
        self.take_run(end);
        Ok(())
    }

    /// Whether it shows where text is split: in raw text, and in an entity, each of whose pieces
    /// counts the bytes of the reference.
    #[inline]
    pub(super) fn splits_as_expat(&self) -> bool {
        if self.wants(Kind::Text) {
            !self.entities.frames.is_empty() && self.settings.text_mode == TextMode::Pieces
        } else {
            self.wants(Kind::Default)
        }
    }

    /// The end of a piece of text that is split where Expat splits it.
    fn expat_piece_end(&self, in_cdata: bool) -> usize {
        let bytes = &self.input.text.as_bytes()[..self.end()];
        let in_entity = !self.entities.frames.is_empty();
        let ends_piece = |at: usize| match bytes[at] {
            b']' => in_cdata || matches!(bytes[at..], [_] | [_, b']'] | [_, b']', b'>', ..]),
            b'<' => !in_cdata || self.may_end_cdata(at),
            b'&' => !in_cdata,
            b'\r' => !in_entity,
            byte => byte < b' ' && byte != b'\t',
        };
        match bytes[self.pos..] {
            [b'\n', ..] => self.pos + 1,
            [b']', b']'] => self.pos + 2,
            _ => (self.pos + 1..bytes.len())
                .find(|&at| ends_piece(at))
                .unwrap_or(bytes.len()),
        }
    }

    /// Takes the comment that ends at `end`.
    pub(super) fn take_comment(&mut self, end: usize) {
        if self.wants(Kind::Comment) {
            self.strings.name = self.with_plain_line_ends(Span::new(self.pos + 4, end - 3));
        }
        self.take(Kind::Comment, end);
    }

    pub(super) fn take_instruction(&mut self, instruction: Instruction) {
        if self.wants(Kind::ProcessingInstruction) {
            self.strings.name = instruction.target;
            self.strings.data = self.with_plain_line_ends(instruction.data);
        }
        self.take(Kind::ProcessingInstruction, instruction.whole().end);
    }

    /// This text with each CR and CRLF turned into LF.
    fn with_plain_line_ends(&mut self, span: Span) -> Span {
        let mut lines = span.of(&self.input.text).split('\r');
        let first = lines.next().unwrap_or_default();
        if first.len() == span.len() {
            return span;
        }
        self.strings.scratch.clear();
        self.strings.scratch.push_str(first);
        for line in lines {
            self.strings.scratch.push('\n');
            self.strings
                .scratch
                .push_str(line.strip_prefix('\n').unwrap_or(line));
        }
        scratch_since(&self.strings.scratch, 0)
    }
}
