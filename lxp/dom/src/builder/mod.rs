//! Builds a packed document from the engine's events.

mod origins;
mod records;
mod text;

use std::collections::HashMap;
use std::ops::Range;

use perilune_xml::{
    Element, Event, Kind, Kinds, KnownNames, Parser, Sink, TextMode, WINDOW, XmlDecl,
};

use self::origins::Origins;
use self::records::Records;
use self::text::Text;
use crate::names::{EMPTY, XMLNS, declaration_of};
use crate::source::{Encoding, Span, WrittenTag};
use crate::tree::{Id, NAME_SHIFT, Record, TOP, flag, kind};
use crate::{Document, Error, Node, Result};

/// Makes a [`Document`] of all that a parser reads.
///
/// ```
/// let mut parser = perilune_xml::Parser::new();
/// let mut builder = perilune_dom::Builder::new(&mut parser, false);
/// parser.feed(b"<a>1<b/>2</a>");
/// parser.finish();
/// builder.read(&mut parser)?;
/// let document = builder.finish(&mut parser)?;
/// assert_eq!(document.text(document.root()), "12");
/// # Ok::<(), perilune_dom::Error>(())
/// ```
pub struct Builder {
    /// All but the records and the names, which join it at the end.
    document: Document,
    records: Records,
    known: Option<KnownNames>,
    origins: Option<Origins>,
    text: Text,
    /// The names and URIs that the next start tag declares.
    declared: Vec<(String, String)>,
    in_doctype: bool,
    /// Where the last markup before the root ended.
    prolog_end: usize,
    /// The size of the whole input, until it has been used to guess the number of nodes.
    expected: Option<usize>,
}

impl Document {
    /// Reads a whole document, strictly. With `preserve`, what is not changed will be written as it came.
    ///
    /// # Errors
    ///
    /// The document's first fault, or [`Error::TooLarge`].
    pub fn parse(bytes: &[u8], preserve: bool) -> Result<Document> {
        let mut parser = Parser::new();
        let mut builder = Builder::new(&mut parser, preserve);
        builder.expect(&mut parser, bytes.len());
        for window in bytes.chunks(WINDOW) {
            parser.feed(window);
            builder.read(&mut parser)?;
        }
        parser.finish();
        builder.read(&mut parser)?;
        builder.finish(&mut parser)
    }
}

impl Builder {
    /// The events that a builder must see. It ignores others.
    pub const WANTED: Kinds = Kinds::of(&[
        Kind::StartElement,
        Kind::EndElement,
        Kind::Text,
        Kind::StartCdata,
        Kind::EndCdata,
        Kind::Comment,
        Kind::ProcessingInstruction,
        Kind::XmlDecl,
        Kind::StartNamespace,
        Kind::StartDoctype,
        Kind::EndDoctype,
        Kind::AttlistDecl,
        Kind::SkippedEntity,
        Kind::ExternalEntityRef,
    ]);

    /// Sets up a parser that has not been fed: it reads namespaces, keeps its text, gives that whole,
    /// and wants [`Builder::WANTED`]. It may be told to want more afterwards.
    pub fn new(parser: &mut Parser, preserve: bool) -> Builder {
        parser.set_namespaces(true);
        parser.keep_text();
        parser.set_text_mode(TextMode::Whole);
        parser.set_wanted(Builder::WANTED);
        Builder {
            document: Document::vacant(),
            records: Records::new(),
            known: None,
            origins: preserve.then(Origins::default),
            text: Text::default(),
            declared: Vec::new(),
            in_doctype: false,
            prolog_end: 0,
            expected: None,
        }
    }

    /// Says how many bytes the whole input has, which spares some copying.
    pub fn expect(&mut self, parser: &mut Parser, bytes: usize) {
        parser.reserve_text(bytes);
        self.expected = Some(bytes);
    }

    /// Takes all that the parser has been fed. It is much quicker than [`event`](Self::event).
    ///
    /// # Errors
    ///
    /// The document's first fault, or [`Error::TooLarge`].
    pub fn read(&mut self, parser: &mut Parser) -> Result<()> {
        // In a shorter document, few names recur.
        const WORTH_KNOWING: usize = 1 << 10;
        loop {
            if self.known.is_none() && parser.kept_text().len() > WORTH_KNOWING {
                self.known = Some(KnownNames::default());
            }
            if let Some(known) = &mut self.known
                && self.records.last_text().is_none()
            {
                match &mut self.origins {
                    None => parser.read_bulk(known, &mut self.records),
                    Some(origins) if origins.is_expanding() => {}
                    Some(origins) => parser.read_bulk(known, &mut origins.with(&mut self.records)),
                }
            }
            if parser.advance().map_err(Error::Xml)?.is_none() {
                break;
            }
            self.event(parser)?;
        }
        let read = parser.kept_text().len();
        if let Some(expected) = self.expected.filter(|&expected| read < expected) {
            self.records.reserve(read, expected);
        }
        Ok(())
    }

