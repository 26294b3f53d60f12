//! Changing a node's name, text and attributes.

use super::checks;
use crate::error::refuse;
use crate::names::{EMPTY, NameId, XMLNS, declared_prefix, split};
use crate::scope::{repeated, undeclared};
use crate::source::{Mark, Spelling};
use crate::tree::{Id, flag, kind};
use crate::{Document, Kind, Node, Result};

impl Document {
    /// Sets an attribute, or with `None` removes it. `xmlns` and `xmlns:p` declare namespaces, and
    /// the names in their scope follow.
    ///
    /// # Errors
    ///
    /// For a bad name or character, an undeclared prefix, and a node that is no element.
    pub fn set_attribute(&mut self, node: Node, name: &str, value: Option<&str>) -> Result<()> {
        let Some(element) = self.element(node) else {
            return refuse(format!(
                "{} nodes have no attributes",
                self.kind(node).name()
            ));
        };
        let found = self.find_in_tag(element, name);
        if found.is_none() {
            checks::name(name)?;
        }
        checks::characters(value.unwrap_or_default())?;
        if let Some(prefix) = declared_prefix(name) {
            return self.declare(element, name, prefix, value);
        }
        match (found, value) {
            (Some(id), Some(value)) => self.set_value(id, value),
            (Some(id), None) => self.detach(id),
            (None, Some(value)) => {
                let name = self.attribute_name(Some(element), name, None)?;
                let id = self.create(kind::ATTRIBUTE, name, value)?;
                self.link(id, element, None);
                self.mark_changed(element);
                Ok(())
            }
            (None, None) => Ok(()),
        }
    }

    fn declare(&mut self, element: Id, name: &str, prefix: &str, uri: Option<&str>) -> Result<()> {
        uri.map_or(Ok(()), |uri| checks::declaration(prefix, uri))?;
        self.unpack();
        let old = self.find_in_tag(element, name);
        let keeps_meaning = uri == Some(self.resolve(element, prefix));
        let name = self.names.add(name, XMLNS)?;
        let new = uri.map(|uri| self.create(kind::DECLARATION, name, uri));
        let new = new.transpose()?;
        // The new one stands in for the old while the names are bound, so that a refusal can undo it.
        if !keeps_meaning {
            let next = old.and_then(|old| self.after(old));
            old.inspect(|&old| self.unlink(old));
            new.inspect(|&new| self.link(new, element, next));
            let bound = self.bind(element, self.up(element), Some(prefix));
            new.inspect(|&new| self.unlink(new));
            old.inspect(|&old| self.link(old, element, next));
            bound?;
        }
        match (old, new, uri) {
            (Some(old), _, Some(uri)) => self.set_value(old, uri)?,
            (Some(old), _, None) => self.unlink(old),
            (None, Some(new), _) => self.link(new, element, None),
            (None, None, _) => return Ok(()),
        }
        self.mark_changed(element);
        Ok(())
    }

    /// The number of a name that an attribute of this element may take. `own` is giving up its name.
    fn attribute_name(
        &mut self,
        element: Option<Id>,
        name: &str,
        own: Option<Id>,
    ) -> Result<NameId> {
        if split(name).0.is_empty() {
            return self.names.add_in(name, EMPTY);
        }
        let number = self.name_in(element, name)?;
        let plain = self.names.entry(number).plain;
        let is_same =
            |id: Id| Some(id) != own && self.names.entry(self.at(id).name()).plain == plain;
        let has_other_prefix = self.names.entry(plain).aliases > 1;
        match has_other_prefix && element.is_some_and(|id| self.in_tag(id).any(is_same)) {
            true => repeated(name),
            false => Ok(number),
        }
    }

    /// The number of a name, with the namespace that its prefix has in this element.
    fn name_in(&mut self, element: Option<Id>, name: &str) -> Result<NameId> {
        let prefix = split(name).0;
        let uri = self.resolve_in(element, prefix).to_owned();
        match uri.is_empty() && !prefix.is_empty() {
            true => undeclared(name),
            false => self.names.add(name, &uri),
        }
    }

    /// Sets the value of an attribute, a text, a comment or an instruction. An element's children
    /// are removed, and the text takes their place.
    ///
    /// # Errors
    ///
    /// For text that cannot stand there, the document and a namespace node.
    pub fn set_text(&mut self, node: Node, text: &str) -> Result<()> {
        match self.kind(node) {
            kind @ (Kind::Document | Kind::Namespace) => {
                return refuse(format!("the text of a {} node cannot be set", kind.name()));
            }
            Kind::Comment => checks::comment(text)?,
            Kind::Instruction => checks::instruction(text)?,
            _ => checks::characters(text)?,
        }
        if !self.at(node.id).is_parent() {
            return self.set_value(node.id, text);
        }
        let new = self.create(kind::TEXT, EMPTY, text)?;
        while let Some(child) = self.first(node.id) {
            self.detach(child)?;
        }
        if !text.is_empty() {
            self.link(new, node.id, None);
        }
        Ok(())
    }

