//! What a document remembers of how it was written.

use std::collections::HashMap;
use std::ops::Range;

use crate::Document;
use crate::tree::{Id, flag};

/// A part of [`Source::text`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// A source is refused before its offsets pass 32 bits.
    #[inline(always)]
    pub fn new(range: Range<usize>) -> Span {
        Span {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Default)]
pub struct Source {
    /// The whole document as UTF-8. Most values are parts of it.
    pub text: String,
    /// How many records were parsed. Their numbers are never used again.
    pub parsed: Id,
    /// The root that was parsed.
    pub root: Id,
    pub declaration: Span,
    pub encoding: Encoding,
    pub standalone: bool,
    pub doctype: Span,
    /// The node that followed the DOCTYPE.
    pub after_doctype: Id,
    /// The element and attribute names that the DTD gives the type ID.
    pub ids: Vec<(Box<str>, Box<str>)>,
    pub spellings: HashMap<Id, Spelling>,
    /// There with `preserve`.
    pub layout: Option<Layout>,
}

/// What the source's bytes and declaration say of its encoding.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    /// The declaration holds until a change brings another character.
    Ascii,
    Other,
}

/// How a text is written, if it is more than plain text or one CDATA section.
#[derive(Clone, Default)]
pub struct Spelling {
    /// In order.
    pub marks: Vec<Mark>,
    /// With `preserve`, the bytes of a text that was joined from several.
    pub bytes: Option<Vec<u8>>,
}

/// Something at an offset of a text's value.
#[derive(Clone)]
pub enum Mark {
    Cdata(Range<usize>),
    /// A reference to an entity that was not read, as it is written.
    Reference(usize, Box<str>),
}

/// Where each parsed node stood.
#[derive(Clone, Default)]
pub struct Layout {
    /// By a node's number. That of an attribute is empty: its tag is read again when it is needed.
    pub origins: Vec<Origin>,
    /// What stood between the document's children, the DOCTYPE too, with the child after it.
    pub gaps: Vec<(Id, Span)>,
    /// In order.
    pub expansions: Vec<Expansion>,
    /// Whether anything was changed.
    pub is_changed: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The whole node, or an element's start tag. It is empty for a node of an [`Expansion`].
    pub open: Span,
    /// An element's end tag.
    pub close: Span,
}

/// Siblings that came from entities with markup in them, with the text around the references.
/// They share their bytes, so those are written only while none of them is changed.
#[derive(Clone)]
pub struct Expansion {
    /// The siblings and all that is in them.
    pub ids: Range<Id>,
    pub last_sibling: Id,
    pub span: Span,
    pub is_intact: bool,
}

impl Layout {
    /// The index of the expansion that holds this node.
    pub fn expansion_of(&self, id: Id) -> Option<usize> {
        let index = self.expansions.partition_point(|found| found.ids.end <= id);
        self.expansions
            .get(index)?
            .ids
            .contains(&id)
            .then_some(index)
    }
}

/// glibc gives its heap back to the system when twice the largest block that it ever unmapped is free.
/// A document is two blocks of about one size, so each next one would fault all its pages in again,
/// which doubles the time to parse it. Freeing one block of their joint size, untouched, prevents that.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
impl Drop for Source {
    fn drop(&mut self) {
        let len = std::mem::take(&mut self.text).len();
        if (64 << 10..8 << 20).contains(&len) {
            let mut block = Vec::<u8>::new();
            block.try_reserve_exact(len * 5 / 2).ok();
            std::hint::black_box(&block);
        }
    }
}

impl Source {
    #[inline]
    pub fn get(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub fn size(&self) -> usize {
        let origins = self.layout.as_ref().map_or(0, |l| l.origins.capacity());
        self.text.capacity()
            + origins * size_of::<Origin>()
            + self.spellings.len() * (size_of::<Spelling>() + 4 * size_of::<Mark>())
    }
}

impl Document {
    /// Notes a change in this node, or of its place.
    pub(crate) fn touch(&mut self, id: Id) {
        if let Some(layout) = &mut self.source.layout {
            layout.is_changed = true;
            if let Some(index) = layout.expansion_of(id) {
                layout.expansions[index].is_intact = false;
            }
        }
    }

    /// Notes that this node's own bytes no longer stand for it.
    pub(crate) fn mark_changed(&mut self, id: Id) {
        self.touch(id);
        self.at_mut(id).tag |= flag::CHANGED;
    }
}

/// An attribute in a well-formed start tag.
pub struct WrittenAttribute<'a> {
    pub space: &'a str,
    pub name: &'a str,
    /// From the name's end to the opening quote, with that.
    pub equals: &'a str,
    pub value: &'a str,
    pub quote: &'a str,
}

/// Reads the attributes of a start tag again.
pub struct WrittenTag<'a> {
    /// What is left. In the end, white space and `>` or `/>`.
    pub rest: &'a str,
}

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

impl<'a> WrittenTag<'a> {
    pub fn new(tag: &'a str) -> WrittenTag<'a> {
        let rest = tag.trim_start_matches(|c| !is_space(c) && c != '/' && c != '>');
        WrittenTag { rest }
    }
}

impl<'a> Iterator for WrittenTag<'a> {
    type Item = WrittenAttribute<'a>;

    fn next(&mut self) -> Option<WrittenAttribute<'a>> {
        let (space, rest) = self.rest.split_at(self.rest.find(|c| !is_space(c))?);
        let (name, rest) = rest.split_at(rest.find(|c| c == '=' || is_space(c))?);
        let (equals, rest) = rest.split_at(rest.find(['"', '\''])? + 1);
        let quote = &equals[equals.len() - 1..];
        let value;
        (value, self.rest) = rest.split_once(quote)?;
        Some(WrittenAttribute {
            space,
            name,
            equals,
            value,
            quote,
        })
    }
}
