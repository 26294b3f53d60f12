//! The buffer of decoded text, and the way back from it to the bytes that were given.

mod decode;
mod encoding;
mod lines;
mod transcode;

use std::cell::Cell;

use crate::scan::PADDING;
use crate::span::Span;
use crate::{ErrorKind, Position};
pub(crate) use decode::Cut;
use decode::Decoder;
use lines::LineMark;
use transcode::Output;

pub(crate) struct Input {
    /// The document's text at hand, [`PADDING`], and then each open entity's text, padded too.
    pub text: String,
    /// Where the document's text ends.
    pub end: usize,
    pub decoder: Decoder,
    /// The input bytes behind each byte of `text`. Empty while each stands for itself.
    widths: Vec<u8>,
    /// Bytes that were fed. Those from `taken` on are not decoded yet.
    backlog: Vec<u8>,
    taken: usize,
    pub fed: u64,
    pub finished: bool,
    /// The input bytes and the lines before `text`.
    discarded: u64,
    first_line: LineMark,
    /// The last answers, from which the next are counted.
    line: Cell<LineMark>,
    offsets: [Cell<(usize, u64)>; 2],
}

impl Input {
    pub fn new() -> Input {
        Input {
            text: String::new(),
            end: 0,
            decoder: Decoder::default(),
            widths: Vec::new(),
            backlog: Vec::new(),
            taken: 0,
            fed: 0,
            finished: false,
            discarded: 0,
            first_line: LineMark::default(),
            line: Cell::default(),
            offsets: Default::default(),
        }
    }

    pub fn has_backlog(&self) -> bool {
        self.taken < self.backlog.len()
    }

    /// Whether `text` holds all that will ever come.
    pub fn is_exhausted(&self) -> bool {
        self.finished && !self.has_backlog() && self.decoder.is_flushed()
    }

    /// Whether part of a character is all that follows the text.
    pub fn ends_in_character(&self) -> bool {
        self.decoder.cut == Some(Cut::InCharacter)
    }

    /// Keeps bytes for a later [`decode_backlog`](Self::decode_backlog).
    pub fn defer(&mut self, bytes: &[u8]) {
        if self.taken > self.backlog.len() / 2 {
            self.backlog.drain(..self.taken);
            self.taken = 0;
        }
        self.backlog.extend_from_slice(bytes);
    }

    /// Appends what can be decoded now to the text, and gives the number of bytes used.
    /// No entity may be open.
    #[inline]
    pub fn decode(&mut self, bytes: &[u8], recover: bool) -> usize {
        self.text.truncate(self.end);
        self.reserve(bytes.len());
        let mut output = Output {
            text: &mut self.text,
            widths: &mut self.widths,
        };
        let used = self
            .decoder
            .decode(bytes, &mut output, self.finished, recover);
        self.decoder.repair_is_next &= self.decoder.repair.is_none();
        self.end = self.text.len();
        self.text.push_str(PADDING);
        used
    }

    /// Makes room for what these input bytes may become. A large buffer grows by less than double,
    /// so that a token reaches its limit before memory runs out.
    #[inline]
    fn reserve(&mut self, bytes: usize) {
        const LARGE: usize = 16 << 20;
        let (bytes, len) = (bytes.min(crate::WINDOW), self.text.len());
        if len < LARGE {
            return self.text.reserve(bytes + PADDING.len());
        }
        let needed = len + 4 * bytes + PADDING.len();
        if self.text.capacity() < needed {
            self.text.reserve_exact(len / 4);
        }
        if !self.widths.is_empty() && self.widths.capacity() < needed {
            self.widths.reserve_exact(len / 4);
        }
    }

    /// Decodes some of the backlog, and tells whether anything came of it.
    pub fn decode_backlog(&mut self, recover: bool) -> bool {
        let progress = |input: &Input| {
            (
                input.end,
                input.taken,
                input.is_exhausted(),
                input.decoder.repair_is_next,
            )
        };
        let before = progress(self);
        let backlog = std::mem::take(&mut self.backlog);
        self.taken += self.decode(&backlog[self.taken..], recover);
        self.backlog = backlog;
        before != progress(self)
    }

    /// Follows the encoding that a declaration names. The text from `from` on is decoded anew.
    pub fn declare(&mut self, label: Span, from: usize) -> Result<(), ErrorKind> {
        if self.decoder.declare(label.of(&self.text))? {
            let undone = self.text.as_bytes()[from..self.end].iter().copied();
            self.backlog.splice(..self.taken, undone);
            self.taken = 0;
            self.text.truncate(from);
            self.text.push_str(PADDING);
            self.end = from;
        }
        Ok(())
    }

    /// Drops the text before `at`, which becomes offset 0.
    pub fn discard(&mut self, at: usize) {
        if at == 0 {
            return;
        }
        self.discarded = self.offset(at);
        self.first_line = LineMark {
            at: 0,
            ..self.line_mark(at)
        };
        self.line.set(self.first_line);
        self.offsets = Default::default();
        self.text.drain(..at);
        self.widths.drain(..at.min(self.widths.len()));
        self.end -= at;
    }

    /// The input bytes before this offset of the text.
    pub fn offset(&self, at: usize) -> u64 {
        self.offset_from(&self.offsets[0], at)
    }

    /// [`offset`](Self::offset) for the end of a token. Each keeps its own last answer, so that
    /// asking in turn about both ends of a long token does not count its bytes again.
    pub fn end_offset(&self, at: usize) -> u64 {
        self.offset_from(&self.offsets[1], at)
    }

    /// The input bytes behind this part of the text.
    pub fn width(&self, span: Span) -> u64 {
        self.end_offset(span.end) - self.offset(span.start)
    }

    fn offset_from(&self, known: &Cell<(usize, u64)>, at: usize) -> u64 {
        if self.widths.is_empty() {
            return self.discarded + at as u64;
        }
        let sum = |from: usize, to: usize| transcode::total(&self.widths[from..to]);
        let (from, bytes) = known.get();
        let bytes = if at >= from {
            bytes + sum(from, at)
        } else {
            bytes - sum(at, from)
        };
        known.set((at, bytes));
        self.discarded + bytes
    }

    fn line_mark(&self, at: usize) -> LineMark {
        let known = Some(self.line.get()).filter(|mark| mark.at <= at);
        let mark = known.unwrap_or(self.first_line).advanced(&self.text, at);
        self.line.set(mark);
        mark
    }

    pub fn position(&self, at: usize) -> Position {
        let mark = self.line_mark(at);
        Position {
            line: mark.line + 1,
            column: mark.column + 1,
            byte: self.offset(at) + 1,
        }
    }
}
