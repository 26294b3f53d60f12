//! Writing a node with the bytes that it was parsed from, as far as they still stand for it.
//!
//! Each call tells whether it wrote the node.

use perilune_xml::write::Within;

use super::Writer;
use crate::source::{Origin, WrittenAttribute, WrittenTag, is_space};
use crate::tree::{Id, flag, kind};

impl<'a> Writer<'a> {
    fn origin(&self, id: Id) -> Option<Origin> {
        let origin = *self.layout?.origins.get(id as usize)?;
        (!origin.open.is_empty()).then_some(origin)
    }

    /// Whether the DTD may bear on these bytes, though it is not being written.
    fn lacks_doctype(&self) -> bool {
        !self.document.source.doctype.is_empty() && !self.omits_defaults
    }

    /// Whether these bytes read back the same in what is being written.
    fn can_stand(&self, written: &[u8]) -> bool {
        let is_built_in = |rest: &[u8]| {
            let names = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"];
            names.iter().any(|name| rest.starts_with(name.as_bytes()))
        };
        !self.lacks_doctype() || written.split(|&byte| byte == b'&').skip(1).all(is_built_in)
    }

    /// Writes the expansion that starts with this node, and gives its last sibling.
    pub(super) fn expansion(&mut self, id: Id) -> Option<Id> {
        let layout = self.layout?;
        let expansion = &layout.expansions[layout.expansion_of(id)?];
        if expansion.ids.start != id
            || !expansion.is_intact
            || !self.omits_defaults
            || self.indent.is_some()
        {
            return None;
        }
        let written = self.document.source.get(expansion.span);
        self.out.written_text(written.as_bytes());
        Some(expansion.last_sibling)
    }

    pub(super) fn preserved_leaf(&mut self, id: Id) -> bool {
        if self.layout.is_none() {
            return false;
        }
        let (record, source) = (self.document.at(id), &self.document.source);
        let is_text = record.kind() == kind::TEXT;
        let joined = || source.spellings.get(&id)?.bytes.as_deref();
        let origin = self.origin(id).filter(|_| !record.has(flag::CHANGED));
        let written = match origin {
            Some(origin) => Some(source.get(origin.open).as_bytes()),
            None => joined(),
        };
        match written {
            Some(written) if !is_text => self.out.raw(written),
            Some(written) if self.can_stand(written) => self.out.written_text(written),
            _ => {
                if is_text && !record.has(flag::CDATA) {
                    self.out.keep_apart(self.document.value(id).as_bytes());
                }
                return false;
            }
        }
        true
    }

    pub(super) fn preserved_start_tag(&mut self, id: Id, is_empty: bool) -> bool {
        let Some(origin) = self.origin(id) else {
            return false;
        };
        let tag = self.document.source.get(origin.open);
        let is_same = !self.document.at(id).has(flag::CHANGED) && self.inherited.is_empty();
        let rest = match is_same && !self.lacks_doctype() {
            true => tag,
            false => self.changed_start_tag(id, tag),
        };
        match rest.strip_suffix("/>") {
            Some(rest) if !is_empty => self.out.all([rest.as_bytes(), b">"]),
            Some(_) => self.out.raw(rest),
            None => {
                self.out.raw(rest);
                if is_empty {
                    self.preserved_end_tag(id);
                }
            }
        }
        true
    }

    /// Writes a tag's name and attributes, and gives what is left of its bytes.
    fn changed_start_tag(&mut self, element: Id, tag: &'a str) -> &'a str {
        let document = self.document;
        let mut tag = WrittenTag::new(tag);
        let written: Vec<_> = tag.by_ref().collect();
        self.out.raw("<");
        self.name(document.at(element));
        self.declare_inherited();
        for id in document.in_tag(element) {
            // A parsed element's attributes have the numbers after its own, in the order of its tag.
            match written.get(id.wrapping_sub(element + 1) as usize) {
                Some(written) => self.preserved_attribute(id, written),
                None => self.attribute(document.at(id)),
            }
        }
        tag.rest
    }

    fn preserved_attribute(&mut self, id: Id, written: &WrittenAttribute<'_>) {
        let record = self.document.at(id);
        self.out.raw(written.space);
        self.name(record);
        self.out.raw(written.equals);
        // A DTD can fold the spaces in a value, by the names of the attribute and its element.
        let may_be_folded = (self.lacks_doctype() || written.name != self.document.qualified(id))
            && !self.document.source.doctype.is_empty()
            && written.value != self.document.value(id)
            && (written.value.contains(is_space) || written.value.contains("&#"));
        if record.has(flag::CHANGED) || !self.can_stand(written.value.as_bytes()) || may_be_folded {
            match written.quote {
                "'" => self.value(record, Within::Apostrophes),
                _ => self.value(record, Within::Quotes),
            }
        } else {
            self.out.raw(written.value);
        }
        self.out.raw(written.quote);
    }

    pub(super) fn preserved_end_tag(&mut self, id: Id) -> bool {
        let Some(origin) = self.origin(id).filter(|origin| !origin.close.is_empty()) else {
            return false;
        };
        let (record, tag) = (self.document.at(id), self.document.source.get(origin.close));
        if record.has(flag::CHANGED) {
            self.out.raw("</");
            self.name(record);
            self.out.raw(WrittenTag::new(&tag[2..]).rest);
        } else {
            self.out.raw(tag);
        }
        true
    }
}
