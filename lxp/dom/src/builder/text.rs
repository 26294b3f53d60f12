//! Joins text, CDATA sections and unread references that touch into one node.

use super::Builder;
use crate::Result;
use crate::source::{Mark, Spelling};
use crate::tree::{Id, flag, kind};

/// The text node that is being read. It is the last record.
#[derive(Default)]
pub struct Text {
    id: Option<Id>,
    len: usize,
    marks: Vec<Mark>,
}

impl Text {
    pub fn end_cdata(&mut self) {
        if let Some(Mark::Cdata(range)) = self.marks.last_mut() {
            range.end = self.len;
        }
    }
}

impl Builder {
    pub(super) fn add_text(&mut self, text: &str, kept: &str) -> Result<()> {
        // In recovery, an event may go on with the text that the bulk path gave.
        let id = self.records.last_text();
        let Some(id) = id.filter(|&id| self.records.list[id as usize].b > 0) else {
            self.records
                .list
                .truncate(id.map_or(usize::MAX, |id| id as usize));
            (self.text.id, self.text.len) = (Some(self.records.next_id()), text.len());
            return self.push(kind::TEXT, text, kept);
        };
        let record = &mut self.records.list[id as usize];
        if !record.has(flag::ADDED) && !text.is_empty() {
            let before = &kept[record.a as usize..][..record.b as usize];
            record.a = self.document.add_value(before)?.0;
            record.tag |= flag::ADDED;
        }
        record.b += self.document.add_value(text)?.1;
        (self.text.id, self.text.len) = (Some(id), record.b as usize);
        Ok(())
    }

    pub(super) fn start_cdata(&mut self, kept: &str) -> Result<()> {
        self.add_text(&kept[..0], kept)?;
        let at = self.text.len;
        self.text.marks.push(Mark::Cdata(at..at));
        Ok(())
    }

    pub(super) fn add_reference(&mut self, written: &str, kept: &str) -> Result<()> {
        self.add_text(&kept[..0], kept)?;
        let mark = Mark::Reference(self.text.len, written.into());
        self.text.marks.push(mark);
        Ok(())
    }

    #[inline]
    pub(super) fn end_text(&mut self) {
        let Some(id) = self.text.id.take() else {
            return;
        };
        self.records.list[id as usize].tag |= match &self.text.marks[..] {
            [] => return,
            [Mark::Cdata(range)] if range.len() == self.text.len => flag::CDATA,
            marks => {
                let spelling = Spelling {
                    marks: marks.to_vec(),
                    bytes: None,
                };
                self.document.source.spellings.insert(id, spelling);
                flag::SPELLED
            }
        };
        self.text.marks.clear();
    }
}
