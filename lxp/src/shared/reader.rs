//! Pulls elements and text out of a source: the engine, its options and its guard, as one thing.

use std::fmt;

use perilune::task::{Again, Step};
use perilune::{Either, IntoLua, Nil, Push, Result, Value, Varargs};
use perilune_xml::{Element, Event, Gunzip, Kind, Kinds, Parser, TextMode, Unpacked};

use crate::shared::failure::Failure;
use crate::shared::guard::Guard;
use crate::shared::options::Options;
use crate::shared::source::{Cursor, Piece, Request, Window};

/// Without this feature nothing calls the inflater, so the linker leaves it out.
const GZIP: bool = cfg!(feature = "gzip");

/// What [`Reader::advance`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// A start tag: see [`Reader::element`].
    Start,
    /// An end tag: see [`Reader::element`].
    End,
    /// All the text between two tags: see [`Reader::text`].
    Text,
    /// Nothing, until the step that [`Reader::refill`] gives has been taken.
    Starved,
    /// The document is over, now and on every later call: see [`Reader::fault`].
    Over,
}

/// Why a document was not read to its end. In Lua it is `nil, message` and any position.
#[derive(Clone, Debug)]
pub enum Fault {
    Document(Failure),
    /// The whole message for a file that could not be read, or that is of the wrong kind.
    Source(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Document(failure) => failure.fmt(f),
            Fault::Source(message) => message.fmt(f),
        }
    }
}

impl<'l> IntoLua<'l> for &Fault {
    fn into_lua(self) -> impl Push<'l> {
        match self {
            Fault::Document(failure) => Either::A(*failure),
            Fault::Source(message) => Either::B((Nil, message)),
        }
        .into_lua()
    }
}

/// The step after [`Pull::Starved`].
#[derive(Step)]
pub enum Refill<'l> {
    Fed(Again),
    Ask(Request<'l>),
}

/// One document being read. It belongs in a task, which has the source as a local.
pub struct Reader {
    pub parser: Parser,
    cursor: Cursor,
    gunzip: Option<Box<Gunzip>>,
    guarded: Option<Box<Guarded>>,
    fault: Option<Fault>,
}

/// A guard sees every kind of event, and those split the text, so it is joined again here.
struct Guarded {
    guard: Guard,
    wants_text: bool,
    text: String,
    /// What comes after the text that was last given out.
    held: Option<Pull>,
    has_whole_chunk: bool,
}

impl Reader {
    pub fn new(options: &Options) -> Reader {
        let mut parser = Parser::new();
        let guarded = options.apply(&mut parser).map(|guard| Guarded {
            guard,
            wants_text: true,
            text: String::new(),
            held: None,
            has_whole_chunk: false,
        });
        parser.set_text_mode(TextMode::Whole);
        parser.set_wanted(match guarded {
            Some(_) => Guard::WANTED,
            None => Kinds::CONTENT,
        });
        Reader {
            parser,
            cursor: Cursor::default(),
            gunzip: None,
            guarded: guarded.map(Box::new),
            fault: None,
        }
    }

    /// Text that is not wanted is still checked, but never gathered. Change this at a tag.
    pub fn want_text(&mut self, is_wanted: bool) {
        match &mut self.guarded {
            Some(guarded) => guarded.wants_text = is_wanted,
            None if is_wanted => self.parser.set_wanted(Kinds::CONTENT),
            None => self.parser.set_wanted(Kinds::CONTENT.without(Kind::Text)),
        }
    }

    #[inline(always)]
    pub fn advance(&mut self) -> Pull {
        if self.guarded.is_some() {
            return self.advance_guarded();
        }
        match self.parser.advance() {
            Ok(Some(Kind::StartElement)) => Pull::Start,
            Ok(Some(Kind::EndElement)) => Pull::End,
            Ok(Some(_)) => Pull::Text,
            Ok(None) => self.without_event(),
            Err(error) => self.fail(error.into()),
        }
    }

    #[cold]
    fn without_event(&self) -> Pull {
        if self.fault.is_some() || self.parser.is_done() {
            Pull::Over
        } else {
            Pull::Starved
        }
    }

    #[cold]
    fn fail(&mut self, failure: Failure) -> Pull {
        self.fault.get_or_insert(Fault::Document(failure));
        Pull::Over
    }

    #[inline(never)]
    fn advance_guarded(&mut self) -> Pull {
        let Some(guarded) = &mut self.guarded else {
            return Pull::Over;
        };
        if let Some(held) = guarded.held.take() {
            guarded.text.clear();
            return held;
        }
        if self.fault.is_some() {
            return Pull::Over;
        }
        let found = guarded.find_tag(&mut self.parser);
        let has_text = !guarded.text.is_empty() && guarded.guard.breach().is_none();
        let pull = match found {
            Ok(Some(tag)) => tag,
            Ok(None) => return self.without_event(),
            Err(failure) => self.fail(failure),
        };
        match &mut self.guarded {
            Some(guarded) if has_text => guarded.held = Some(pull),
            _ => return pull,
        }
        Pull::Text
    }

    /// In place of [`advance`](Self::advance), lets `take` use up the parser's events, each of which it
    /// must show to the guard. Gives [`Pull::Starved`] or [`Pull::Over`].
    #[cfg(any(feature = "dom", feature = "feed"))]
    pub fn drain(
        &mut self,
        take: impl FnOnce(&mut Parser, Option<&mut Guard>) -> Result<(), Failure>,
    ) -> Pull {
        let outcome = match &mut self.guarded {
            _ if self.fault.is_some() => return Pull::Over,
            None => take(&mut self.parser, None),
            Some(guarded) => take(&mut self.parser, Some(&mut guarded.guard))
                .and_then(|()| guarded.end_chunk(&self.parser)),
        };
        match outcome {
            Ok(()) => self.without_event(),
            Err(failure) => self.fail(failure),
        }
    }