    fn set_value(&mut self, id: Id, value: &str) -> Result<()> {
        let old = *self.at(id);
        let has_flags = old.has(flag::DEFAULTED | flag::IMPLIED);
        if !has_flags && self.value(id) == value {
            return Ok(());
        }
        let (a, b) = self.add_value(value)?;
        // Text stays a CDATA section if it can.
        let is_cdata = old.kind() == kind::TEXT && !value.contains("]]>") && !value.contains('\r');
        let dropped = flag::SPELLED | if is_cdata { 0 } else { flag::CDATA };
        let record = self.at_mut(id);
        (record.tag, record.a, record.b) = (old.tag & !dropped | flag::ADDED, a, b);
        if old.kind() == kind::TEXT && old.has(flag::SPELLED) {
            self.source.spellings.remove(&id);
        }
        self.mark_changed(id);
        if let Some(element) = self.up(id).filter(|_| old.is_in_tag()) {
            self.mark_changed(element);
        }
        Ok(())
    }

    /// Renames an element, an attribute or an instruction. The prefix, or for an element the lack of
    /// one, means what it does in that place.
    ///
    /// # Errors
    ///
    /// For a bad name, an undeclared prefix, a repeated attribute, and a node without a name.
    pub fn rename(&mut self, node: Node, name: &str) -> Result<()> {
        let id = node.id;
        match self.kind(node) {
            Kind::Element => {
                checks::element_name(name)?;
                let name = self.name_in(Some(id), name)?;
                // The DTD will not give these to the new name.
                for attribute in self.in_tag(id).collect::<Vec<_>>() {
                    self.at_mut(attribute).tag &= !flag::DEFAULTED;
                }
                self.at_mut(id).set_name(name);
                self.mark_changed(id);
            }
            Kind::Attribute => self.rename_attribute(id, name)?,
            Kind::Instruction => {
                checks::target(name)?;
                let name = self.names.add_in(name, EMPTY)?;
                self.at_mut(id).set_name(name);
                self.mark_changed(id);
            }
            kind => return refuse(format!("{} nodes cannot be renamed", kind.name())),
        }
        Ok(())
    }

    fn rename_attribute(&mut self, id: Id, name: &str) -> Result<()> {
        checks::name(name)?;
        if declared_prefix(name).is_some() {
            return refuse("an attribute cannot become a namespace declaration");
        }
        let element = self.up(id);
        let holder = element.and_then(|element| self.find_in_tag(element, name));
        if holder.is_some_and(|holder| holder != id) {
            return repeated(name);
        }
        let name = self.attribute_name(element, name, Some(id))?;
        self.index(id, false);
        self.at_mut(id).set_name(name);
        self.at_mut(id).tag &= !flag::DEFAULTED;
        self.index(id, true);
        element.inspect(|&element| self.mark_changed(element));
        Ok(())
    }

    /// Whether this is text that another text node follows.
    pub fn is_split_text(&self, node: Node) -> bool {
        !self.is_packed() && self.run(node.id).nth(1).is_some()
    }

    /// Makes a text node that XPath found hold all that XPath takes it for. Changes can leave text
    /// nodes side by side: those after this one are removed, and it gains their text.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge).
    pub fn join_text(&mut self, node: Node) -> Result<()> {
        if !self.is_split_text(node) {
            return Ok(());
        }
        let pieces: Vec<Id> = self.run(node.id).collect();
        let (mut value, mut marks) = (String::new(), Vec::new());
        for &piece in &pieces {
            let at = value.len();
            marks.extend(self.marks(piece).iter().map(|mark| match mark {
                Mark::Cdata(range) => Mark::Cdata(at + range.start..at + range.end),
                Mark::Reference(offset, written) => Mark::Reference(at + offset, written.clone()),
            }));
            value.push_str(self.value(piece));
        }
        let bytes = self.preserved_run(&pieces);
        let (a, b) = self.add_value(&value)?;
        let record = self.at_mut(node.id);
        (record.tag, record.a, record.b) = (kind::TEXT | flag::ADDED | flag::SPELLED, a, b);
        self.source
            .spellings
            .insert(node.id, Spelling { marks, bytes });
        self.mark_changed(node.id);
        pieces[1..].iter().for_each(|&piece| self.unlink(piece));
        Ok(())
    }
}
