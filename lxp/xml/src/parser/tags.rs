//! What a tag means: its attributes checked and completed, its namespaces, its place in the tree.

use std::collections::HashSet;
use std::hash::Hash;

use super::{Parser, Queued, SCRATCH, State, Step, Stop, resolve, scratch_since};
use crate::dtd::Rules;
use crate::namespaces::{Binding, Namespaces};
use crate::open::Open;
use crate::span::Span;
use crate::token::Lexer;
use crate::token::tag::{Form, Slot, StartTag};
use crate::{ErrorKind, Kind};

/// Up to so many names are compared in pairs. More are hashed.
const FEW: usize = 12;
/// Each use of a longer namespace URI counts as expansion, for it is copied or compared in full.
const LONG_URI: usize = 256;

/// The indexes of the keys that equal an earlier one.
fn repeats<K: Eq + Hash>(count: usize, key: impl Fn(usize) -> Option<K>) -> Vec<usize> {
    if count <= FEW {
        let is_repeat = |&index: &usize| {
            key(index)
                .is_some_and(|own| (0..index).any(|earlier| key(earlier).as_ref() == Some(&own)))
        };
        return (1..count).filter(is_repeat).collect();
    }
    let mut seen = HashSet::with_capacity(count);
    (0..count)
        .filter(|&index| key(index).is_some_and(|own| !seen.insert(own)))
        .collect()
}

/// The prefix and the local part of a name.
#[inline]
pub(super) fn split_name(name: &str) -> (Option<&str>, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (Some(&name[..colon]), &name[colon + 1..]),
        None => (None, name),
    }
}

impl Parser {
    pub(super) fn start_tag(&mut self) -> Step {
        let lexer = Lexer {
            text: &self.input.text,
            end: self.end(),
            namespaces: self.settings.namespaces,
        };
        let tag = lexer.start_tag(self.pos, &mut self.slots, self.settings.limits.attributes);
        self.start_element(tag.map_err(|fault| self.stop(fault))?)
    }

    /// Opens the element whose tag is at `pos`, and whose attributes are in the slots.
    pub(super) fn start_element(&mut self, tag: StartTag) -> Step {
        let span = Span::new(self.pos, tag.end);
        if self.open.len() >= self.settings.limits.depth {
            return Err(Stop::Fail(ErrorKind::DepthLimit, span.start));
        }
        self.scratch.clear();
        let name = tag.name.of(&self.input.text);
        let dtd = self
            .schema
            .dtd
            .as_ref()
            .filter(|_| self.schema.ruled.may_hold(name.as_bytes()))
            .cloned();
        let rules = dtd.as_ref().and_then(|dtd| dtd.rules(name));
        self.complete_attributes(rules, span)?;
        let mut binding = Binding::NONE;
        self.name = tag.name;
        if self.settings.namespaces {
            binding = self.qualify(tag.name)?;
        }
        self.open.stack.push(Open {
            name: tag.name,
            binding,
        });
        (self.span, self.empty) = (span, tag.empty);
        if tag.empty && self.wants(Kind::EndElement) {
            self.emit(Kind::StartElement, span);
            self.pos = tag.end;
        } else {
            self.take(Kind::StartElement, tag.end);
        }
        Ok(())
    }

