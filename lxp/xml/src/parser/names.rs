//! Namespaces in a tag: its declarations, and the names of its element and attributes.

use super::strings::{SCRATCH, resolve, scratch_since};
use super::tags::repeats;
use super::{Parser, Step};
use crate::namespaces::{Binding, Namespaces};
use crate::span::Span;
use crate::token::tag::Slot;
use crate::{ErrorKind, Kind};

/// Each use of a longer namespace URI counts as expansion, for it is copied or compared in full.
pub(super) const LONG_URI: usize = 256;

/// Spare bytes after a URI, so that joining a name seldom has to grow the scratch buffer twice.
const ROOM: usize = 100;

/// The prefix and the local part of a name.
#[inline]
pub(super) fn split_name(name: &str) -> (Option<&str>, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (Some(&name[..colon]), &name[colon + 1..]),
        None => (None, name),
    }
}

/// The prefix that an attribute of this name declares, which is empty for the default namespace.
#[inline]
pub(super) fn declared_prefix(name: &str) -> Option<&str> {
    match name.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

impl Parser {
    /// Tells whether the attribute is a namespace declaration, and if so makes it.
    pub(super) fn declare_namespace(&mut self, slot: Slot, tag: Span) -> Step<bool> {
        let get = |span| resolve(&self.input.text, &self.strings.scratch, span);
        let Some(prefix) = declared_prefix(get(slot.name)) else {
            return Ok(false);
        };
        let uri = get(slot.value);
        match Namespaces::check(prefix, uri, self.settings.separator) {
            Ok(()) => {
                let declared = self.namespaces.declare(prefix, uri, self.open.len() + 1);
                if self.wants(Kind::StartNamespace) {
                    self.events
                        .queue_namespace(Kind::StartNamespace, tag, declared);
                }
            }
            Err(kind) => self.tolerate(
                kind,
                tag.start,
                "forbidden namespace declaration was ignored",
            )?,
        }
        Ok(true)
    }

    /// Finds the namespaces of the element and its attributes, and joins their names.
    pub(super) fn qualify(&mut self, name: Span) -> Step<Binding> {
        self.tag.qualified_slots.clear();
        let mut prefixed = 0;
        for index in 0..self.tag.slots.len() {
            let name = self.tag.slots[index].name;
            let binding = self.binding(name, Binding::NONE)?;
            self.tag.qualified_slots.push((name, binding));
            if binding != Binding::NONE {
                prefixed += 1;
                self.tag.slots[index].name = self.join(name, binding);
            }
        }
        if prefixed > 1 {
            self.drop_expanded_repeats()?;
        }
        let binding = self.binding(name, self.namespaces.default())?;
        (self.tag.qualified, self.strings.name) = ((name, binding), self.join(name, binding));
        Ok(binding)
    }

    /// [`qualify`](Self::qualify) for the fast path: `None` if there is anything to check or report.
    #[inline(always)]
    pub(super) fn fast_qualify(
        &mut self,
        name: Span,
        prefix_len: usize,
        prefixed_slots: bool,
    ) -> Option<Binding> {
        self.tag.named_innermost = false;
        let binding = match prefix_len {
            0 => self.namespaces.default(),
            _ => self
                .namespaces
                .find(&self.input.text[name.start..name.start + prefix_len]),
        };
        let uri_len = self.namespaces.uri_len(binding);
        if uri_len > LONG_URI || (uri_len == 0 && prefix_len > 0) {
            return None;
        }
        self.strings.scratch.clear();
        self.tag.qualified_slots.clear();
        if prefixed_slots {
            self.fast_qualify_slots()?;
        }
        self.tag.qualified = (name, binding);
        if self.wants(Kind::StartElement) {
            (self.strings.name, self.tag.named_innermost) = (self.join(name, binding), true);
        }
        Some(binding)
    }

    /// [`fast_qualify`](Self::fast_qualify) for a tag with declarations that need no events.
    #[inline(never)]
    pub(super) fn fast_declare(
        &mut self,
        name: Span,
        prefix_len: usize,
        prefixed_slots: bool,
    ) -> Option<Binding> {
        let (text, depth) = (&self.input.text, self.open.len() + 1);
        // A plain value holds no control character.
        let separator = self.settings.separator.filter(|&c| c >= ' ');
        let mut allowed = true;
        let mut kept = 0;
        for index in 0..self.tag.slots.len() {
            let slot = self.tag.slots[index];
            if let Some(prefix) = declared_prefix(slot.name.of(text)) {
                let uri = slot.value.of(text);
                allowed &= Namespaces::check(prefix, uri, separator).is_ok();
                self.namespaces.declare(prefix, uri, depth);
            } else {
                self.tag.slots[kept] = slot;
                kept += 1;
            }
        }
        self.tag.slots.truncate(kept);
        let binding = allowed
            .then(|| self.fast_qualify(name, prefix_len, prefixed_slots))
            .flatten();
        if binding.is_none() {
            self.namespaces.end_all_at(depth);
        }
        binding
    }

    /// Ends the declarations made at this depth, unless that needs events.
    #[inline(never)]
    pub(super) fn fast_end_namespaces(&mut self, depth: usize) -> Option<()> {
        (!self.wants(Kind::EndNamespace)).then(|| self.namespaces.end_all_at(depth))
    }

    #[inline(never)]
    fn fast_qualify_slots(&mut self) -> Option<()> {
        let mut used = Binding::NONE;
        for index in 0..self.tag.slots.len() {
            let name = self.tag.slots[index].name;
            let mut own = Binding::NONE;
            if let (Some(prefix), _) = split_name(name.of(&self.input.text)) {
                own = self.namespaces.find(prefix);
                // Two prefixes might stand for one namespace.
                if self.namespaces.uri(own)?.len() > LONG_URI
                    || (used != Binding::NONE && used != own)
                {
                    return None;
                }
                used = own;
                self.tag.slots[index].name = self.join(name, own);
            }
            self.tag.qualified_slots.push((name, own));
        }
        Some(())
    }

    /// The declaration of this name's prefix, or `default` if it has none.
    fn binding(&mut self, name: Span, default: Binding) -> Step<Binding> {
        let prefix = split_name(self.str(name)).0;
        let binding = prefix.map_or(default, |prefix| self.namespaces.find(prefix));
        match self.namespaces.uri(binding) {
            None if prefix.is_some() => self.tolerate(
                ErrorKind::UnboundPrefix,
                self.pos,
                "undeclared prefix was kept in the name",
            )?,
            Some(uri) if uri.len() > LONG_URI => self.charge(uri.len())?,
            _ => {}
        }
        Ok(binding)
    }

    /// No two attributes may have the same namespace and local name.
    fn drop_expanded_repeats(&mut self) -> Step {
        let repeated = repeats(self.tag.slots.len(), |index| {
            let (name, binding) = self.tag.qualified_slots[index];
            Some((self.namespaces.uri(binding)?, split_name(self.str(name)).1))
        });
        if repeated.is_empty() {
            return Ok(());
        }
        self.tolerate(
            ErrorKind::DuplicateAttribute,
            self.pos,
            "repeated attribute was dropped",
        )?;
        self.tag.drop_attributes(&repeated);
        Ok(())
    }

    /// The name as URI, separator and local part, if it has a namespace and there is a separator.
    #[inline(always)]
    pub(super) fn join(&mut self, name: Span, binding: Binding) -> Span {
        match self.settings.separator {
            Some(separator) if binding != Binding::NONE => self.join_with(separator, name, binding),
            _ => name,
        }
    }

    fn join_with(&mut self, separator: char, name: Span, binding: Binding) -> Span {
        let Some((uri, prefix_len)) = self.namespaces.uri_and_prefix_len(binding) else {
            return name;
        };
        let start = self.strings.scratch.len();
        self.strings.scratch.reserve(uri.len() + ROOM);
        self.strings.scratch.push_str(uri);
        let local = name.start + prefix_len + usize::from(prefix_len > 0);
        self.push_part(separator, Span::new(local, name.end));
        if self.settings.triplet && prefix_len > 0 && separator != '\0' {
            self.push_part(separator, Span::new(name.start, name.start + prefix_len));
        }
        scratch_since(&self.strings.scratch, start)
    }

    #[inline(always)]
    fn push_part(&mut self, separator: char, part: Span) {
        if separator != '\0' {
            self.strings.scratch.push(separator);
        }
        match part.before_padding(&self.input.text) {
            Some(part) => self.strings.scratch.push_str(part),
            None => self
                .strings
                .scratch
                .extend_from_within(part.start - SCRATCH..part.end - SCRATCH),
        }
    }

    /// Sets the name for the end of an element, given one in the input's text.
    pub(super) fn name_element(&mut self, name: Span, binding: Binding) {
        self.strings.scratch.clear();
        (self.tag.qualified, self.strings.name) = ((name, binding), self.join(name, binding));
    }

    /// Ends the declarations that the element at this depth made.
    pub(super) fn end_namespaces(&mut self, depth: usize, span: Span) {
        while self.namespaces.any_made_at(depth) {
            let declared = self.namespaces.end();
            self.events
                .queue_namespace(Kind::EndNamespace, span, declared);
        }
    }
}
