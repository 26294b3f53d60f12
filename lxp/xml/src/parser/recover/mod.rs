//! Recovery: what is done in place of failing.
//!
//! No repair is made until the strict grammar has refused something, here or further ahead. Each
//! moves past the text that was examined, or examines a bounded amount, so time stays linear.

mod ahead;
mod html;
mod prolog;

pub(super) use ahead::may_lack_end_tag;

pub use self::html::html_entity;
use super::{Parser, State, Step, Stop};
use crate::span::Span;
use crate::token::{Fault, Lexer, Reference};
use crate::{ErrorKind, Kind, Warning};

/// Past this number only the first repair of each kind is recorded.
const MOST_WARNINGS: usize = 100;
pub(super) const BARE_AMPERSAND: &str = "'&' that starts no reference was kept as text";
pub(super) const BARE_LESS_THAN: &str = "'<' that starts no tag was kept as text";
pub(super) const CONTROL_CHARACTER: &str = "character that XML forbids was dropped";
pub(super) const UNUSABLE_ENTITY: &str =
    "reference to an undefined or unusable entity was kept as text";
const UNCLOSED_ELEMENT: &str = "element without an end tag was closed";
const CUT_OFF: &str = "document is cut off, and what was open was closed";

#[derive(Default)]
pub(super) struct Recovery {
    pub warnings: Vec<Warning>,
    /// How many repairs were made, recorded or not.
    repairs: u64,
    /// Whether one of them was the decoder's.
    has_decoding_repair: bool,
    /// What looking ahead has cost so far, in tags.
    looked: u64,
    /// Whether the element that has just begun may lack an end tag, as `<br>` does.
    pub in_void: bool,
    /// Elements are being closed until only so many are open.
    pub closing: Option<usize>,
    /// Whether the prolog is being skipped up to the next markup.
    pub seeks_markup: bool,
    /// Whether the rest of the document holds no `]]>`.
    no_cdata_ends: bool,
    /// Whether no document was found behind what looked like a server's warning.
    sought_in_vain: bool,
    /// No processing instruction that starts in the document before this offset has an end.
    pub endless_instructions: usize,
    /// The first half of a surrogate pair of references, and where in the input it ended.
    high_surrogate: Option<(u16, u64)>,
}

impl Recovery {
    /// Whether the decoder's next repair will be recorded.
    pub fn records_decoding(&self) -> bool {
        self.warnings.len() < MOST_WARNINGS || !self.has_decoding_repair
    }
}

impl Parser {
    #[cold]
    pub(super) fn warn(&mut self, message: &'static str, at: usize) {
        self.recovery.repairs += 1;
        let warnings = &self.recovery.warnings;
        if warnings.len() < MOST_WARNINGS || warnings.iter().all(|it| it.message != message) {
            let position = self.input.position(self.in_document(at));
            // The decoder may have been ahead of the parser.
            let index = warnings.partition_point(|it| it.position.byte <= position.byte);
            self.recovery
                .warnings
                .insert(index, Warning { message, position });
        }
    }

    /// Fails with this error, or in recovery mode records that it was repaired.
    #[cold]
    pub(super) fn tolerate(&mut self, kind: ErrorKind, at: usize, repair: &'static str) -> Step {
        if !self.settings.recover {
            return Err(Stop::Fail(kind, at));
        }
        self.warn(repair, at);
        Ok(())
    }

    #[inline]
    pub(super) fn note_decoding_repair(&mut self, at: usize) {
        if let Some(repair) =
            self.input.decoder.repair.take().filter(|_| {
                self.progress.state != State::Skipping && self.recovery.records_decoding()
            })
        {
            self.recovery.has_decoding_repair = true;
            self.warn(repair, at);
        }
    }