    /// Takes the event that the parser has just found.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`]. The builder is of no use afterwards.
    pub fn event(&mut self, parser: &Parser) -> Result<()> {
        let kept = parser.kept_text();
        // One step adds no more records than a tag has attributes, or the text has bytes.
        if kept.len().max(self.records.list.len()) > Id::MAX as usize / 2 {
            return Err(Error::TooLarge);
        }
        match parser.event() {
            Some(Event::StartElement(element)) => self.start(parser, element)?,
            Some(Event::EndElement(_)) => {
                let tag = self.at_markup(parser);
                if let Some(origins) = &mut self.origins {
                    origins.close(self.records.parent, tag);
                }
                self.records.close(0..0);
            }
            Some(Event::Text(text)) => self.add_text(text, kept)?,
            Some(Event::StartCdata) => self.start_cdata(kept)?,
            Some(Event::EndCdata) => self.text.end_cdata(),
            Some(Event::SkippedEntity(_) | Event::ExternalEntityRef(_)) if self.is_in_root() => {
                self.add_reference(parser.written(), kept)?
            }
            Some(Event::Comment(text)) if !self.in_doctype => {
                self.leaf(parser, kind::COMMENT, text)?
            }
            Some(Event::ProcessingInstruction { target, data }) if !self.in_doctype => {
                let name = self.records.names.add_in(target, EMPTY)?;
                self.leaf(parser, name << NAME_SHIFT | kind::INSTRUCTION, data)?
            }
            Some(Event::StartNamespace { prefix, uri }) => {
                let name = declaration_of(prefix.unwrap_or_default());
                self.declared.push((name, uri.unwrap_or_default().into()));
            }
            Some(Event::XmlDecl(declaration)) => self.declaration(parser, declaration),
            Some(Event::StartDoctype(_)) => {
                let before = &kept[self.prolog_end..parser.kept_range().end];
                let start = self.prolog_end + before.find("<!DOCTYPE").unwrap_or(before.len());
                (self.in_doctype, self.document.source.doctype) = (true, Span::new(start..start));
            }
            Some(Event::EndDoctype) => {
                let source = &mut self.document.source;
                source.doctype.end = parser.kept_range().end as u32;
                (self.in_doctype, source.after_doctype) = (false, self.records.next_id());
            }
            Some(Event::AttlistDecl(list)) if list.value_type == "ID" => {
                let names = (list.element.into(), list.attribute.into());
                self.document.source.ids.push(names);
            }
            _ => {}
        }
        Ok(())
    }

    /// The innermost open element: after a start event, its element.
    pub fn current(&self) -> Node {
        Node::of(self.records.parent)
    }

    /// The document, once the parser [is done](Parser::is_done) and all its events were taken.
    ///
    /// # Errors
    ///
    /// The parser's fault, or that it is not done.
    pub fn finish(self, parser: &mut Parser) -> Result<Document> {
        if let Some(error) = parser.error() {
            return Err(Error::Xml(error));
        }
        let mut document = self.document;
        let source = &mut document.source;
        if parser.is_transcoded() {
            source.encoding = Encoding::Other;
        }
        let Some(text) = parser
            .take_kept_text()
            .filter(|_| self.records.parent == TOP)
        else {
            return Err(Error::Change("the document was not read to its end".into()));
        };
        source.text = text;
        source.parsed = self.records.next_id();
        // The bytes of a repaired document would be written ill-formed.
        if parser.warnings().is_empty() {
            source.layout = self.origins.map(|origins| origins.finish(source));
        } else if !is_doctype(source.get(source.doctype)) {
            source.doctype = Span::default();
        }
        (document.records, document.names) = self.records.finish();
        if document.source.text.capacity() / 8 * 7 > document.source.text.len() {
            document.source.text.shrink_to_fit();
        }
        document.added.shrink_to_fit();
        document.source.root = document.root().id;
        Ok(document)
    }

    fn is_in_root(&self) -> bool {
        self.records.parent != TOP
    }

