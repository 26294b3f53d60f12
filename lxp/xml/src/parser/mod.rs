//! The parser's state, and the calls that feed it and take its events.

mod bulk;
mod content;
mod declarations;
mod drive;
mod element;
mod entities;
mod events;
mod fast;
mod faults;
#[cfg(feature = "gzip")]
mod gzip;
mod kept;
mod names;
mod plain;
mod progress;
mod prolog;
mod recover;
mod report;
mod settings;
mod strings;
mod tag;
mod tags;
mod text;
mod usual;
mod values;

use std::sync::Arc;

pub use bulk::{KnownNames, Sink};
pub use element::{Attribute, Attributes, Element, Name};
#[cfg(feature = "gzip")]
pub use gzip::{Gunzip, GzipError, Unpacked};
pub use plain::PlainText;
pub use recover::html_entity;
pub use text::TextMode;

use self::events::Events;
use self::progress::{Progress, State};
use self::strings::Strings;
use self::tag::Tag;
use crate::dtd::{Dtd, NameFilter};
use crate::input::Input;
use crate::namespaces::Namespaces;
use crate::open::OpenElements;
use crate::token::Lexer;
use crate::token::declaration::XmlDeclaration;
use crate::{Error, ErrorKind, Event, Kind, Kinds, Limits, Position};

/// A push parser for one document. The [crate's page](crate) has an example.
///
/// It owns all that it works on, and allocates nothing until it is fed.
pub struct Parser {
    settings: Settings,
    input: Input,
    /// The offset in `input.text` of the next token.
    pos: usize,
    progress: Progress,

    events: Events,
    text: text::Gathered,
    strings: Strings,

    open: OpenElements,
    tag: Tag,
    namespaces: Namespaces,

    xml_declaration: Option<XmlDeclaration>,
    declaration: Option<Box<declarations::Declaration>>,
    schema: Schema,
    entities: entities::Entities,
    recovery: recover::Recovery,
}

#[derive(Clone)]
struct Settings {
    wanted: Kinds,
    text_mode: TextMode,
    namespaces: bool,
    /// Whether the three above are as [`usual`] needs them.
    is_usual: bool,
    separator: Option<char>,
    triplet: bool,
    expand_entities: bool,
    recover: bool,
    keeps_text: bool,
    limits: Limits,
    base: Option<Arc<[u8]>>,
}

impl Settings {
    /// Whether text is wanted, and waits for what may follow it.
    fn gathers_text(&self) -> bool {
        self.wanted.contains(Kind::Text) && self.text_mode != TextMode::Pieces
    }
}

/// What the prolog said about the content. A subparser shares it.
#[derive(Clone, Default)]
struct Schema {
    dtd: Option<Arc<Dtd>>,
    /// The elements with defaults or with attributes of a type other than CDATA.
    ruled: NameFilter,
    standalone: bool,
    /// Whether there is an external subset or a parameter entity reference.
    has_unread_parts: bool,
}

impl Schema {
    fn entity(&self, name: &str) -> Option<usize> {
        self.dtd.as_ref()?.entity(name)
    }

    /// Whether the DTD may add to this element's attributes, or change their values.
    fn has_rules_for(&self, element: &str) -> bool {
        let dtd = self
            .dtd
            .as_ref()
            .filter(|_| self.ruled.may_hold(element.as_bytes()));
        dtd.and_then(|dtd| dtd.rules(element))
            .is_some_and(|rules| !rules.are_idle())
    }

    /// Whether an entity that was not declared is an error.
    fn is_complete(&self) -> bool {
        self.standalone || !self.has_unread_parts
    }
}

/// Why a step took no token.
enum Stop {
    NeedInput,
    Fail(ErrorKind, usize),
}

type Step<T = ()> = Result<T, Stop>;

/// Parsed text stays until the buffer would pass this size, so small chunks share the cost of
/// dropping it.
const SLACK: usize = 2 << 10;

impl Default for Parser {
    fn default() -> Parser {
        Parser::new()
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser")
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}

impl Parser {
    /// A strict parser without namespaces, which wants [`Kinds::PARSED`] and gives text in
    /// [`TextMode::Pieces`].
    #[inline]
    pub fn new() -> Parser {
        Parser {
            settings: Settings {
                wanted: Kinds::PARSED,
                text_mode: TextMode::Pieces,
                namespaces: false,
                is_usual: false,
                separator: None,
                triplet: false,
                expand_entities: true,
                recover: false,
                keeps_text: false,
                limits: Limits::default(),
                base: None,
            },
            input: Input::new(),
            pos: 0,
            progress: Progress::new(),
            events: Events::new(),
            text: Default::default(),
            strings: Strings::default(),
            open: OpenElements::default(),
            tag: Tag::new(),
            namespaces: Namespaces::new(),
            xml_declaration: None,
            declaration: None,
            schema: Schema::default(),
            entities: Default::default(),
            recovery: Default::default(),
        }
    }

