//! Writing a tree as XML in UTF-8.

mod output;
mod preserved;
mod prolog;

use std::borrow::Cow;

use perilune_xml::write::{DEEPEST_INDENT, Within, is_layout};

use self::output::Output;
use crate::source::{Layout, Mark};
use crate::tree::{Id, Record, flag, kind};
use crate::{Document, Kind, Node};

/// How to write a node.
#[derive(Clone, Debug, Default)]
pub struct WriteOptions<'a> {
    /// Puts elements on lines of their own, each level indented by this white space, wherever that
    /// changes no text but white space with a line end in it.
    pub indent: Option<&'a str>,
    /// Whether to start with an XML declaration. Unless it is said, only a preserved one is written.
    pub declaration: Option<bool>,
}

struct Writer<'a> {
    document: &'a Document,
    out: Output,
    indent: Option<&'a str>,
    /// Where the parsed nodes stood, if their bytes are preserved.
    layout: Option<&'a Layout>,
    /// Whether the DOCTYPE is written, so that references to its entities can be.
    has_doctype: bool,
    /// Whether the attributes that it gives will come back when the output is read.
    omits_defaults: bool,
    /// The declarations that the next start tag gains.
    inherited: Vec<(String, &'a str)>,
    /// How many of the open elements, from the outermost on, put their children on lines of their own.
    breaking: usize,
}

impl Document {
    /// A node and all that is in it, as XML. An element declares the prefixes that it uses, and an
    /// attribute or a namespace node is written as `name="value"`.
    pub fn write(&self, node: Node, options: &WriteOptions<'_>) -> Vec<u8> {
        let mut writer = Writer::new(self, node == Document::TOP);
        writer.indent = options.indent;
        match self.kind(node) {
            Kind::Document => writer.document(options.declaration),
            Kind::Attribute => writer.pair(self.name(node), &self.text(node)),
            Kind::Namespace => {
                let name = crate::names::declaration_of(self.name(node));
                writer.pair(&name, &self.text(node));
            }
            _ => {
                if options.declaration == Some(true) {
                    writer.out.raw(perilune_xml::write::DECLARATION);
                }
                writer.inherited = self.inherited_declarations(node);
                writer.tree(node.id);
            }
        }
        writer.out.0
    }

    /// The CDATA sections and unread references of a text.
    pub(crate) fn marks(&self, text: Id) -> Cow<'_, [Mark]> {
        match self.at(text) {
            record if record.has(flag::CDATA) => vec![Mark::Cdata(0..record.b as usize)].into(),
            record if record.has(flag::SPELLED) => self.source.spellings[&text].marks[..].into(),
            _ => Cow::Borrowed(&[]),
        }
    }

    /// With `preserve`, the bytes of these texts.
    pub(crate) fn preserved_run(&self, texts: &[Id]) -> Option<Vec<u8>> {
        self.source.layout.as_ref()?;
        let mut writer = Writer::new(self, true);
        texts.iter().for_each(|&id| writer.leaf::<true>(id));
        Some(writer.out.0)
    }
}

