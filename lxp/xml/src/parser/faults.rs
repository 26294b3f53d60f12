//! Names a fault and places it, as Expat does.

use super::{Parser, State, Stop};
use crate::input::Cut;
use crate::scan::PADDING;
use crate::token::{Fault, Lexer};
use crate::{Error, ErrorKind};

impl Parser {
    /// Ends parsing. Events that are already queued still come out.
    #[cold]
    pub(super) fn fail(&mut self, kind: ErrorKind, at: usize) {
        self.pos = self.in_document(at);
        let mut position = self.input.position(self.pos);
        if self.input.fed == 0 || (kind, at) == (ErrorKind::UnknownEncoding, 0) {
            // There is no byte to point at.
            position.byte = 0;
        }
        self.progress.fail(Error { kind, position });
    }

    /// What it means that the token at `pos` has this fault.
    pub(super) fn stop(&self, fault: Fault) -> Stop {
        match fault {
            Fault::Invalid(at) => Stop::Fail(ErrorKind::InvalidToken, at),
            Fault::Partial => self.out_of_input(ErrorKind::UnclosedToken),
        }
    }

    /// Asks for more input, or fails with this error if there will be none.
    pub(super) fn out_of_input(&self, kind: ErrorKind) -> Stop {
        if !self.is_last() {
            return Stop::NeedInput;
        }
        let kind = match self.input.decoder.cut {
            _ if !self.entities.frames.is_empty() => kind,
            Some(Cut::InCharacter) if !self.settings.recover && self.needs_ascii() => {
                return Stop::Fail(ErrorKind::InvalidToken, self.input.end);
            }
            Some(Cut::InCharacter) => ErrorKind::PartialCharacter,
            Some(Cut::InUnit) if self.progress.state != State::Cdata => ErrorKind::UnclosedToken,
            _ => kind,
        };
        Stop::Fail(kind, self.pos)
    }

    /// Whether no character beyond ASCII could continue the unfinished token at `pos`.
    #[cold]
    fn needs_ascii(&self) -> bool {
        let token = &self.input.text[self.pos..self.input.end];
        let text = [token, "é", PADDING].concat();
        let lexer = Lexer {
            text: &text,
            end: text.len() - PADDING.len(),
            ..self.lexer()
        };
        let fault = match (self.progress.state, token.as_bytes()) {
            (State::Prolog | State::Epilog, _)
            | (State::Content, [b'<', b'?', ..] | [b'<', b'!', b'-', ..]) => {
                lexer.prolog_token(0, false, false).err()
            }
            (State::Content, [b'<', b'!', ..]) => return token == "<!",
            (State::Content, [b'<', b'/', ..]) => lexer.end_tag(0).err(),
            (State::Content, [b'<', ..]) => lexer.start_tag(0, &mut Vec::new(), usize::MAX).err(),
            (State::Content, [b'&', ..]) => lexer.reference(0).err(),
            _ => None,
        };
        fault == Some(Fault::Invalid(token.len()))
    }
}
