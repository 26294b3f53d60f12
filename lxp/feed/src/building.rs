//! What the [collector](crate::Collector) asks of the builder of a feed, or of a list of feeds.

use std::panic::{RefUnwindSafe, UnwindSafe};

use perilune_xml::{Element, Parser, PlainText};

use crate::Error;
use crate::url::Bases;

/// Makes a `T` from a document's content.
pub(crate) trait Build<T>: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn bases(&mut self) -> &mut Bases;
    fn wants_text(&self) -> bool;
    fn start(&mut self, element: Element, parser: &Parser) -> Result<(), Error>;
    /// Tells the node of the element that has just started.
    #[cfg(feature = "dom")]
    fn note_node(&mut self, _: perilune_dom::Node) {}
    fn text(&mut self, text: &str);
    fn end(&mut self, element: Element, parser: &Parser);
    /// What else the document is, if nothing that makes a `T` has begun.
    fn doubt(&self) -> Option<&Error>;
    fn finish(&mut self, parser: &Parser) -> Result<T, Error>;
    fn read_json(&mut self, text: PlainText) -> Result<T, Error>;
    /// The error for input that is this and not a `T`.
    fn refusal(&self, cause: Error) -> Error {
        cause
    }
}
