//! Makes a feed from the events of a parser that somebody else runs.

use perilune_xml::{ErrorKind, Event, Kind, Kinds, Parser, TextMode};

use crate::builder::{Builder, MOST_WARNINGS};
use crate::sniff::Head;
use crate::{Error, Feed, Warning};

/// Makes a feed from a parser's events. [`Reader`](crate::Reader) is this with a parser of its own,
/// and its source shows the order of the calls.
pub struct Collector {
    head: Head,
    builder: Builder,
}

impl Collector {
    /// Sets up a parser that was not yet fed. Its recovery, encoding and limits stay as they are.
    pub fn new(parser: &mut Parser) -> Collector {
        parser.set_separator(None);
        parser.set_namespaces(true);
        parser.set_text_mode(TextMode::Whole);
        Collector {
            head: Head::default(),
            builder: Builder::default(),
        }
    }

    /// Sets the URL that the feed came from, against which later links are resolved.
    pub fn set_url(&mut self, url: &str) {
        self.builder.bases.set_document(url);
    }

    /// Looks at bytes that the parser is fed, for the first tell what kind of file this is.
    pub fn inspect(&mut self, chunk: &[u8]) {
        self.head.add(chunk);
    }

    /// Whether enough was inspected. Until then, or until the input ends, take no events from the
    /// parser: the cause of a refusal would depend on where the chunks end.
    pub fn is_ready(&self) -> bool {
        self.head.is_full()
    }

    /// The events that it needs next. Others do no harm, unless they split a text.
    #[inline]
    pub fn wanted(&self) -> Kinds {
        match self.builder.wants_text() {
            true => Kinds::CONTENT.with(Kind::SkippedEntity),
            false => Kinds::CONTENT.without(Kind::Text),
        }
    }

    /// Takes an event that this parser has just given.
    ///
    /// # Errors
    ///
    /// At the root element, if the input is not a feed.
    pub fn add(&mut self, event: Event, parser: &Parser) -> Result<(), Error> {
        match event {
            Event::StartElement(element) => {
                if !self.builder.has_root() {
                    self.head.check()?;
                }
                self.builder.start(element, parser)?;
            }
            Event::EndElement(element) => self.builder.end(element, parser),
            Event::Text(text) => self.builder.text(text),
            // The DTD that was not read is RSS 0.91's, as a rule, and declares HTML's entities.
            Event::SkippedEntity(name) => match perilune_xml::html_entity(name) {
                Some(text) => self.builder.text(text),
                None => self.builder.text(&format!("&{name};")),
            },
            _ => {}
        }
        Ok(())
    }

    /// The cause behind an error of the parser.
    pub fn explain(&self, error: perilune_xml::Error) -> Error {
        match self.head.check().err().or_else(|| self.head.explain()) {
            _ if self.builder.has_root() => Error::Xml(error),
            Some(cause) => cause,
            None if error.kind == ErrorKind::NoElement => Error::NotXml,
            None => Error::Xml(error),
        }
    }

    /// Takes the feed, once the parser is done.
    ///
    /// # Errors
    ///
    /// If the document turned out not to be a feed.
    pub fn finish(&mut self, parser: &Parser) -> Result<Feed, Error> {
        let mut feed = std::mem::take(&mut self.builder).finish()?;
        feed.warnings
            .extend(parser.warnings().iter().map(|repair| Warning {
                message: repair.message.to_owned(),
                position: repair.position,
            }));
        feed.warnings.sort_by_key(|warning| warning.position.byte);
        feed.warnings.truncate(MOST_WARNINGS);
        Ok(feed)
    }
}
