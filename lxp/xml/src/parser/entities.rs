//! General entities in content, subparsers for external ones, and the guard on expansion.
//!
//! An internal entity's text is appended to the input's buffer while it is read, so that every
//! other part of the parser sees one text and one kind of offset.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Parser, Step, Stop};
use crate::dtd::Entity;
use crate::input::Input;
use crate::scan::PADDING;
use crate::span::Span;
use crate::{ErrorKind, Kind};

/// An internal entity that is being read.
pub(super) struct Frame {
    index: usize,
    reference: Span,
    pub text: Span,
    /// The elements that were open before it.
    depth: usize,
}

#[derive(Default)]
pub(super) struct Entities {
    pub frames: Vec<Frame>,
    /// The entities being read, here and in the parsers that this one came from.
    open: Option<HashSet<usize>>,
    /// The entity of the newest `ExternalEntityRef`.
    pub referenced: usize,
    /// Whether this is a subparser.
    pub is_external: bool,
    /// In a subparser: the entities around it, and the bytes of the document up to its reference.
    outer_entities: usize,
    document_bytes: u64,
    /// In a subparser: how much of its own input is counted in `expanded`.
    counted: u64,
    /// The bytes that did not come straight from the document, in all of its parsers.
    expanded: Option<Arc<AtomicU64>>,
}

impl Entities {
    /// The open elements that the text being read may not close.
    pub fn floor(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    pub fn is_open(&self, index: usize) -> bool {
        self.open.as_ref().is_some_and(|open| open.contains(&index))
    }

    pub fn close(&mut self, index: usize) {
        if let Some(open) = &mut self.open {
            open.remove(&index);
        }
    }
}

impl Parser {
    /// A parser for the external entity that the current event refers to, or `None` if that is not
    /// an [`Event::ExternalEntityRef`](crate::Event::ExternalEntityRef).
    ///
    /// It has this parser's settings, DTD and namespaces, and works out its own encoding. What it
    /// reads counts towards this parser's limits. It borrows nothing, and may outlive this one.
    ///
    /// ```
    /// use perilune_xml::{Event, Kind, Kinds, Parser};
    ///
    /// let mut parser = Parser::new();
    /// parser.set_wanted(Kinds::of(&[Kind::ExternalEntityRef, Kind::Text]));
    /// parser.feed(b"<!DOCTYPE a [<!ENTITY x SYSTEM 'x.xml'><!ENTITY y 'why'>]><a>&x;</a>");
    /// parser.advance()?;
    /// let mut inner = parser.subparser().unwrap();
    /// inner.feed(b"<b>&y;</b>");
    /// assert!(matches!(inner.next_event()?, Some(Event::Text("why"))));
    /// # Ok::<(), perilune_xml::Error>(())
    /// ```
    pub fn subparser(&mut self) -> Option<Parser> {
        if self.events.current != Some(Kind::ExternalEntityRef) {
            return None;
        }
        let mut open = self.entities.open.clone().unwrap_or_default();
        open.insert(self.entities.referenced);
        let expanded = self.entities.expanded.get_or_insert_default().clone();
        expanded.fetch_add(self.namespaces.size() as u64, Ordering::Relaxed);
        let mut settings = self.settings.clone();
        settings.limits.depth = settings.limits.depth.saturating_sub(self.open.len());
        settings.base = None;
        let entities = Entities {
            open: Some(open),
            is_external: true,
            outer_entities: self.entity_depth() + 1,
            document_bytes: self.document_bytes(),
            expanded: Some(expanded),
            ..Entities::default()
        };
        let (schema, namespaces) = (self.schema.clone(), self.namespaces.inherited());
        let mut input = Input::new();
        input.decoder.is_entity = true;
        Some(Parser {
            input,
            settings,
            entities,
            schema,
            namespaces,
            ..Parser::new()
        })
    }

    /// The part of the document that the newest event stands for.
    pub(super) fn source(&self) -> Span {
        match self.entities.frames.first() {
            Some(outermost) if self.events.span.start > self.input.end => outermost.reference,
            _ => self.events.span,
        }
    }

    /// This offset, or the reference in the document if it lies in an entity.
    pub(super) fn in_document(&self, at: usize) -> usize {
        match self.entities.frames.first() {
            Some(outermost) if at > self.input.end => outermost.reference.start,
            _ => at,
        }
    }

