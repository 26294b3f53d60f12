//! Writing a whole document: its declaration, its DOCTYPE, and what lies between its children.

use perilune_xml::write::DECLARATION;

use super::Writer;
use crate::source::{Encoding, Layout};
use crate::tree::TOP;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

impl Writer<'_> {
    pub(super) fn document(&mut self, declaration: Option<bool>) {
        let document = self.document;
        let size = document.source.text.len() + document.added.len() / 4;
        self.out.0.reserve(size + size / 16);
        if let Some(layout) = self.layout {
            return self.preserved_document(layout, declaration);
        }
        if declaration == Some(true) {
            self.new_declaration();
            self.out.raw("\n");
        }
        let (source, root) = (&document.source, document.root().id);
        let mut doctype = Some(source.get(source.doctype)).filter(|text| !text.is_empty());
        for (index, id) in document.child_ids(TOP).enumerate() {
            if index > 0 {
                self.out.raw("\n");
            }
            if let Some(doctype) = doctype.take_if(|_| id == root || id == source.after_doctype) {
                self.out.all([doctype.as_bytes(), b"\n"]);
            }
            self.tree(id);
        }
    }

    fn new_declaration(&mut self) {
        self.out.raw(DECLARATION.trim_end_matches("?>\n"));
        if self.document.source.standalone {
            self.out.raw(" standalone=\"yes\"");
            self.omits_defaults = self.has_doctype;
        }
        self.out.raw("?>");
    }

    fn preserved_document(&mut self, layout: &Layout, declaration: Option<bool>) {
        let (document, source) = (self.document, &self.document.source);
        self.preserved_declaration(declaration);
        // Without a declaration, the byte-order mark is in the first gap.
        let gap = |span| source.get(span).trim_start_matches(BYTE_ORDER_MARK);
        if !layout.is_changed && self.indent.is_none() && self.omits_defaults == self.has_doctype {
            let rest = &source.text[source.declaration.end as usize..];
            return self.out.raw(rest.trim_start_matches(BYTE_ORDER_MARK));
        }
        let (root, mut written) = (document.root().id, 0);
        for id in document.child_ids(TOP) {
            // The DOCTYPE is in one of the gaps before the first root, and must precede any other.
            let due = match id == root {
                true => layout
                    .gaps
                    .iter()
                    .position(|&(next, _)| next == source.root),
                false => layout
                    .gaps
                    .binary_search_by_key(&id, |&(next, _)| next)
                    .ok(),
            };
            while due.is_some_and(|due| written <= due) {
                self.out.raw(gap(layout.gaps[written].1));
                written += 1;
            }
            self.tree(id);
        }
        for &(_, span) in &layout.gaps[written..] {
            self.out.raw(gap(span));
        }
    }

    fn preserved_declaration(&mut self, declaration: Option<bool>) {
        let (document, source) = (self.document, &self.document.source);
        let is_true = match source.encoding {
            Encoding::Utf8 => true,
            Encoding::Ascii => {
                source.text.trim_start_matches(BYTE_ORDER_MARK).is_ascii()
                    && (self.layout.is_some_and(|layout| !layout.is_changed)
                        || document.added.is_ascii() && document.names.is_ascii())
            }
            Encoding::Other => false,
        };
        if is_true && source.text.starts_with(BYTE_ORDER_MARK) {
            self.out.raw(BYTE_ORDER_MARK.encode_utf8(&mut [0; 4]));
        }
        let was_there = !source.declaration.is_empty();
        match declaration {
            Some(false) => {}
            _ if is_true && was_there => {
                self.out.raw(source.get(source.declaration));
                self.omits_defaults = self.has_doctype;
            }
            None if is_true => {}
            _ => {
                self.new_declaration();
                self.out.raw(if was_there { "" } else { "\n" });
            }
        }
    }
}