impl<'a> Writer<'a> {
    fn new(document: &'a Document, is_whole: bool) -> Writer<'a> {
        let source = &document.source;
        let has_doctype = is_whole && !source.doctype.is_empty();
        Writer {
            document,
            out: Output::default(),
            indent: None,
            layout: source.layout.as_ref(),
            has_doctype,
            // `standalone` can bring more of a DTD into force.
            omits_defaults: has_doctype && !source.standalone,
            inherited: Vec::new(),
            breaking: 0,
        }
    }

    fn tree(&mut self, top: Id) {
        match self.layout.is_some() || self.indent.is_some() || !self.inherited.is_empty() {
            true => self.walk::<true>(top),
            false => self.walk::<false>(top),
        }
    }

    /// Without `CAREFUL` there is no layout, indentation or inherited declaration to think of.
    fn walk<const CAREFUL: bool>(&mut self, top: Id) {
        let document = self.document;
        let (mut id, mut depth) = (top, 0);
        loop {
            let record = document.at(id);
            let on_own_line = CAREFUL && depth > 0 && depth == self.breaking;
            if on_own_line && record.kind() != kind::TEXT {
                self.break_line(depth);
            }
            if CAREFUL && let Some(last) = self.expansion(id) {
                id = last;
            } else if record.kind() == kind::ELEMENT {
                let first = document.first(id);
                self.start_tag::<CAREFUL>(id, first.is_none());
                if let Some(first) = first {
                    // Inside mixed content a line break would be new text, however deep it is.
                    if CAREFUL && depth == self.breaking && self.breaks_lines(id) {
                        self.breaking += 1;
                    }
                    (id, depth) = (first, depth + 1);
                    continue;
                }
            } else if !(on_own_line && record.kind() == kind::TEXT) {
                self.leaf::<CAREFUL>(id);
            }
            id = loop {
                if id == top {
                    return;
                }
                if let Some(next) = document.after(id) {
                    break next;
                }
                (id, depth) = (document.at(id).parent, depth - 1);
                if CAREFUL && depth < self.breaking {
                    self.breaking = depth;
                    self.break_line(depth);
                }
                self.end_tag::<CAREFUL>(id);
            };
        }
    }

    /// Whether an element holds some markup, and no text but layout.
    fn breaks_lines(&self, element: Id) -> bool {
        let document = self.document;
        let is_text = |id: Id| document.at(id).kind() == kind::TEXT;
        let is_content = |id: Id| {
            is_text(id)
                && (document.at(id).has(flag::CDATA | flag::SPELLED)
                    && !document.marks(id).is_empty()
                    || !is_layout(document.value(id).as_bytes()))
        };
        self.indent.is_some()
            && !document.child_ids(element).any(is_content)
            && !document.child_ids(element).all(is_text)
            && document.attribute(Node::of(element), "xml:space") != Some("preserve")
    }

    fn break_line(&mut self, depth: usize) {
        self.out.raw("\n");
        for _ in 0..depth.min(DEEPEST_INDENT) {
            self.out.raw(self.indent.unwrap_or_default());
        }
    }

    #[inline(always)]
    fn name(&mut self, record: &Record) {
        let (onwards, len) = self.document.names.onwards(record.name());
        self.out.start_of(onwards, len);
    }

    #[inline(always)]
    fn value(&mut self, record: &Record, within: Within) {
        let (store, range) = self.document.store(record);
        let onwards = &store.as_bytes()[range.start..];
        self.out
            .escaped_start_of(onwards, record.b as usize, within);
    }

    #[inline(always)]
    fn start_tag<const CAREFUL: bool>(&mut self, id: Id, is_empty: bool) {
        if CAREFUL && self.preserved_start_tag(id, is_empty) {
            return;
        }
        let document = self.document;
        self.out.raw("<");
        self.name(document.at(id));
        if CAREFUL {
            self.declare_inherited();
        }
        for attribute in document.in_tag(id) {
            self.attribute(document.at(attribute));
        }
        match is_empty {
            true => self.out.raw("/>"),
            false => self.out.raw(">"),
        }
    }

    fn declare_inherited(&mut self) {
        for (name, uri) in std::mem::take(&mut self.inherited) {
            self.out.raw(" ");
            self.pair(&name, uri);
        }
    }

    #[inline(always)]
    fn attribute(&mut self, record: &Record) {
        if !(record.has(flag::DEFAULTED) && self.omits_defaults) {
            self.out.raw(" ");
            self.name(record);
            self.out.raw("=\"");
            self.value(record, Within::Quotes);
            self.out.raw("\"");
        }
    }

    fn pair(&mut self, name: &str, value: &str) {
        self.out.all([name.as_bytes(), b"=\""]);
        self.out.escaped(value.as_bytes(), Within::Quotes);
        self.out.raw("\"");
    }

    #[inline(always)]
    fn end_tag<const CAREFUL: bool>(&mut self, id: Id) {
        if !(CAREFUL && self.preserved_end_tag(id)) {
            self.out.raw("</");
            self.name(self.document.at(id));
            self.out.raw(">");
        }
    }

    #[inline(always)]
    fn leaf<const CAREFUL: bool>(&mut self, id: Id) {
        if CAREFUL && self.preserved_leaf(id) {
            return;
        }
        let record = self.document.at(id);
        match record.tag & (kind::MASK | flag::CDATA | flag::SPELLED) {
            kind::TEXT => self.value(record, Within::Text),
            _ => self.rare_leaf(id),
        }
    }

    #[inline(never)]
    fn rare_leaf(&mut self, id: Id) {
        let (record, value) = (self.document.at(id), self.document.value(id));
        match record.kind() {
            kind::COMMENT => self.out.all([b"<!--", value.as_bytes(), b"-->"]),
            kind::INSTRUCTION => {
                let space = if value.is_empty() { "" } else { " " };
                let parts = ["<?", self.document.qualified(id), space, value, "?>"];
                self.out.all(parts.map(str::as_bytes));
            }
            _ if record.has(flag::CDATA) => self.cdata(value),
            _ => self.spelled_text(value, &self.document.marks(id)),
        }
    }

    fn spelled_text(&mut self, value: &str, marks: &[Mark]) {
        let mut written = 0;
        for mark in marks {
            let (Mark::Cdata(std::ops::Range { start: at, .. }) | Mark::Reference(at, _)) = mark;
            self.out
                .escaped(&value.as_bytes()[written..*at], Within::Text);
            written = *at;
            match mark {
                Mark::Cdata(range) => {
                    self.cdata(&value[range.clone()]);
                    written = range.end;
                }
                Mark::Reference(_, reference) if self.has_doctype => self.out.raw(&**reference),
                Mark::Reference(..) => {}
            }
        }
        self.out.escaped(&value.as_bytes()[written..], Within::Text);
    }

    /// An entity can put a CR in a section, and recovery its end. Then it is written as plain text.
    fn cdata(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let breaks = |at: usize| bytes[at] == b'\r' || bytes[at..].starts_with(b"]]>");
        match memchr::memchr2_iter(b'\r', b']', bytes).any(breaks) {
            true => self.out.escaped(bytes, Within::Text),
            false => self.out.all([b"<![CDATA[", bytes, b"]]>"]),
        }
    }
}
