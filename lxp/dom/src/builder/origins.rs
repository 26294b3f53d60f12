//! For `preserve`: notes where each node stands in the source. Text is what lies between markup.

use std::ops::Range;

use perilune_xml::{Name, Sink};

use super::records::Records;
use crate::source::{Expansion, Layout, Origin, Source, Span};
use crate::tree::{Id, NONE, TOP, kind};

#[derive(Default)]
pub struct Origins {
    layout: Layout,
    /// Where the last markup of the document itself ended.
    mark: usize,
    /// The first node of the expansion that is being read.
    expanding: Option<Id>,
}

impl Origins {
    pub fn is_expanding(&self) -> bool {
        self.expanding.is_some()
    }

    pub fn skip_to(&mut self, at: usize) {
        self.mark = at;
    }

    #[inline(always)]
    fn origin(&mut self, id: Id) -> &mut Origin {
        let origins = &mut self.layout.origins;
        while origins.len() <= id as usize {
            origins.push(Origin::default());
        }
        &mut origins[id as usize]
    }

    /// Accounts for the bytes up to this markup, which has no place if it is in an entity.
    pub fn before_markup(&mut self, records: &mut Records, place: Option<Range<usize>>) {
        let Some(place) = place else {
            let first = records.last_text().unwrap_or(records.next_id());
            if self.expanding.is_none() {
                self.expanding = Some(first);
            }
            return;
        };
        let span = Span::new(self.mark..place.start.max(self.mark));
        if let Some(first) = self.expanding.take() {
            let ids = first..records.next_id();
            let is_sibling = |&id: &Id| records.list[id as usize].parent == records.parent;
            self.layout.expansions.push(Expansion {
                last_sibling: ids.clone().rfind(is_sibling).unwrap_or(first),
                ids,
                span,
                is_intact: true,
            });
        } else if records.parent == TOP {
            self.layout.gaps.push((records.next_id(), span));
        } else if let Some(text) = records.last_text() {
            self.origin(text).open = span;
        } else if !span.is_empty() {
            // Only references to empty entities.
            self.origin(records.next_id()).open = span;
            records.push(kind::TEXT, 0, 0);
        }
    }

    /// Notes a start tag, a comment or an instruction.
    #[inline(always)]
    pub fn open(&mut self, id: Id, place: Range<usize>) {
        self.mark = self.mark.max(place.end);
        self.origin(id).open = Span::new(place);
    }

    #[inline(always)]
    pub fn close(&mut self, id: Id, place: Range<usize>) {
        self.mark = self.mark.max(place.end);
        self.origin(id).close = Span::new(place);
    }

    pub fn finish(mut self, source: &Source) -> Layout {
        let last = Span::new(self.mark..source.text.len());
        self.layout.gaps.push((NONE, last));
        self.origin(source.parsed - 1);
        self.layout.origins.shrink_to_fit();
        self.layout
    }

    /// The sink for the bulk path.
    pub fn with<'a>(&'a mut self, records: &'a mut Records) -> impl Sink {
        Noting(self, records)
    }
}

struct Noting<'a>(&'a mut Origins, &'a mut Records);

impl Sink for Noting<'_> {
    fn number(&mut self, name: Name<'_>) -> Option<u32> {
        self.1.number(name)
    }

    #[inline(always)]
    fn open(&mut self, name: u32) {
        self.1.open(name);
    }

    #[inline(always)]
    fn attribute(&mut self, name: u32, value: Range<usize>) {
        self.1.attribute(name, value);
    }

    #[inline(always)]
    fn opened(&mut self, tag: Range<usize>) {
        self.0.open(self.1.parent, tag.clone());
        self.1.opened(tag);
    }

    fn abandon(&mut self) {
        self.1.abandon();
    }

    #[inline(always)]
    fn close(&mut self, tag: Range<usize>) {
        self.0.close(self.1.parent, tag.clone());
        self.1.close(tag);
    }

    #[inline(always)]
    fn text(&mut self, text: Range<usize>) {
        self.0.origin(self.1.next_id()).open = Span::new(self.0.mark..text.end);
        self.1.text(text);
    }
}