    fn declaration(&mut self, parser: &Parser, declaration: XmlDecl<'_>) {
        let source = &mut self.document.source;
        source.declaration = Span::new(parser.kept_range());
        source.standalone = declaration.standalone == Some(true);
        let is = |label: &str| {
            declaration
                .encoding
                .is_none_or(|own| own.eq_ignore_ascii_case(label))
        };
        source.encoding = match () {
            () if is("UTF-8") || is("UTF8") => Encoding::Utf8,
            () if is("US-ASCII") || is("ASCII") => Encoding::Ascii,
            () => Encoding::Other,
        };
        self.prolog_end = parser.kept_range().end;
        if let Some(origins) = &mut self.origins {
            origins.skip_to(self.prolog_end);
        }
    }

    /// Ends any text, and gives the markup's place in the source. That is empty inside an entity.
    fn at_markup(&mut self, parser: &Parser) -> Range<usize> {
        let place = parser.kept_range();
        if let Some(origins) = &mut self.origins {
            let place = (!parser.is_in_entity()).then_some(place.clone());
            origins.before_markup(&mut self.records, place);
        }
        self.end_text();
        match parser.is_in_entity() {
            true => 0..0,
            false => place,
        }
    }

    fn leaf(&mut self, parser: &Parser, tag: u32, value: &str) -> Result<()> {
        let place = self.at_markup(parser);
        self.prolog_end = place.end;
        let id = self.records.next_id();
        self.push(tag, value, parser.kept_text())?;
        if let Some(origins) = &mut self.origins {
            origins.open(id, place);
        }
        Ok(())
    }

    fn start(&mut self, parser: &Parser, element: Element<'_>) -> Result<()> {
        let (place, kept) = (self.at_markup(parser), parser.kept_text());
        self.in_doctype = false;
        let name = self.records.number(element.name_parts());
        self.records.open(name.ok_or(Error::TooLarge)?);
        let id = self.records.parent;
        for (index, attribute) in element.attributes().enumerate() {
            let name = element.attribute_name_parts(index);
            let name = name.and_then(|name| self.records.number(name));
            let tag = name.ok_or(Error::TooLarge)? | kind::ATTRIBUTE;
            let defaulted = u32::from(index >= element.specified()) * flag::DEFAULTED;
            self.push(tag | defaulted, attribute.value, kept)?;
        }
        if !self.declared.is_empty() {
            for (name, uri) in std::mem::take(&mut self.declared) {
                let name = self.records.names.add(&name, XMLNS)?;
                self.push(name << NAME_SHIFT | kind::DECLARATION, &uri, kept)?;
            }
            // A repaired tag cannot be read again.
            if parser.warnings().is_empty() {
                self.restore_order(id, parser.written());
            }
        }
        self.records.opened(0..0);
        if let Some(origins) = &mut self.origins {
            origins.open(id, place);
        }
        Ok(())
    }

    /// The engine reports declarations apart from attributes. This puts them as the tag has them,
    /// and the DTD's defaults last.
    fn restore_order(&mut self, element: Id, tag: &str) {
        let places: HashMap<&str, usize> = WrittenTag::new(tag)
            .enumerate()
            .map(|(place, written)| (written.name, place))
            .collect();
        let Records { list, names, .. } = &mut self.records;
        let place = |record: &Record| places.get(names.qualified(record.name())).copied();
        let in_tag = &mut list[element as usize + 1..];
        in_tag.sort_by_cached_key(|record| place(record).unwrap_or(usize::MAX));
        for record in in_tag.iter_mut().skip(places.len()) {
            record.tag |= flag::DEFAULTED;
        }
    }

    /// Adds a node with a value to the innermost open element.
    #[inline]
    fn push(&mut self, tag: u32, value: &str, kept: &str) -> Result<()> {
        let (added, (a, b)) = match offset_in(kept, value) {
            Some(start) => (0, (start as u32, value.len() as u32)),
            None => (flag::ADDED, self.document.add_value(value)?),
        };
        self.records.push(tag | added, a, b);
        Ok(())
    }
}

/// Where `part` starts, if it is a slice of `whole`.
#[inline]
fn offset_in(whole: &str, part: &str) -> Option<usize> {
    let offset = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (offset + part.len() <= whole.len()).then_some(offset)
}

/// Whether this is well-formed before a root.
fn is_doctype(text: &str) -> bool {
    let mut parser = Parser::new();
    parser.set_namespaces(true);
    parser.set_wanted(Kinds::NONE);
    parser.feed(text.as_bytes());
    parser.feed(b"<a/>");
    parser.finish();
    parser.advance().is_ok()
}

/// A document node alone.
pub fn empty_document() -> Document {
    let (records, names) = Records::new().finish();
    Document {
        records,
        names,
        ..Document::vacant()
    }
}
