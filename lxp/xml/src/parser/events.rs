//! The event that was given out, and those that are due: first one that is held, then the queue.

use std::collections::VecDeque;

use crate::namespaces::Binding;
use crate::span::Span;
use crate::{Kind, Kinds};

pub(super) struct Events {
    /// The event that was last given out.
    pub current: Option<Kind>,
    /// The source of the newest event: the one that is held, if one is.
    pub span: Span,
    /// The declaration that a namespace event is about.
    pub declared: Binding,
    /// The event that ended a merged text, and comes after it.
    held: Option<Kind>,
    /// The events of the last token that are still to come.
    queue: VecDeque<Queued>,
}

#[derive(Clone, Copy)]
struct Queued {
    kind: Kind,
    span: Span,
    declared: Binding,
}

impl Events {
    #[inline]
    pub fn new() -> Events {
        Events {
            current: None,
            span: Span::default(),
            declared: Binding::NONE,
            held: None,
            queue: VecDeque::new(),
        }
    }

    /// Keeps the newest event back, while the text before it is given out.
    #[inline(always)]
    pub fn hold(&mut self, kind: Option<Kind>) {
        self.held = kind;
    }

    #[inline]
    pub fn has_held(&self) -> bool {
        self.held.is_some()
    }

    /// Makes the held event the current one, and tells whether there was one.
    #[inline(always)]
    pub fn release(&mut self) -> bool {
        if self.held.is_none() {
            return false;
        }
        self.current = self.held.take();
        true
    }

    #[inline]
    pub fn drop_held_unless(&mut self, wanted: Kinds) {
        self.held = self.held.filter(|&kind| wanted.contains(kind));
    }

    /// Queues an event. Whether it is wanted is decided when its turn comes.
    #[inline]
    pub fn queue(&mut self, kind: Kind, span: Span) {
        self.queue_namespace(kind, span, Binding::NONE);
    }

    pub fn queue_namespace(&mut self, kind: Kind, span: Span, declared: Binding) {
        self.queue.push_back(Queued {
            kind,
            span,
            declared,
        });
    }

    #[inline]
    pub fn has_queued(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Makes the first wanted event of the queue the newest, and drops those before it.
    #[inline]
    pub fn next_queued(&mut self, wanted: Kinds) -> Option<Kind> {
        loop {
            let queued = self.queue.pop_front()?;
            if wanted.contains(queued.kind) {
                (self.span, self.declared) = (queued.span, queued.declared);
                return Some(queued.kind);
            }
        }
    }
}