    /// Adds input, which is copied. Chunks of [`WINDOW`](crate::WINDOW) bytes, each fed once the
    /// events of the last are used up, are fastest.
    ///
    /// Input after [`finish`](Self::finish) is the error [`ErrorKind::Finished`].
    pub fn feed(&mut self, chunk: &[u8]) {
        if chunk.is_empty() || self.progress.state == State::Failed {
            return;
        }
        if self.input.finished {
            return self.fail(ErrorKind::Finished, self.input.end);
        }
        self.input.fed += chunk.len() as u64;
        self.progress.fast &= !self.has_uncharged_input();
        let mut used = 0;
        if std::mem::take(&mut self.progress.starved) && !self.input.has_backlog() {
            self.events.current = None;
            if self.pos + chunk.len() > SLACK {
                self.compact();
            }
            let end = self.input.end;
            used = self.input.decode(chunk, self.settings.recover);
            self.note_decoding_repair(end);
        }
        if used < chunk.len() {
            self.input.defer(&chunk[used..]);
        }
    }

    /// Marks the end of the input. The remaining events, or an error, are still to be taken.
    pub fn finish(&mut self) {
        self.input.finished = true;
    }

    /// Whether the end of the input was marked.
    pub fn was_finished(&self) -> bool {
        self.input.finished
    }

    /// The next wanted event, or `None` when the input so far holds no more.
    ///
    /// # Errors
    ///
    /// A fault is reported after every event that came before it, and again by every later call.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.advance()?;
        Ok(self.event())
    }

    /// Like [`next_event`](Self::next_event), but borrows nothing. [`event`](Self::event) then
    /// gives the event, as often as it is asked.
    ///
    /// # Errors
    ///
    /// Those of `next_event`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) -> Result<Option<Kind>, Error> {
        if self.events.release() {
            return Ok(self.events.current);
        }
        self.events.current = self.find_event();
        match self.events.current {
            None => self.progress.error().map_or(Ok(None), Err),
            found => Ok(found),
        }
    }

    /// Where the current event starts, or the next token if there is no event.
    ///
    /// Inside an entity, this is the reference in the document. For text that was merged, it is
    /// what came after the text: an event, a fault, or the end of the input so far.
    pub fn position(&self) -> Position {
        match self.progress.error() {
            Some(error) if self.events.span.len() == 0 && self.events.span.start == self.pos => {
                error.position
            }
            _ => self.input.position(self.source().start),
        }
    }

    /// Where the bytes that [`byte_count`](Self::byte_count) counts end.
    pub fn end_position(&self) -> Position {
        self.input.position(self.source().end)
    }

    /// The fault that ends the document, once it is found. Events from before it may still be due.
    #[inline]
    pub fn error(&self) -> Option<Error> {
        self.progress.error()
    }

    /// Whether any input was given.
    pub fn was_fed(&self) -> bool {
        self.input.fed > 0
    }

    /// The bytes of input, from [`position`](Self::position) on, that the event stands for.
    ///
    /// An empty tag counts in full at its start and as 0 at its end, if both are wanted.
    /// A declaration in the DTD counts as 0, at its last part.
    pub fn byte_count(&self) -> u64 {
        self.input.width(self.source())
    }

    /// The bytes that were fed and not yet parsed. Once the events are used up, these are the
    /// bytes of an unfinished token.
    pub fn buffered(&self) -> u64 {
        self.input.fed - self.input.end_offset(self.document_pos())
    }

    /// The elements open in this parser. One counts at its start event, and not at its end event.
    #[inline]
    pub fn depth(&self) -> usize {
        if self.events.current == Some(Kind::Text) {
            self.text.depth
        } else {
            self.open.len()
        }
    }

    /// Whether the input was finished and has been parsed to its end without an error.
    pub fn is_done(&self) -> bool {
        self.progress.state == State::Done
    }

    #[inline(always)]
    fn wants(&self, kind: Kind) -> bool {
        self.settings.wanted.contains(kind)
    }

    /// The end of the text being read: the innermost entity's, or the document's.
    fn end(&self) -> usize {
        self.entities
            .frames
            .last()
            .map_or(self.input.end, |frame| frame.text.end)
    }

    /// Whether nothing will follow [`end`](Self::end).
    fn is_last(&self) -> bool {
        !self.entities.frames.is_empty() || self.input.is_exhausted()
    }

    fn lexer(&self) -> Lexer<'_> {
        Lexer {
            text: &self.input.text,
            end: self.end(),
            namespaces: self.settings.namespaces,
        }
    }
}
