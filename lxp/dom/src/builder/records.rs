//! The growing list of records, as the engine's bulk path fills it.

use std::ops::Range;

use perilune_xml::{Name, Sink};

use crate::names::{Names, XMLNS};
use crate::tree::{Id, NAME_SHIFT, NONE, Record, TOP, kind};

pub struct Records {
    pub list: Vec<Record>,
    pub names: Names,
    /// The innermost open element, or the document.
    pub parent: Id,
}

impl Records {
    pub fn new() -> Records {
        let mut list = Vec::with_capacity(32);
        list.push(Record {
            tag: kind::DOCUMENT,
            parent: NONE,
            a: 0,
            b: TOP + 1,
        });
        Records {
            list,
            names: Names::default(),
            parent: TOP,
        }
    }

    #[inline(always)]
    pub fn next_id(&self) -> Id {
        self.list.len() as Id
    }

    #[inline(always)]
    pub fn push(&mut self, tag: u32, a: u32, b: u32) {
        let parent = self.parent;
        self.list.push(Record { tag, parent, a, b });
    }

    /// The last record, if it is text in the innermost open element.
    #[inline]
    pub fn last_text(&self) -> Option<Id> {
        let last = self.list.last()?;
        (last.kind() == kind::TEXT && last.parent == self.parent).then(|| self.next_id() - 1)
    }

    /// Makes room for the whole document's records, judging by the bytes that were `read`, unless
    /// there is room for another window's.
    pub fn reserve(&mut self, read: usize, expected: usize) {
        let len = self.list.len() as u64;
        let records_in = |bytes: usize| len * bytes as u64 / read.max(1) as u64;
        let (left, room) = (expected - read, self.list.capacity() as u64 - len);
        if room < 2 * records_in(left.min(perilune_xml::WINDOW)) && room < records_in(left) {
            // Entities can make a small start look dense.
            let more = (records_in(left) + len / 16).min(left as u64 / 8);
            self.list.try_reserve_exact(more as usize).ok();
        }
    }

    pub fn finish(mut self) -> (Vec<Record>, Names) {
        self.list[TOP as usize].a = self.next_id();
        if self.list.capacity() / 8 * 7 > self.list.len() {
            self.list.shrink_to_fit();
        }
        (self.list, self.names)
    }
}

impl Sink for Records {
    /// It is the start of a record's tag. The bits of a declaration's kind include an attribute's.
    fn number(&mut self, name: Name<'_>) -> Option<u32> {
        let uri = name.namespace.unwrap_or_default();
        let number = self.names.add(name.qualified, uri).ok()? << NAME_SHIFT;
        Some(if uri == XMLNS {
            number | kind::DECLARATION
        } else {
            number
        })
    }

    #[inline(always)]
    fn open(&mut self, name: u32) {
        let id = self.next_id();
        self.push(name | kind::ELEMENT, 0, 0);
        self.parent = id;
    }

    #[inline(always)]
    fn attribute(&mut self, name: u32, value: Range<usize>) {
        let tag = name | kind::ATTRIBUTE;
        self.push(tag, value.start as u32, (value.end - value.start) as u32);
    }

    #[inline(always)]
    fn opened(&mut self, _: Range<usize>) {
        self.list[self.parent as usize].b = self.next_id();
    }

    fn abandon(&mut self) {
        let id = self.parent as usize;
        self.parent = self.list[id].parent;
        self.list.truncate(id);
    }

    #[inline(always)]
    fn close(&mut self, _: Range<usize>) {
        let end = self.next_id();
        let element = &mut self.list[self.parent as usize];
        (element.a, self.parent) = (end, element.parent);
    }

    #[inline(always)]
    fn text(&mut self, text: Range<usize>) {
        self.push(
            kind::TEXT,
            text.start as u32,
            (text.end - text.start) as u32,
        );
    }
}
