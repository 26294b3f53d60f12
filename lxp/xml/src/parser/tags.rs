//! What a tag means: its attributes checked and completed, and its place in the tree.

use std::collections::HashSet;
use std::hash::Hash;

use super::strings::{SCRATCH, scratch_since};
use super::{Parser, State, Step, Stop};
use crate::dtd::Rules;
use crate::namespaces::Binding;
use crate::open::Open;
use crate::span::Span;
use crate::token::Lexer;
use crate::token::tag::{Form, Slot, StartTag};
use crate::{ErrorKind, Kind};

/// Up to so many names are compared in pairs. More are hashed.
const FEW: usize = 12;

/// The indexes of the keys that equal an earlier one.
pub(super) fn repeats<K: Eq + Hash>(count: usize, key: impl Fn(usize) -> Option<K>) -> Vec<usize> {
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

impl Parser {
    pub(super) fn start_tag(&mut self) -> Step {
        if let Some(tag) = self.tag.lexed.take() {
            return self.start_element(tag);
        }
        let lexer = Lexer {
            text: &self.input.text,
            end: self.end(),
            namespaces: self.settings.namespaces,
        };
        let tag = lexer.start_tag(
            self.pos,
            &mut self.tag.slots,
            self.settings.limits.attributes,
        );
        self.start_element(tag.map_err(|fault| self.stop(fault))?)
    }

    /// Opens the element whose tag is at `pos`, and whose attributes are in the slots.
    pub(super) fn start_element(&mut self, tag: StartTag) -> Step {
        let span = Span::new(self.pos, tag.end);
        if self.open.len() >= self.settings.limits.depth {
            return Err(Stop::Fail(ErrorKind::DepthLimit, span.start));
        }
        self.strings.scratch.clear();
        let name = tag.name.of(&self.input.text);
        let dtd = self
            .schema
            .dtd
            .as_ref()
            .filter(|_| self.schema.ruled.may_hold(name.as_bytes()))
            .cloned();
        let rules = dtd.as_ref().and_then(|dtd| dtd.rules(name));
        self.strings.name = tag.name;
        let binding = match self.complete_attributes(rules, span) {
            Ok(()) if self.settings.namespaces => self.qualify(tag.name),
            completed => completed.map(|()| Binding::NONE),
        };
        if binding.is_err() && tag.empty {
            // As with Expat, an empty tag's declarations end even if the tag is refused.
            self.end_namespaces(self.open.len() + 1, span);
        }
        let binding = binding?;
        self.open.stack.push(Open {
            name: tag.name,
            binding,
        });
        (self.events.span, self.tag.empty) = (span, tag.empty);
        if self.settings.recover {
            self.note_start_tag(tag.name);
        }
        if tag.empty && self.wants(Kind::EndElement) {
            self.events.queue(Kind::StartElement, span);
            self.pos = tag.end;
        } else {
            self.take(Kind::StartElement, tag.end);
        }
        Ok(())
    }

    /// Adds the defaults, normalizes the values, and takes the namespace declarations out.
    fn complete_attributes(&mut self, rules: Option<&Rules>, tag: Span) -> Step {
        let written = self.tag.slots.len();
        let defaults = rules.map_or(&[][..], |rules| &rules.defaults);
        for (name, value) in defaults {
            let mut push = |text: &str| {
                let span = Span::push(&mut self.strings.scratch, text);
                Span::new(SCRATCH + span.start, SCRATCH + span.end)
            };
            self.tag.slots.push(Slot {
                name: push(name),
                value: push(value),
                form: Form::Plain,
            });
        }
        self.charge(self.strings.scratch.len())?;
        let repeated = repeats(self.tag.slots.len(), |index| {
            Some(self.str(self.tag.slots[index].name))
        });
        if self.tag.slots.len() - repeated.iter().filter(|&&index| index >= written).count()
            > self.settings.limits.attributes
        {
            return Err(Stop::Fail(ErrorKind::AttributeLimit, tag.start));
        }
        for index in repeated {
            self.tag.slots[index].form = Form::Repeated;
        }
        let mut kept = 0;
        self.tag.defaulted = 0;
        for index in 0..self.tag.slots.len() {
            let mut slot = self.tag.slots[index];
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
            // A plain value with no space is the same whatever its type.
            let tokenized = index < written
                && rules.is_some_and(|rules| {
                    (slot.form == Form::Raw || self.str(slot.value).contains(' '))
                        && rules.is_tokenized(self.str(slot.name))
                });
            if slot.form == Form::Raw || tokenized {
                slot.value = self.attribute_value(slot.value, tokenized)?;
            }
            if !(self.settings.namespaces && self.declare_namespace(slot, tag)?) {
                self.tag.slots[kept] = slot;
                kept += 1;
                self.tag.defaulted += usize::from(index >= written);
            }
        }
        self.tag.slots.truncate(kept);
        Ok(())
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
        self.close_element(self.after_raw_tag(span));
        Ok(())
    }

    /// The source of the namespace events that follow a tag. If Expat had to convert the tag to
    /// give it as raw text, it has moved past it by then.
    fn after_raw_tag(&self, tag: Span) -> Span {
        let is_raw = self.wants(Kind::Default) && !self.wants(Kind::EndElement);
        if is_raw && self.input.decoder.converts() {
            Span::at(tag.end)
        } else {
            tag
        }
    }

    /// The source of an empty tag's end. If its start was reported, nothing is left of it.
    #[inline(always)]
    pub(super) fn empty_end_span(&self) -> Span {
        if self.wants(Kind::StartElement) && self.wants(Kind::EndElement) {
            Span::at(self.events.span.end)
        } else {
            self.events.span
        }
    }

    pub(super) fn end_empty_element(&mut self) {
        let span = self.empty_end_span();
        self.tag.empty = false;
        self.events.queue(Kind::EndElement, span);
        if self.wants(Kind::StartElement) {
            self.close_element(span);
        } else {
            self.close_element(self.after_raw_tag(span));
        }
    }

    /// Closes the innermost element, whose end event is already queued.
    pub(super) fn close_element(&mut self, span: Span) {
        let depth = self.open.len();
        self.tag.clear_attributes();
        self.strings.scratch.clear();
        self.strings
            .scratch
            .push_str(self.open.innermost(&self.input.text));
        let (name, binding) = (scratch_since(&self.strings.scratch, 0), self.open.pop());
        (self.tag.qualified, self.strings.name) = ((name, binding), self.join(name, binding));
        self.end_namespaces(depth, span);
        if depth == 1 && !self.entities.is_external {
            self.progress.state = State::Epilog;
        }
    }
}
