//! Keeping the document's text, for a consumer that points into it.

use std::ops::Range;

use super::{Parser, State};
use crate::scan::PADDING;

impl Parser {
    /// Keeps all of the document, as UTF-8, where otherwise what has been parsed is dropped.
    /// No effect once input was fed.
    pub fn keep_text(&mut self) {
        self.settings.keeps_text |= self.input.fed == 0;
    }

    /// Makes room to keep so many more bytes, if there is memory for them.
    pub fn reserve_text(&mut self, bytes: usize) {
        let room = bytes.saturating_add(PADDING.len());
        // Without the room, the text grows as it comes.
        self.input.text.try_reserve(room).ok();
    }

    /// The document so far, or nothing if it is not [kept](Self::keep_text). A string of an event
    /// that stands as it is written is a part of this.
    #[inline]
    pub fn kept_text(&self) -> &str {
        match self.settings.keeps_text {
            true => &self.input.text[..self.input.end],
            false => "",
        }
    }

    /// The part of the [kept text](Self::kept_text) that the event stands for, unless it is text.
    /// Inside an entity, this is the reference.
    #[inline]
    pub fn kept_range(&self) -> Range<usize> {
        let source = self.source();
        source.start..source.end
    }

    /// The event, unless it is text, as it is written in the document or in an entity.
    pub fn written(&self) -> &str {
        self.events
            .span
            .inside(&self.input.text)
            .unwrap_or_default()
    }

    /// Whether the event, unless it is text, comes from an entity.
    #[inline]
    pub fn is_in_entity(&self) -> bool {
        self.events.span.start > self.input.end
    }

    /// Whether the input is in an encoding that UTF-8 does not include.
    pub fn is_transcoded(&self) -> bool {
        self.input.decoder.converts()
    }

    /// Takes the [kept text](Self::kept_text) of a parser that [is done](Self::is_done). Its
    /// warnings stay, and its positions start again.
    pub fn take_kept_text(&mut self) -> Option<String> {
        if self.progress.state != State::Done || !self.settings.keeps_text {
            return None;
        }
        let mut input = std::mem::replace(&mut self.input, crate::input::Input::new());
        (self.input.finished, self.input.fed) = (true, input.fed);
        (self.pos, self.events.span, self.events.current) = Default::default();
        input.text.truncate(input.end);
        Some(input.text)
    }
}