    /// In recovery mode, what HTML means by this name.
    pub(super) fn html_entity(&mut self, name: &str, at: usize) -> Option<&'static str> {
        let text = self.settings.recover.then(|| html_entity(name))??;
        self.warn("HTML entity was replaced by its character", at);
        Some(text)
    }

    pub(super) fn take_html_entity(&mut self, name: Span, end: usize) -> bool {
        let name = self.str(name).to_owned();
        self.html_entity(&name, self.pos)
            .inspect(|text| self.take_str(text, end))
            .is_some()
    }

    /// What a reference, of `len` bytes at `at`, to a number that is no character stands for:
    /// nothing, unless it completes a UTF-16 surrogate pair.
    pub(super) fn repair_number(
        &mut self,
        number: u32,
        at: usize,
        len: usize,
    ) -> Step<Option<char>> {
        let kind = ErrorKind::BadCharacterReference;
        let offset = |at: usize| self.input.offset(self.in_document(at).min(self.input.end));
        let (start, end) = (offset(at), offset(at + len));
        match (self.recovery.high_surrogate.take(), number) {
            (Some((high, offset)), 0xDC00..0xE000) if offset == start => {
                return Ok(char::decode_utf16([high, number as u16])
                    .next()
                    .and_then(Result::ok));
            }
            (_, 0xD800..0xDC00) => {
                self.recovery.high_surrogate = Some((number as u16, end));
                self.tolerate(
                    kind,
                    at,
                    "reference to a surrogate was joined with its other half, or dropped",
                )?;
            }
            _ => self.tolerate(kind, at, CONTROL_CHARACTER)?,
        }
        Ok(None)
    }

    /// Deals with the token of content at `pos`, which has this fault.
    #[cold]
    pub(super) fn repair_content(&mut self, kind: ErrorKind, fault: usize) -> Step {
        if is_limit(kind) {
            return Err(Stop::Fail(kind, fault));
        }
        let (lexer, at) = (self.lexer(), self.pos);
        if lexer.text[at..].starts_with("<?") {
            // The search for `?>` must not be made again from each later `<?`.
            let searched = if kind == ErrorKind::InvalidToken {
                fault
            } else if kind == ErrorKind::MisplacedDeclaration {
                at
            } else {
                lexer.end
            };
            if self.entities.frames.is_empty() {
                self.recovery.endless_instructions =
                    self.recovery.endless_instructions.max(searched);
            } else {
                self.charge(searched - at)?;
            }
        }
        let lexer = self.lexer();
        match lexer.byte(at) {
            b'<' => match self.repair_markup() {
                Ok(step) => return step,
                Err(Fault::Invalid(_)) if self.open.len() == 0 && !self.entities.is_external => {
                    self.warn(prolog::BEFORE_ROOT, at);
                    (self.pos, self.progress.state, self.recovery.seeks_markup) =
                        (at + 1, State::Prolog, true);
                }
                Err(Fault::Invalid(_)) => self.keep_as_text(BARE_LESS_THAN, at + 1),
                Err(Fault::Partial) if !self.is_last() => return Err(Stop::NeedInput),
                Err(Fault::Partial) => {
                    self.warn("markup that is cut off was dropped", at);
                    self.pos = self.end();
                }
            },
            b'&' => match lexer.reference(at) {
                Ok((Reference::Number(number), end)) => {
                    match self.repair_number(number, at, end - at)? {
                        Some(c) => self.take_char(c, end),
                        None => self.pos = end,
                    }
                }
                Ok((_, end)) => self.keep_as_text(UNUSABLE_ENTITY, end),
                Err(_) => self.keep_as_text(BARE_AMPERSAND, at + 1),
            },
            b']' => self.keep_as_text("']]>' outside a CDATA section was kept as text", at + 3),
            _ => self.drop_control_character(),
        }
        Ok(())
    }

    fn keep_as_text(&mut self, warning: &'static str, end: usize) {
        self.warn(warning, self.pos);
        self.take_run(end);
    }

    fn drop_control_character(&mut self) {
        self.warn(CONTROL_CHARACTER, self.pos);
        self.pos += 1;
    }

    /// Reads the markup at `pos` leniently. The outer error means that it is none, or not whole.
    fn repair_markup(&mut self) -> Result<Step, Fault> {
        let (at, last) = (self.pos, self.is_last());
        let lexer = Lexer {
            text: &self.input.text,
            end: self.end(),
            namespaces: self.settings.namespaces,
        };
        let end = match &lexer.text.as_bytes()[at + 1..] {
            [b'/', ..] => {
                let (name, end) = lexer.lenient_end_tag(at)?;
                return Ok(self.repair_end_tag(name, end));
            }
            [b'!', b'-', b'-', ..] => self.lenient_comment()?,
            [b'!', ..] if let Some(end) = lexer.lenient_cdata_start(at, last)? => {
                self.warn("misspelled start of a CDATA section was accepted", at);
                self.take(Kind::StartCdata, end);
                self.progress.state = State::Cdata;
                return Ok(Ok(()));
            }
            [b'!' | b'?', ..] if lexer.starts_name(at + 2) => lexer.markup_end(at + 2)?,
            [b'!', b'[', ..] if lexer.starts_name(at + 3) => lexer.markup_end(at + 2)?,
            [b'!', b'[' | b'-', ..] => return Err(lexer.fault(at + 3)),
            [b'!' | b'?', ..] => return Err(lexer.fault(at + 2)),
            _ => {
                let (tag, slip) = lexer.lenient_start_tag(
                    at,
                    &mut self.tag.slots,
                    self.settings.limits.attributes,
                    last,
                )?;
                let count = self.recovery.repairs;
                if let Some(slip) = slip {
                    self.warn(slip, at);
                }
                let step = self.start_element(tag);
                if self.recovery.repairs == count {
                    self.warn("malformed start tag was accepted", at);
                }
                return Ok(step);
            }
        };
        self.warn(
            "malformed comment, declaration or processing instruction was skipped",
            at,
        );
        self.pos = end;
        Ok(Ok(()))
    }

    /// Closes the element that the end tag names with all inside it. A tag that names none stands
    /// for the innermost element's own, if that is missing, and is otherwise ignored.
    fn repair_end_tag(&mut self, name: Span, end: usize) -> Step {
        let (text, floor, innermost) = (&self.input.text, self.entities.floor(), self.open.len());
        let name = name.of(text);
        let named = self
            .open
            .depth_of(name, text)
            .filter(|&depth| depth > floor);
        let is_miscased =
            || innermost > floor && self.open.innermost(text).eq_ignore_ascii_case(name);
        let named = match named {
            None if is_miscased() || self.lacks_end_tag(end)? => Some(innermost),
            named => named,
        };
        match named {
            Some(depth) if depth < innermost => {
                self.warn(UNCLOSED_ELEMENT, self.pos);
                self.recovery.closing = Some(depth);
            }
            Some(_) => {
                self.warn("malformed end tag was accepted", self.pos);
                let span = Span::new(self.pos, end);
                self.take(Kind::EndElement, end);
                self.close_element(span);
            }
            None => {
                self.warn("end tag without a start tag was ignored", self.pos);
                self.pos = end;
            }
        }
        Ok(())
    }

    pub(super) fn close_unclosed_element(&mut self) {
        let span = Span::at(self.pos);
        self.events.queue(Kind::EndElement, span);
        self.close_element(span);
        self.recovery
            .closing
            .take_if(|depth| *depth == self.open.len());
    }

    pub(super) fn close_cut_off_elements(&mut self) {
        let in_entity = !self.entities.frames.is_empty();
        self.warn(
            if in_entity {
                "element left open by an entity was closed"
            } else {
                CUT_OFF
            },
            self.pos,
        );
        self.recovery.closing = Some(self.entities.floor());
    }

    #[cold]
    pub(super) fn repair_cdata(&mut self, kind: ErrorKind) {
        if kind == ErrorKind::InvalidToken {
            return self.drop_control_character();
        }
        match self.lexer().byte(self.pos) {
            b']' => self.take_run(self.end()),
            b'\r' => self.take_char('\n', self.end()),
            _ => self.close_cdata(),
        }
    }
}

/// Whether this fault is one that recovery must not pass.
fn is_limit(kind: ErrorKind) -> bool {
    use ErrorKind::*;
    matches!(
        kind,
        Amplification | DepthLimit | AttributeLimit | ModelDepthLimit | EntityDepthLimit
    )
}
