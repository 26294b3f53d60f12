//! Reads a feed from bytes.

use perilune_xml::{Parser, WINDOW};

use crate::{Collector, Error, Feed};

/// Reads one feed from chunks that may end at any byte. The [crate's page](crate) has an example.
pub struct Reader {
    parser: Parser,
    collector: Collector,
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
        Reader {
            collector: Collector::new(&mut parser),
            parser,
            error: None,
        }
    }

    /// Sets the URL that the feed came from, against which later links are resolved.
    pub fn set_url(&mut self, url: &str) {
        self.collector.set_url(url);
    }

    /// Reads the next chunk.
    ///
    /// # Errors
    ///
    /// If the input gives no feed. Every later call gives the same error.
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
        self.parser.finish();
        self.take_events()?;
        self.collector.finish(&self.parser)
    }

    fn read(&mut self, window: &[u8]) -> Result<(), Error> {
        self.collector.inspect(window);
        self.parser.feed(window);
        if self.collector.is_ready() {
            self.take_events()
        } else {
            Ok(())
        }
    }

    fn take_events(&mut self) -> Result<(), Error> {
        let Reader {
            parser, collector, ..
        } = self;
        loop {
            parser.set_wanted(collector.wanted());
            parser.advance().map_err(|error| collector.explain(error))?;
            match parser.event() {
                Some(event) => collector.add(event, parser)?,
                None => return Ok(()),
            }
        }
    }
}
