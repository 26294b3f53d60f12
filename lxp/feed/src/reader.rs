//! Reads a feed, or a list of feeds, from bytes.

use perilune_xml::{Gunzip, Parser, Unpacked, WINDOW};

use crate::{Collector, Error, Feed, HtmlBase, Subscriptions};

/// Reads one document from chunks that may end at any byte, and may be gzip. The
/// [crate's page](crate) has an example.
pub struct Reader<T = Feed> {
    gunzip: Option<Box<Gunzip>>,
    pub(crate) input: Input<T>,
    error: Option<Error>,
}

/// Where the bytes go once they are unpacked.
pub(crate) struct Input<T> {
    pub parser: Parser,
    pub collector: Collector<T>,
}

impl Default for Reader {
    fn default() -> Reader {
        Reader::new()
    }
}

impl Reader {
    /// A reader of a feed that recovers from damaged XML.
    pub fn new() -> Reader {
        Reader::with_parser(recovering())
    }

    /// A reader with the recovery, encoding and limits of a parser that was not yet fed.
    pub fn with_parser(mut parser: Parser) -> Reader {
        Reader::with(Collector::new(&mut parser), parser)
    }

    /// Chooses what the URLs in an entry's HTML are resolved against.
    pub fn set_html_base(&mut self, base: HtmlBase) {
        self.input.collector.set_html_base(base);
    }
}

impl Reader<Subscriptions> {
    /// [`Reader::new`], for OPML.
    pub fn subscriptions() -> Reader<Subscriptions> {
        Reader::subscriptions_with_parser(recovering())
    }

    /// [`Reader::with_parser`], for OPML.
    pub fn subscriptions_with_parser(mut parser: Parser) -> Reader<Subscriptions> {
        Reader::with(Collector::subscriptions(&mut parser), parser)
    }
}

fn recovering() -> Parser {
    let mut parser = Parser::new();
    parser.set_recover(true);
    parser
}

impl<T> Reader<T> {
    fn with(collector: Collector<T>, parser: Parser) -> Reader<T> {
        Reader {
            gunzip: None,
            input: Input { parser, collector },
            error: None,
        }
    }

    /// Sets the URL that the document came from, against which later links are resolved.
    pub fn set_url(&mut self, url: &str) {
        self.input.collector.set_url(url);
    }

    /// Reads the next chunk.
    ///
    /// # Errors
    ///
    /// If the input is refused. Every later call gives the same error.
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
    /// If the input is refused.
    pub fn finish(mut self) -> Result<T, Error> {
        self.conclude()
    }

    pub(crate) fn conclude(&mut self) -> Result<T, Error> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        if let Some(gunzip) = &mut self.gunzip {
            gunzip.finish();
            self.input.unpack(gunzip)?;
        }
        let input = &mut self.input;
        input.parser.finish();
        match input.advance()? {
            Some(json) => Ok(json),
            None => input.collector.finish(&input.parser),
        }
    }

    fn read(&mut self, window: &[u8]) -> Result<(), Error> {
        if self.gunzip.is_none() {
            self.gunzip = Gunzip::detect(window, &self.input.parser);
        }
        let Some(gunzip) = &mut self.gunzip else {
            return self.input.read(window);
        };
        gunzip.feed(window);
        self.input.unpack(gunzip)
    }
}

impl<T> Input<T> {
    fn unpack(&mut self, gunzip: &mut Gunzip) -> Result<(), Error> {
        while let Unpacked::Bytes(bytes) = gunzip.unpack(&mut self.parser).map_err(Error::Gzip)? {
            self.read(bytes)?;
        }
        Ok(())
    }

    fn read(&mut self, window: &[u8]) -> Result<(), Error> {
        self.collector.inspect(window);
        self.parser.feed(window);
        if self.collector.is_ready() {
            self.advance()?;
        }
        Ok(())
    }

    /// Uses the input so far. JSON gives its result here, at its end.
    fn advance(&mut self) -> Result<Option<T>, Error> {
        let Input { parser, collector } = self;
        if collector.is_json() {
            return collector.read_json(parser);
        }
        loop {
            parser.set_wanted(collector.wanted());
            parser.advance().map_err(|error| collector.explain(error))?;
            match parser.event() {
                Some(event) => collector.add(event, parser)?,
                None => return Ok(None),
            }
        }
    }
}