    /// Adds the defaults, normalizes the values, and takes the namespace declarations out.
    fn complete_attributes(&mut self, rules: Option<&Rules>, tag: Span) -> Step {
        let written = self.slots.len();
        let defaults = rules.map_or(&[][..], |rules| &rules.defaults);
        for (name, value) in defaults {
            let mut push = |text: &str| {
                let span = Span::push(&mut self.scratch, text);
                Span::new(SCRATCH + span.start, SCRATCH + span.end)
            };
            self.slots.push(Slot {
                name: push(name),
                value: push(value),
                form: Form::Plain,
            });
        }
        self.charge(self.scratch.len())?;
        let repeated = repeats(self.slots.len(), |index| {
            Some(self.str(self.slots[index].name))
        });
        if self.slots.len() - repeated.iter().filter(|&&index| index >= written).count()
            > self.settings.limits.attributes
        {
            return Err(Stop::Fail(ErrorKind::AttributeLimit, tag.start));
        }
        for index in repeated {
            self.slots[index].form = Form::Repeated;
        }
        let mut kept = 0;
        self.defaulted = 0;
        for index in 0..self.slots.len() {
            let mut slot = self.slots[index];
            if slot.form == Form::Repeated {
                if index < written {
                    self.tolerate(
                        ErrorKind::DuplicateAttribute,
                        slot.name.start,
                        "repeated attribute was dropped",
                    )?;
                }
                continue;
            }
            let tokenized = index < written
                && rules.is_some_and(|rules| rules.is_tokenized(self.str(slot.name)));
            if slot.form == Form::Raw || tokenized {
                slot.value = self.attribute_value(slot.value, tokenized)?;
            }
            if !(self.settings.namespaces && self.declare_namespace(slot, tag)?) {
                self.slots[kept] = slot;
                kept += 1;
                self.defaulted += usize::from(index >= written);
            }
        }
        self.slots.truncate(kept);
        Ok(())
    }

