//! `lom.tostring`: walks a tree, and decides what is written and where lines break.

use std::collections::BTreeMap;
use std::ops::Range;

use perilune::{Bytes, Error, FromLua, Kind, Result, Table, Value, function};
use perilune_xml::write::{DECLARATION, DEEPEST_INDENT, is_layout};

use super::namespaces::Namespaces;
use crate::shared::attr::Attributes;
use crate::shared::markup::{Indent, Markup, shown};
use crate::shared::separator::Separator;
use crate::shared::walk::{Then, Visit, walk};

/// How to write a tree.
///
/// @class lxp.WriteOptions
#[derive(Default, FromLua)]
#[lua(deny_unknown)]
pub struct WriteOptions {
    /// Puts elements on lines of their own: `true` for two spaces a level, a number of spaces, or a
    /// string of spaces and tabs.
    ///
    /// @type boolean|integer|string
    #[lua(default)]
    indent: Indent,
    /// Starts with an XML declaration.
    #[lua(default)]
    declaration: bool,
    /// The separator that the tree was parsed with.
    ///
    /// @type string
    #[lua(default)]
    separator: Separator,
    /// With a separator, the prefixes to use, each with its URI.
    #[lua(default)]
    namespaces: BTreeMap<String, String>,
}

/// Writes a tree as XML in UTF-8. A name or a character that XML cannot hold is an error.
///
/// @param node lxp.Element
#[function]
pub fn tostring(node: Table<'_>, #[default] opts: WriteOptions) -> Result<Bytes> {
    let namespaces = Namespaces::new(opts.separator.0, opts.namespaces);
    let mut writer = Writer {
        namespaces: namespaces.map_err(|error| error.context("field 'namespaces'").at(2))?,
        indent: opts.indent.0,
        markup: Markup::default(),
        levels: Vec::new(),
        attributes: Attributes::default(),
    };
    if opts.declaration {
        writer.markup.raw(&[DECLARATION])?;
    }
    let outcome = walk(node, ("tag", "attr"), |keys, visit| {
        match visit {
            Visit::Enter(node, place) => {
                writer.start(node, place.map(|place| place.index), keys.to()?)
            }
            Visit::Leaf(text, place) => writer
                .text(text)
                .map_err(|error| error.context(format!("child {}", place.index))),
            Visit::Leave(_) => writer.end(),
        }?;
        Ok(Then::Continue)
    });
    match outcome {
        Ok(_) => Ok(Bytes(writer.markup.0)),
        Err(error) => Err(error.context(format!("cannot write {}", writer.location()))),
    }
}

struct Writer {
    markup: Markup,
    namespaces: Namespaces,
    indent: Option<String>,
    levels: Vec<Level>,
    attributes: Attributes,
}

/// An open element.
#[derive(Default)]
struct Level {
    /// Its place in its parent.
    index: Option<usize>,
    /// Where its name is in the markup.
    name: Range<usize>,
    is_empty: bool,
    /// Whether its children go on lines of their own.
    breaks_lines: bool,
}

impl Writer {
    fn start<'l>(
        &mut self,
        node: Table<'l>,
        index: Option<usize>,
        (tag, attr): (Value<'l>, Value<'l>),
    ) -> Result<()> {
        let parent_breaks_lines = self.levels.last().map(|parent| parent.breaks_lines);
        if parent_breaks_lines == Some(true) {
            self.break_line()?;
        }
        self.levels.push(Level {
            index,
            ..Level::default()
        });
        let depth = self.levels.len();

        let tag: Value = node.get(tag)?;
        let tag = tag
            .as_bytes()
            .ok_or_else(|| Error::expected("string", tag).context("field 'tag'"))?;
        let (prefix, local) = self.namespaces.element(tag, depth)?;
        let colon = if prefix.is_empty() { "" } else { ":" };
        let name_start = self.markup.0.len() + 1;
        self.markup.raw(&["<", prefix, colon, local])?;
        self.levels[depth - 1].name = name_start..self.markup.0.len();
        self.namespaces.declare(&mut self.markup)?;

        let attr = node
            .get(attr)
            .map_err(|error| error.context("field 'attr'"))?;
        let preserves_space = self.write_attributes(attr, depth)?;
        let is_empty = node.is_empty()?;
        // Inside mixed content a line break would be new text, however deep it is.
        let may_break = self.indent.is_some() && parent_breaks_lines != Some(false);
        let breaks_lines = may_break && !preserves_space && holds_only_elements(node)?;
        let level = &mut self.levels[depth - 1];
        (level.is_empty, level.breaks_lines) = (is_empty, breaks_lines);
        self.markup.raw(&[if is_empty { "/>" } else { ">" }])
    }

    /// Tells whether one of them is `xml:space="preserve"`.
    fn write_attributes(&mut self, attr: Option<Table<'_>>, depth: usize) -> Result<bool> {
        let mut preserves_space = false;
        self.attributes.read(attr)?;
        for (name, value) in self.attributes.iter() {
            let in_attribute = |error: Error| error.context(format!("attribute '{}'", shown(name)));
            let (prefix, local) = self
                .namespaces
                .attribute(name, depth)
                .map_err(in_attribute)?;
            let is_space = matches!((prefix, local), ("xml", "space") | ("", "xml:space"));
            preserves_space |= is_space && value == b"preserve";
            self.markup
                .attribute(prefix, local, value)
                .map_err(in_attribute)?;
        }
        self.namespaces.declare(&mut self.markup)?;
        Ok(preserves_space)
    }

    fn text(&mut self, text: Value<'_>) -> Result<()> {
        if self.levels.last().is_some_and(|level| level.breaks_lines) {
            // It is the old layout.
            return Ok(());
        }
        match text.kind() {
            Kind::String | Kind::Number => self.markup.text(text.to()?),
            _ => Err(Error::expected("string, number or table", text)),
        }
    }

    fn end(&mut self) -> Result<()> {
        self.namespaces.leave(self.levels.len());
        let Some(level) = self.levels.pop().filter(|level| !level.is_empty) else {
            return Ok(());
        };
        if level.breaks_lines {
            self.break_line()?;
        }
        self.markup.end_tag(level.name)
    }

    fn break_line(&mut self) -> Result<()> {
        let unit = self.indent.as_deref().unwrap_or_default();
        self.markup.raw(&["\n"])?;
        (0..self.levels.len().min(DEEPEST_INDENT)).try_for_each(|_| self.markup.raw(&[unit]))
    }

    /// The innermost open element, as in `node[2][1] <title>`.
    fn location(&self) -> String {
        const MOST: usize = 12;
        let mut location = String::from("node");
        let skipped = self.levels.len().saturating_sub(MOST + 1);
        if skipped > 0 {
            location.push_str("...");
        }
        for index in self
            .levels
            .iter()
            .skip(skipped + 1)
            .filter_map(|level| level.index)
        {
            location.push_str(&format!("[{index}]"));
        }
        match self.levels.last().filter(|level| !level.name.is_empty()) {
            Some(level) => format!("{location} <{}>", shown(&self.markup.0[level.name.clone()])),
            None => location,
        }
    }
}

/// Whether there is a child element, and no text but layout.
fn holds_only_elements(node: Table<'_>) -> Result<bool> {
    let mut has_element = false;
    for index in 1..=node.len()? {
        let is_content = node.value().lua().scope(node, |_, node| {
            let child: Value = node.get(index)?;
            has_element |= child.kind() == Kind::Table;
            Ok::<_, Error>(child.kind() != Kind::Table && !child.as_bytes().is_some_and(is_layout))
        })?;
        if is_content {
            return Ok(false);
        }
    }
    Ok(has_element)
}
