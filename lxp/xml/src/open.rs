//! The stack of open elements.
//!
//! A name is left where it was read, and is copied only if its element is still open when that
//! part of the buffer goes.

use std::collections::HashMap;

use crate::namespaces::Binding;
use crate::span::Span;

#[derive(Clone, Copy)]
pub(crate) struct Open {
    pub name: Span,
    pub binding: Binding,
}

#[derive(Default)]
pub(crate) struct OpenElements {
    pub stack: Vec<Open>,
    /// So many of the outermost have their names in `names`. They must leave through `pop`.
    saved: usize,
    /// End tags need care when no more than so many elements are open. It is at least `saved`.
    floor: usize,
    names: String,
    /// For recovery: the depths at which each name is open, among the outermost `indexed`.
    depths: Option<HashMap<Box<str>, Vec<usize>>>,
    indexed: usize,
}

impl OpenElements {
    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    #[inline(always)]
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Lets the fast path close any element but the root, those with saved names, and so many more.
    pub fn set_floor(&mut self, least: usize) {
        self.floor = self.saved.max(least).max(1);
    }

    /// Copies the names that are still in `text`.
    pub fn save(&mut self, text: &str) {
        for open in &mut self.stack[self.saved..] {
            open.name = Span::push(&mut self.names, open.name.of(text));
        }
        self.saved = self.stack.len();
        self.floor = self.floor.max(self.saved);
    }

    /// The innermost name. Some element must be open.
    pub fn innermost<'a>(&'a self, text: &'a str) -> &'a str {
        let store = if self.saved == self.len() {
            &self.names
        } else {
            text
        };
        self.stack[self.len() - 1].name.of(store)
    }

    /// Closes the innermost element, which must exist.
    pub fn pop(&mut self) -> Binding {
        let index = self.len() - 1;
        let Open { name, binding } = self.stack[index];
        self.stack.truncate(index);
        if let Some(by_name) = self.depths.as_mut().filter(|_| index < self.indexed) {
            self.indexed = index;
            let name = name.of(&self.names);
            if by_name
                .get_mut(name)
                .is_some_and(|depths| depths.pop().is_some() && depths.is_empty())
            {
                by_name.remove(name);
            }
        }
        if index < self.saved {
            self.saved = index;
            self.names.truncate(name.start);
        }
        binding
    }

    /// The depth of the innermost element with this name, in amortized constant time.
    pub fn depth_of(&mut self, name: &str, text: &str) -> Option<usize> {
        self.save(text);
        let by_name = self.depths.get_or_insert_default();
        for (index, open) in self.stack.iter().enumerate().skip(self.indexed) {
            by_name
                .entry(open.name.of(&self.names).into())
                .or_default()
                .push(index + 1);
        }
        self.indexed = self.stack.len();
        by_name.get(name)?.last().copied()
    }
}