    /// Tells whether the attribute is a namespace declaration, and if so makes it.
    fn declare_namespace(&mut self, slot: Slot, tag: Span) -> Step<bool> {
        let get = |span| resolve(&self.input.text, &self.scratch, span);
        let prefix = match get(slot.name).strip_prefix("xmlns") {
            Some("") => "",
            Some(rest) if rest.starts_with(':') => &rest[1..],
            _ => return Ok(false),
        };
        let uri = get(slot.value);
        match Namespaces::check(prefix, uri, self.settings.separator) {
            Ok(()) => {
                let declared = self.namespaces.declare(prefix, uri, self.open.len() + 1);
                if self.wants(Kind::StartNamespace) {
                    self.queue.push_back(Queued {
                        kind: Kind::StartNamespace,
                        span: tag,
                        declared,
                    });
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
    fn qualify(&mut self, name: Span) -> Step<Binding> {
        self.qualified_slots.clear();
        let mut prefixed = 0;
        for index in 0..self.slots.len() {
            let name = self.slots[index].name;
            let binding = self.binding(name, Binding::NONE)?;
            self.qualified_slots.push((name, binding));
            if binding != Binding::NONE {
                prefixed += 1;
                self.slots[index].name = self.join(name, binding);
            }
        }
        if prefixed > 1 {
            self.drop_expanded_repeats()?;
        }
        let binding = self.binding(name, self.namespaces.default())?;
        (self.qualified, self.name) = ((name, binding), self.join(name, binding));
        Ok(binding)
    }

    /// [`qualify`](Self::qualify) for the fast path: `None` if there is anything to check or report.
    pub(super) fn fast_qualify(&mut self, name: Span, any_prefix: bool) -> Option<Binding> {
        let mut binding = self.namespaces.default();
        self.scratch.clear();
        self.qualified_slots.clear();
        if any_prefix {
            if let (Some(prefix), _) = split_name(name.of(&self.input.text)) {
                binding =
                    Some(self.namespaces.find(prefix)).filter(|&found| found != Binding::NONE)?;
            }
            let mut used = Binding::NONE;
            for index in 0..self.slots.len() {
                let name = self.slots[index].name;
                let mut own = Binding::NONE;
                if let (Some(prefix), _) = split_name(name.of(&self.input.text)) {
                    // Two prefixes might stand for one namespace.
                    own = self.namespaces.find(prefix);
                    if self.namespaces.uri(own)?.len() > LONG_URI
                        || (used != Binding::NONE && used != own)
                    {
                        return None;
                    }
                    used = own;
                    self.slots[index].name = self.join(name, own);
                }
                self.qualified_slots.push((name, own));
            }
        }
        if self
            .namespaces
            .uri(binding)
            .is_some_and(|uri| uri.len() > LONG_URI)
        {
            return None;
        }
        (self.qualified, self.name) = ((name, binding), self.join(name, binding));
        Some(binding)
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
        let repeated = repeats(self.slots.len(), |index| {
            let (name, binding) = self.qualified_slots[index];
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
        let written = self.slots.len() - self.defaulted;
        for index in repeated {
            self.slots[index].form = Form::Repeated;
            self.defaulted -= usize::from(index >= written);
        }
        let mut forms = self.slots.iter().map(|slot| slot.form);
        self.qualified_slots
            .retain(|_| forms.next() != Some(Form::Repeated));
        self.slots.retain(|slot| slot.form != Form::Repeated);
        Ok(())
    }

    /// The name as URI, separator and local part, if it has a namespace and there is a separator.
    fn join(&mut self, name: Span, binding: Binding) -> Span {
        let (Some(separator), Some(uri)) = (self.settings.separator, self.namespaces.uri(binding))
        else {
            return name;
        };
        let prefix_len = split_name(self.str(name)).0.map(str::len);
        let (text, scratch) = (&self.input.text, &mut self.scratch);
        let start = scratch.len();
        let append = |scratch: &mut String, from: usize, to: usize| {
            if separator != '\0' {
                scratch.push(separator);
            }
            match from.checked_sub(SCRATCH) {
                Some(from) => scratch.extend_from_within(from..to - SCRATCH),
                None => scratch.push_str(&text[from..to]),
            }
        };
        scratch.push_str(uri);
        append(
            scratch,
            name.start + prefix_len.map_or(0, |len| len + 1),
            name.end,
        );
        if let Some(len) = prefix_len.filter(|_| self.settings.triplet && separator != '\0') {
            append(scratch, name.start, name.start + len);
        }
        scratch_since(scratch, start)
    }

    /// Sets the name for the end of an element, given one in the input's text.
    pub(super) fn name_element(&mut self, name: Span, binding: Binding) {
        self.scratch.clear();
        (self.qualified, self.name) = ((name, binding), self.join(name, binding));
    }

    pub(super) fn end_tag(&mut self, name: Span, end: usize) -> Step {
        if self.open.len() == self.entities.floor() {
            return Err(Stop::Fail(ErrorKind::AsynchronousEntity, self.pos));
        }
        if self.open.innermost(&self.input.text) != name.of(&self.input.text) {
            return Err(Stop::Fail(ErrorKind::MismatchedTag, name.start));
        }
        let span = Span::new(self.pos, end);
        self.take(Kind::EndElement, end);
        self.close_element(span);
        Ok(())
    }

    /// The source of an empty tag's end. If its start was reported, nothing is left of it.
    #[inline(always)]
    pub(super) fn empty_end_span(&self) -> Span {
        if self.wants(Kind::StartElement) && self.wants(Kind::EndElement) {
            Span::at(self.span.end)
        } else {
            self.span
        }
    }

    pub(super) fn end_empty_element(&mut self) {
        let span = self.empty_end_span();
        self.empty = false;
        self.emit(Kind::EndElement, span);
        self.close_element(span);
    }

    /// Closes the innermost element, whose end event is already queued.
    pub(super) fn close_element(&mut self, span: Span) {
        let depth = self.open.len();
        self.slots.clear();
        self.defaulted = 0;
        self.scratch.clear();
        self.scratch.push_str(self.open.innermost(&self.input.text));
        let (name, binding) = (scratch_since(&self.scratch, 0), self.open.pop());
        (self.qualified, self.name) = ((name, binding), self.join(name, binding));
        while self.namespaces.any_made_at(depth) {
            let declared = self.namespaces.end();
            self.queue.push_back(Queued {
                kind: Kind::EndNamespace,
                span,
                declared,
            });
        }
        if depth == 1 && !self.entities.is_external {
            self.state = State::Epilog;
        }
    }
}
