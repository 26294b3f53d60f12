//! What is known of the tag at hand.

use crate::namespaces::Binding;
use crate::span::Span;
use crate::token::tag::{Form, Slot, StartTag};

pub(super) struct Tag {
    /// Whether the innermost element came from an empty tag, and its end is due.
    pub empty: bool,
    /// The next start tag, if the fast path has read it into the slots but could not open it.
    pub lexed: Option<StartTag>,
    /// The attributes: those that are written, and then the defaults.
    pub slots: Vec<Slot>,
    /// How many of the slots are defaults.
    pub defaulted: usize,
    /// With namespaces: the element's name as written, and its binding.
    pub qualified: (Span, Binding),
    /// The same for each slot. It may be empty if no attribute has a prefix.
    pub qualified_slots: Vec<(Span, Binding)>,
    /// Whether the event's name and `qualified` are still those of the innermost element.
    pub named_innermost: bool,
}

impl Tag {
    #[inline]
    pub fn new() -> Tag {
        Tag {
            empty: false,
            lexed: None,
            slots: Vec::new(),
            defaulted: 0,
            qualified: (Span::default(), Binding::NONE),
            qualified_slots: Vec::new(),
            named_innermost: false,
        }
    }

    /// How many of the attributes are written.
    #[inline]
    pub fn specified(&self) -> usize {
        self.slots.len() - self.defaulted
    }

    #[inline(always)]
    pub fn clear_attributes(&mut self) {
        self.slots.clear();
        self.defaulted = 0;
    }

    /// Drops the attributes at these indexes, once all have been qualified.
    pub fn drop_attributes(&mut self, indexes: &[usize]) {
        let written = self.specified();
        for &index in indexes {
            self.slots[index].form = Form::Repeated;
            self.defaulted -= usize::from(index >= written);
        }
        let mut forms = self.slots.iter().map(|slot| slot.form);
        self.qualified_slots
            .retain(|_| forms.next() != Some(Form::Repeated));
        self.slots.retain(|slot| slot.form != Form::Repeated);
    }
}
