//! Keeps the whole document as a tree, for whatever else a feed's elements hold.

use perilune_dom::{Builder, Document};
use perilune_xml::Parser;

use crate::{Collector, Error, Feed, Reader};

impl<T> Collector<T> {
    /// Also builds a tree, and gives the feed and each entry its `node`. The parser is the one that
    /// this collector has set up, and was not yet fed. Each event that it wants must then be added.
    pub fn keep_nodes(&mut self, parser: &mut Parser) {
        self.tree = Some(Box::new(Builder::new(parser, false)));
    }

    /// Takes the tree, after the feed. There is none for JSON, or if no nodes were kept.
    pub fn take_document(&mut self, parser: &mut Parser) -> Option<Document> {
        let tree = self.tree.take().filter(|_| !self.is_json())?;
        tree.finish(parser).ok()
    }
}

impl Reader {
    /// Also builds a tree, and gives the feed and each entry its `node`. No effect once input was fed.
    ///
    /// ```
    /// let mut reader = perilune_feed::Reader::new();
    /// reader.keep_nodes();
    /// reader.feed(b"<rss><item weight='12'/></rss>")?;
    /// let (feed, document) = reader.finish_with_document()?;
    /// let (document, item) = (document.unwrap(), feed.entries[0].node.unwrap());
    /// assert_eq!(document.attribute(item, "weight"), Some("12"));
    /// # Ok::<(), perilune_feed::Error>(())
    /// ```
    pub fn keep_nodes(&mut self) {
        let input = &mut self.input;
        if !input.parser.was_fed() {
            input.collector.keep_nodes(&mut input.parser);
        }
    }

    /// [`finish`](Self::finish), with the tree. There is none for JSON, or if no nodes were kept.
    ///
    /// # Errors
    ///
    /// If the input is refused.
    pub fn finish_with_document(mut self) -> Result<(Feed, Option<Document>), Error> {
        let (feed, input) = (self.conclude()?, &mut self.input);
        Ok((feed, input.collector.take_document(&mut input.parser)))
    }
}
