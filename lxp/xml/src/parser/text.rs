//! Gathers character data. A single run is never copied.

use super::Parser;
use crate::Kind;
use crate::span::Span;

/// Where character data is split into events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextMode {
    /// Each run, reference and CR or CRLF is an event with its own position and byte count.
    Pieces,
    /// Text is merged until the next wanted event, a fault, or the end of the input fed so far.
    Merged,
    /// Like `Merged`, but text waits for further input, so no two text events follow each other.
    Whole,
}

#[derive(Default)]
pub(super) struct Gathered {
    /// Whether there is text that has not been given out.
    pub is_due: bool,
    /// The elements open where the text began.
    pub depth: usize,
    /// The text, as long as it is one run of the input.
    run: Option<Span>,
    copy: String,
}

impl Gathered {
    #[inline(always)]
    pub fn get<'a>(&'a self, input: &'a str) -> &'a str {
        match self.run {
            Some(run) => run.before_padding(input).unwrap_or_else(|| run.of(input)),
            None => &self.copy,
        }
    }

    #[inline(always)]
    pub fn bytes<'a>(&'a self, input: &'a str) -> &'a [u8] {
        self.run
            .map_or(self.copy.as_bytes(), |run| run.bytes(input))
    }

    #[inline(always)]
    pub fn add_run(&mut self, input: &str, run: Span, depth: usize) {
        if self.is_due {
            self.add_str(input, run.of(input), depth);
        } else {
            (self.is_due, self.depth, self.run) = (true, depth, Some(run));
        }
    }

    #[inline(never)]
    pub fn add_str(&mut self, input: &str, text: &str, depth: usize) {
        self.buffer(input, depth).push_str(text);
    }

    pub fn add_char(&mut self, input: &str, c: char, depth: usize) {
        self.buffer(input, depth).push(c);
    }

    #[inline]
    fn buffer(&mut self, input: &str, depth: usize) -> &mut String {
        if !self.is_due {
            (self.is_due, self.depth, self.run) = (true, depth, None);
            self.copy.clear();
        }
        self.save(input);
        &mut self.copy
    }

    /// Makes the text independent of the input's buffer.
    #[inline]
    pub fn save(&mut self, input: &str) {
        if let Some(run) = self.run.take().filter(|_| self.is_due) {
            self.copy.clear();
            self.copy.push_str(run.of(input));
        }
    }
}

impl Parser {
    /// Takes the input up to `end` as text.
    pub(super) fn take_run(&mut self, end: usize) {
        if self.wants(Kind::Text) {
            self.text
                .add_run(&self.input.text, Span::new(self.pos, end), self.open.len());
        }
        self.take_text(end);
    }

    /// Takes the input up to `end` as standing for this text.
    pub(super) fn take_str(&mut self, text: &str, end: usize) {
        if self.wants(Kind::Text) {
            self.text.add_str(&self.input.text, text, self.open.len());
        }
        self.take_text(end);
    }

    pub(super) fn take_char(&mut self, c: char, end: usize) {
        self.take_str(c.encode_utf8(&mut [0; 4]), end);
    }

    fn take_text(&mut self, end: usize) {
        if self.wants(Kind::Text) && self.settings.text_mode != TextMode::Pieces {
            self.pos = end;
        } else {
            self.take(Kind::Text, end);
        }
    }
}
