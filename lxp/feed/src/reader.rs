//! Runs the XML parser over the input, and hands its events to the builder.

use perilune_xml::{ErrorKind, Event, Kind, Kinds, Parser, TextMode};

use crate::builder::{Builder, MOST_WARNINGS};
use crate::sniff::Head;
use crate::{Error, Feed, Warning};

/// The parser copies what it is fed, and a piece of this size stays in the cache.
const WINDOW: usize = 64 << 10;

/// Reads one feed from chunks that may end at any byte. The [crate's page](crate) has an example.
pub struct Reader {
    parser: Parser,
    head: Head,
    builder: Builder,
    error: Option<Error>,
}

impl Default for Reader {
    fn default() -> Reader {
        Reader::new()
    }
}

impl Reader {
    /// A reader that recovers from damaged XML.
    pub fn new() -> Reader {
        let mut parser = Parser::new();
        parser.set_recover(true);
        Reader::with_parser(parser)
    }

    /// A reader with the recovery, encoding and limits of a parser that was not yet fed.
    pub fn with_parser(mut parser: Parser) -> Reader {
        parser.set_separator(None);
        parser.set_namespaces(true);
        parser.set_text_mode(TextMode::Whole);
        parser.set_wanted(Kinds::CONTENT);
        Reader {
            parser,
            head: Head::default(),
            builder: Builder::default(),
            error: None,
        }
    }

    /// Sets the URL that the feed came from, against which later links are resolved.
    pub fn set_url(&mut self, url: &str) {
        self.builder.bases.set_document(url);
    }

    /// Reads the next chunk.
    ///
    /// # Errors
    ///
    /// As soon as it is plain that the input gives no feed. Every later call gives the same error.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<(), Error> {
        if self.error.is_none() {
            self.error = chunk
                .chunks(WINDOW)
                .try_for_each(|window| self.read(window))
                .err();
        }
        self.error.clone().map_or(Ok(()), Err)
    }

    /// Ends the input.
    ///
    /// # Errors
    ///
    /// If the input gives no feed.
    pub fn finish(mut self) -> Result<Feed, Error> {
        if let Some(error) = self.error {
            return Err(error);
        }
        self.head.check()?;
        self.parser.finish();
        self.take_events()?;
        let mut feed = self.builder.finish()?;
        let repairs = self.parser.warnings().iter();
        feed.warnings.extend(repairs.map(|repair| Warning {
            message: repair.message.to_owned(),
            position: repair.position,
        }));
        feed.warnings.sort_by_key(|warning| warning.position.byte);
        feed.warnings.truncate(MOST_WARNINGS);
        Ok(feed)
    }

    fn read(&mut self, window: &[u8]) -> Result<(), Error> {
        self.head.add(window);
        self.parser.feed(window);
        // A verdict on part of the head would depend on where the chunks end.
        if !self.head.is_full() {
            return Ok(());
        }
        self.head.check()?;
        self.take_events()
    }

    fn take_events(&mut self) -> Result<(), Error> {
        while self
            .parser
            .advance()
            .map_err(|error| self.explain(error))?
            .is_some()
        {
            match self.parser.event() {
                Some(Event::StartElement(element)) => self.builder.start(element, &self.parser)?,
                Some(Event::EndElement(element)) => self.builder.end(element, &self.parser),
                Some(Event::Text(text)) => self.builder.text(text),
                _ => {}
            }
            self.parser.set_wanted(if self.builder.wants_text() {
                Kinds::CONTENT
            } else {
                Kinds::CONTENT.without(Kind::Text)
            });
        }
        Ok(())
    }

    fn explain(&self, error: perilune_xml::Error) -> Error {
        match self.head.explain() {
            _ if self.builder.has_root() => Error::Xml(error),
            Some(cause) => cause,
            None if error.kind == ErrorKind::NoElement => Error::NotXml,
            None => Error::Xml(error),
        }
    }
}
