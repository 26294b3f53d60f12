//! The loop that takes careful steps, asks for input, and hands out queued events.

use super::{Parser, State, Step, Stop, TextMode};
use crate::span::Span;
use crate::token::wait::Wait;
use crate::{ErrorKind, Kind};

impl Parser {
    /// Parses up to the next wanted event. Text that was gathered on the way goes first.
    #[inline(always)]
    pub(super) fn find_event(&mut self) -> Option<Kind> {
        if !(self.progress.fast & self.settings.is_usual && self.usual_text()) {
            return self.find_any_event(false);
        }
        let Some(tag) = self.usual_tag() else {
            return self.find_any_event(true);
        };
        if !std::mem::take(&mut self.text.is_due) {
            return Some(tag);
        }
        self.events.hold(Some(tag));
        Some(Kind::Text)
    }

    /// [`Parser::find_event`], for any settings and token. `needs_care` says that the fast path has
    /// just left the next token alone.
    #[inline(never)]
    fn find_any_event(&mut self, mut needs_care: bool) -> Option<Kind> {
        let found = loop {
            if self.progress.fast && !std::mem::take(&mut needs_care) {
                let found = if self.settings.namespaces {
                    self.fast_content::<true>()
                } else {
                    self.fast_content::<false>()
                };
                if found.is_some() {
                    break found;
                }
                if self.is_between_chunks() {
                    (self.events.span, self.progress.starved) = (Span::at(self.pos), true);
                    break None;
                }
            }
            if let Some(found) = self.careful_content() {
                break found;
            }
        };
        if !self.text.is_due {
            return found;
        }
        if found.is_none() && self.settings.text_mode == TextMode::Whole && !self.progress.is_over()
        {
            return None;
        }
        self.text.is_due = false;
        self.events.hold(found.filter(|&kind| kind != Kind::Text));
        Some(Kind::Text)
    }

    /// Takes steps until there is an outcome: an event, or none for want of input. Gives no
    /// outcome if the fast path can take over.
    #[inline(never)]
    fn careful_content(&mut self) -> Option<Option<Kind>> {
        // The fast path, if it ran, left the next token to this one.
        let mut owes_step = std::mem::take(&mut self.progress.fast);
        self.progress.starved = false;
        loop {
            if let Some(kind) = self.events.next_queued(self.settings.wanted) {
                self.allow_fast();
                return Some(Some(kind));
            }
            if self.progress.is_over() {
                self.events.span = Span::at(self.pos);
                return Some(None);
            }
            if !owes_step && self.allow_fast() {
                return None;
            }
            owes_step = false;
            match self.step() {
                Ok(()) => self.progress.wait = None,
                Err(Stop::Fail(kind, at)) => self.fail(kind, at),
                Err(Stop::NeedInput) if self.refill() => {}
                Err(Stop::NeedInput) => {
                    (self.events.span, self.progress.starved) = (Span::at(self.pos), true);
                    return Some(None);
                }
            }
        }
    }

    /// Whether the input so far ends between two tokens, with nothing to do until more comes.
    #[inline(always)]
    fn is_between_chunks(&self) -> bool {
        self.pos == self.input.end
            && !(self.tag.empty || self.input.finished || self.input.has_backlog())
            && !self.entities.is_external
    }

    /// Turns the fast path on, if it can run.
    fn allow_fast(&mut self) -> bool {
        self.progress.fast = self.progress.is_between_content_tokens()
            && !self.events.has_queued()
            && self.settings_allow_fast()
            && !self.has_uncharged_input()
            && self.recovery.closing.is_none()
            && !self.recovery.in_void;
        self.open.set_floor(self.entities.floor());
        self.progress.fast
    }

    /// Takes one token, or one other step forward.
    fn step(&mut self) -> Step {
        self.tag.named_innermost = false;
        if self.tag.empty {
            self.end_empty_element();
            return Ok(());
        }
        if self.entities.is_external {
            self.charge_external_input()?;
        }
        if let Some(wait) = &mut self.progress.wait
            && !self.input.is_exhausted()
            && !wait.is_over(&self.input.text.as_bytes()[self.pos..self.input.end])
        {
            return Err(Stop::NeedInput);
        }
        match self.progress.state {
            State::Start | State::Declaration => self.opening(),
            State::Prolog => self.prolog(),
            State::Content => self.content(),
            State::Cdata => self.cdata(),
            State::Epilog => self.epilog(),
            State::Skipping | State::Done | State::Failed => self.skip_rest(),
        }
    }

    /// Decodes more input if some was kept back, and tells whether to take another step.
    fn refill(&mut self) -> bool {
        let token = &self.input.text.as_bytes()[self.pos..self.input.end];
        if token.len() > self.settings.limits.token {
            self.fail(ErrorKind::TokenLimit, self.pos);
            return true;
        }
        // Warnings must come in order, so catch up before the decoder adds one.
        if self.input.decoder.repair_is_next
            && self.recovery.records_decoding()
            && self.progress.wait.take().is_some()
        {
            return true;
        }
        if self.progress.wait.is_none() {
            self.progress.wait = Wait::new(token);
        }
        if !self.input.has_backlog() && !self.input.finished {
            return false;
        }
        self.compact();
        let end = self.input.end;
        let progressed = self.input.decode_backlog(self.settings.recover);
        self.note_decoding_repair(end);
        progressed
    }

    /// Drops the text that has been parsed, unless it is kept.
    pub(super) fn compact(&mut self) {
        if self.settings.keeps_text {
            return;
        }
        self.open.save(&self.input.text);
        self.text.save(&self.input.text);
        self.input.discard(self.pos);
        self.recovery.endless_instructions =
            self.recovery.endless_instructions.saturating_sub(self.pos);
        (self.pos, self.events.span) = (0, Span::default());
    }

    /// Takes the token that ends at `end` as this event, or as raw text if that is not wanted.
    pub(super) fn take(&mut self, kind: Kind, end: usize) {
        let kind = if self.wants(kind) {
            kind
        } else {
            Kind::Default
        };
        if self.wants(kind) {
            self.events.queue(kind, Span::new(self.pos, end));
        }
        self.pos = end;
    }
}