    /// The element, after [`Pull::Start`] or [`Pull::End`].
    #[inline(always)]
    pub fn element(&self) -> Element<'_> {
        match self.content_event() {
            Some(Event::StartElement(element) | Event::EndElement(element)) => element,
            _ => unreachable!("the reader is not at a tag"),
        }
    }

    /// The text, after [`Pull::Text`].
    #[inline(always)]
    pub fn text(&self) -> &str {
        if let Some(guarded) = &self.guarded {
            return &guarded.text;
        }
        match self.content_event() {
            Some(Event::Text(text)) => text,
            _ => unreachable!("the reader is not at text"),
        }
    }

    /// The bytes of [`text`](Self::text).
    #[inline(always)]
    pub fn text_bytes(&self) -> &[u8] {
        match &self.guarded {
            Some(guarded) => guarded.text.as_bytes(),
            None => self.parser.text_bytes().expect("the reader is at text"),
        }
    }

    /// The event, if it is a tag or text. The test spares a hot loop the code for all other kinds.
    #[inline(always)]
    fn content_event(&self) -> Option<Event<'_>> {
        match self.parser.kind() {
            Some(Kind::StartElement | Kind::EndElement | Kind::Text) => self.parser.event(),
            _ => None,
        }
    }

    /// After [`Pull::Over`], why the document was refused, if it was.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// Gets more from the source, after [`Pull::Starved`]. `reply` is the current step's. Take the
    /// step that it gives, and advance.
    pub fn refill<'l>(&mut self, reply: Varargs<'l>, source: Value<'l>) -> Result<Refill<'l>> {
        self.refill_seeing(reply, source, |_| {})
    }

    /// [`refill`](Self::refill), which shows `see` the bytes that the engine is about to get.
    #[inline(never)]
    pub fn refill_seeing<'l>(
        &mut self,
        reply: Varargs<'l>,
        source: Value<'l>,
        mut see: impl FnMut(&[u8]),
    ) -> Result<Refill<'l>> {
        if GZIP && let Some(mut gunzip) = self.gunzip.take() {
            let is_starved = self.unpack(&mut gunzip, &mut see);
            self.gunzip = Some(gunzip);
            if !is_starved {
                return Ok(Refill::Fed(Again));
            }
        }
        let piece = self.cursor.next(reply, source)?;
        if GZIP && let (Piece::Bytes(window), None) = (&piece, &self.gunzip) {
            self.gunzip = Gunzip::detect(window.bytes, &self.parser);
        }
        match (piece, &mut self.gunzip) {
            (Piece::Request(request), _) => return Ok(Refill::Ask(request)),
            (Piece::Bytes(window), Some(gunzip)) => gunzip.feed(window.bytes),
            (Piece::Bytes(window), None) => {
                see(window.bytes);
                self.feed(window);
            }
            (Piece::End, Some(gunzip)) => gunzip.finish(),
            (Piece::End, None) => self.parser.finish(),
            (Piece::Unreadable(reason), _) => {
                self.fault = Some(Fault::Source(format!("cannot read the file: {reason}")));
            }
        }
        Ok(Refill::Fed(Again))
    }

    /// Feeds the engine what is unpacked next, or else tells that the source must give more.
    #[cold]
    fn unpack(&mut self, gunzip: &mut Gunzip, see: &mut dyn FnMut(&[u8])) -> bool {
        match gunzip.unpack(&mut self.parser) {
            Ok(Unpacked::Starved) => return true,
            Ok(Unpacked::Bytes(bytes)) => {
                see(bytes);
                self.feed(Window {
                    bytes,
                    starts_chunk: Some(bytes.len()),
                    ends_chunk: true,
                });
            }
            Ok(Unpacked::End) => self.parser.finish(),
            Err(error) => _ = self.fail(Failure::new(error.message())),
        }
        false
    }

    fn feed(&mut self, window: Window<'_>) {
        if let Some(guarded) = &mut self.guarded {
            if let Some(length) = window.starts_chunk
                && let Err(failure) = guarded.guard.before_chunk(length)
            {
                self.fail(failure);
                return;
            }
            // The guard must see text by the end of each chunk, or endless text would pass it by.
            guarded.has_whole_chunk = window.ends_chunk;
            self.parser.set_text_mode(match window.ends_chunk {
                true => TextMode::Merged,
                false => TextMode::Whole,
            });
        }
        self.parser.feed(window.bytes);
    }
}

impl Guarded {
    /// Checks events and gathers text, up to the next tag or the end of the input so far.
    fn find_tag(&mut self, parser: &mut Parser) -> Result<Option<Pull>, Failure> {
        while parser.advance()?.is_some() {
            self.guard.check(parser)?;
            match parser.event() {
                Some(Event::StartElement(_)) => return Ok(Some(Pull::Start)),
                Some(Event::EndElement(_)) => return Ok(Some(Pull::End)),
                Some(Event::Text(text)) if self.wants_text => self.text.push_str(text),
                _ => {}
            }
        }
        self.end_chunk(parser).map(|()| None)
    }

    /// Call this when the events so far are used up.
    fn end_chunk(&mut self, parser: &Parser) -> Result<(), Failure> {
        match std::mem::take(&mut self.has_whole_chunk) {
            true => self.guard.after_chunk(parser),
            false => Ok(()),
        }
    }
}
