//! Makes a feed, or a list of feeds, from the events of a parser that somebody else runs.

use perilune_xml::{Element, ErrorKind, Event, Kind, Kinds, Parser, TextMode};

use crate::builder::Builder;
use crate::building::Build;
use crate::opml::Outlines;
use crate::sniff::Head;
use crate::{Error, Feed, HtmlBase, LazyFeed, Subscriptions};

/// Makes a [`Feed`] or [`Subscriptions`] from a parser's events. [`Reader`](crate::Reader) is this
/// with a parser of its own, and its source shows the order of the calls.
pub struct Collector<T = Feed> {
    head: Head,
    has_root: bool,
    builder: Box<dyn Build<T>>,
    /// The text so far, where comments and the like split it.
    text: String,
    #[cfg(feature = "dom")]
    pub(crate) tree: Option<Box<perilune_dom::Builder>>,
}

impl Collector {
    /// Sets up a parser that was not yet fed. Its recovery, encoding and limits stay as they are.
    pub fn new(parser: &mut Parser) -> Collector {
        Collector::with(Box::new(Builder::default()), parser)
    }
}

impl Collector<LazyFeed> {
    /// [`Collector::new`], for a feed whose entries are made one by one.
    pub fn lazy(parser: &mut Parser) -> Collector<LazyFeed> {
        Collector::with(Box::new(Builder::default()), parser)
    }
}

impl Collector<Subscriptions> {
    /// [`Collector::new`], for OPML.
    pub fn subscriptions(parser: &mut Parser) -> Collector<Subscriptions> {
        Collector::with(Box::new(Outlines::default()), parser)
    }
}

impl<T> Collector<T> {
    fn with(builder: Box<dyn Build<T>>, parser: &mut Parser) -> Collector<T> {
        parser.set_separator(None);
        parser.set_namespaces(true);
        parser.set_text_mode(TextMode::Whole);
        Collector {
            head: Head::default(),
            has_root: false,
            builder,
            text: String::new(),
            #[cfg(feature = "dom")]
            tree: None,
        }
    }

    /// Sets the URL that the document came from, against which later links are resolved.
    pub fn set_url(&mut self, url: &str) {
        self.builder.bases().set_document(url);
    }

    /// Chooses what the URLs in an entry's HTML are resolved against.
    pub fn set_html_base(&mut self, base: HtmlBase) {
        self.builder.bases().html = base;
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

    /// Whether the input is a JSON object. If so, take no events, and call
    /// [`read_json`](Self::read_json) after each chunk and after the last.
    pub fn is_json(&self) -> bool {
        self.head.is_json_object()
    }

    /// Reads all that the parser was fed as JSON Feed, once it is finished.
    ///
    /// # Errors
    ///
    /// If the input is longer than the parser's limit on a token, or gives no feed.
    pub fn read_json(&mut self, parser: &mut Parser) -> Result<Option<T>, Error> {
        let Some(text) = parser.plain_text().map_err(Error::Xml)? else {
            return Ok(None);
        };
        let result = self.builder.read_json(text);
        result.map(Some).map_err(|cause| self.refusal(cause))
    }

    /// The events that it needs next. Others do no harm, unless they split a text and comments
    /// are not among them.
    #[inline]
    pub fn wanted(&self) -> Kinds {
        #[cfg(feature = "dom")]
        if self.tree.is_some() {
            return perilune_dom::Builder::WANTED;
        }
        match self.builder.wants_text() {
            true => Kinds::CONTENT.with(Kind::SkippedEntity),
            false => Kinds::CONTENT.without(Kind::Text),
        }
    }

    /// Takes an event that this parser has just given.
    ///
    /// # Errors
    ///
    /// At an element that shows that the input is something else.
    pub fn add(&mut self, event: Event, parser: &Parser) -> Result<(), Error> {
        #[cfg(feature = "dom")]
        if let Some(tree) = &mut self.tree {
            tree.event(parser).map_err(|_| Error::TooLarge)?;
        }
        match event {
            Event::StartElement(element) => {
                let result = self.start(element, parser);
                result.map_err(|cause| self.refusal(cause))?;
            }
            Event::EndElement(element) => {
                self.end_text();
                self.builder.end(element, parser);
            }
            Event::Text(text) if !parser.wanted().contains(Kind::Comment) => {
                self.builder.text(text)
            }
            Event::Text(text) if self.builder.wants_text() => self.text.push_str(text),
            // The DTD that was not read is RSS 0.91's, as a rule, and declares HTML's entities.
            Event::SkippedEntity(name) => {
                self.end_text();
                match perilune_xml::html_entity(name) {
                    Some(text) => self.builder.text(text),
                    None => self.builder.text(&format!("&{name};")),
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: Element, parser: &Parser) -> Result<(), Error> {
        if !self.has_root {
            self.head.check()?;
            self.has_root = true;
        }
        self.end_text();
        self.builder.start(element, parser)?;
        #[cfg(feature = "dom")]
        if let Some(tree) = &self.tree {
            self.builder.note_node(tree.current());
        }
        Ok(())
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            self.builder.text(&self.text);
            self.text.clear();
        }
    }

    /// The cause behind an error of the parser.
    pub fn explain(&self, error: perilune_xml::Error) -> Error {
        let cause = match self.has_root {
            true => self.builder.doubt().cloned(),
            false => (self.head.check().err())
                .or_else(|| self.head.explain())
                .or((error.kind == ErrorKind::NoElement).then_some(Error::NotXml)),
        };
        cause.map_or(Error::Xml(error), |cause| self.refusal(cause))
    }

    /// Takes the result, once the parser is done.
    ///
    /// # Errors
    ///
    /// If the document turned out to be something else.
    pub fn finish(&mut self, parser: &Parser) -> Result<T, Error> {
        let result = self.builder.finish(parser);
        result.map_err(|cause| self.refusal(cause))
    }

    #[cold]
    fn refusal(&self, cause: Error) -> Error {
        self.builder.refusal(cause)
    }
}