    /// How far the document itself has been read.
    pub(super) fn document_pos(&self) -> usize {
        self.entities
            .frames
            .first()
            .map_or(self.pos, |outermost| outermost.reference.end)
    }

    fn document_bytes(&self) -> u64 {
        if self.entities.is_external {
            self.entities.document_bytes
        } else {
            self.input.end_offset(self.document_pos())
        }
    }

    fn entity_depth(&self) -> usize {
        self.entities.outer_entities + self.entities.frames.len()
    }

    /// Counts bytes that the document does not hold as such, and fails if there are too many.
    pub(super) fn charge(&mut self, bytes: usize) -> Step {
        if bytes == 0 {
            return Ok(());
        }
        let counter = self.entities.expanded.get_or_insert_default();
        let expanded = counter.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        let (direct, limits) = (self.document_bytes().max(1), &self.settings.limits);
        let total = direct + expanded;
        if total >= limits.amplification_threshold
            && total as f64 > direct as f64 * limits.amplification
        {
            return Err(Stop::Fail(ErrorKind::Amplification, self.pos));
        }
        Ok(())
    }

    /// Whether [`charge_external_input`](Self::charge_external_input) is due.
    pub(super) fn has_uncharged_input(&self) -> bool {
        self.entities.is_external && self.entities.counted != self.input.fed
    }

    /// All that a subparser is fed is expansion of the document.
    pub(super) fn charge_external_input(&mut self) -> Step {
        let fresh = self.input.fed - std::mem::replace(&mut self.entities.counted, self.input.fed);
        self.charge(usize::try_from(fresh).unwrap_or(usize::MAX))
    }

    /// Checks the limits, and marks an entity as open. `depth` more are open in an attribute value.
    pub(super) fn open_entity(&mut self, index: usize, len: usize, depth: usize) -> Step {
        self.check_entity_depth(depth)?;
        self.charge(len)?;
        self.entities.open.get_or_insert_default().insert(index);
        Ok(())
    }

    fn check_entity_depth(&self, more: usize) -> Step {
        if self.entity_depth() + more >= self.settings.limits.nesting {
            return Err(Stop::Fail(ErrorKind::EntityDepthLimit, self.pos));
        }
        Ok(())
    }

    /// `EntityRef ::= '&' Name ';'`, at `pos`.
    pub(super) fn entity_reference(&mut self, name: Span, end: usize) -> Step {
        let fail = |kind| Err(Stop::Fail(kind, name.start - 1));
        self.strings.name = name;
        let Some((index, dtd)) = self
            .schema
            .entity(name.of(&self.input.text))
            .zip(self.schema.dtd.clone())
        else {
            if self.settings.recover && self.take_html_entity(name, end) {
                return Ok(());
            }
            if self.schema.is_complete() {
                return fail(ErrorKind::UndefinedEntity);
            }
            self.take(Kind::SkippedEntity, end);
            return Ok(());
        };
        match &dtd.entities[index] {
            _ if self.entities.is_open(index) => return fail(ErrorKind::RecursiveEntity),
            Entity::Unparsed => return fail(ErrorKind::BinaryEntity),
            Entity::External(_) => {
                self.check_entity_depth(0)?;
                self.entities.referenced = index;
                self.take(Kind::ExternalEntityRef, end);
            }
            Entity::Internal(_) if !self.settings.expand_entities => {
                self.take(Kind::SkippedEntity, end)
            }
            Entity::Internal(text) => {
                let len = text.len() - PADDING.len();
                self.open_entity(index, len, 0)?;
                let start = Span::push(&mut self.input.text, text).start;
                let text = Span::new(start, start + len);
                let reference = Span::new(self.pos, end);
                self.entities.frames.push(Frame {
                    index,
                    reference,
                    text,
                    depth: self.open.len(),
                });
                self.pos = text.start;
            }
        }
        Ok(())
    }

    pub(super) fn leave_entity(&mut self) {
        if let Some(frame) = self.entities.frames.pop() {
            self.text.save(&self.input.text);
            self.input.text.truncate(frame.text.start);
            self.entities.close(frame.index);
            (self.pos, self.events.span) = (frame.reference.end, frame.reference);
        }
    }
}
