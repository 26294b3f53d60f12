//! The strings of an event: spans of the input's text, or of the scratch buffer.

use super::Parser;
use crate::span::Span;

/// Added to an offset in `scratch`, to tell it from one in the input's text.
pub(super) const SCRATCH: usize = 1 << (usize::BITS - 1);

/// The newest event's strings. A span is one of the input's text, or from [`SCRATCH`] on of `scratch`.
#[derive(Default)]
pub(super) struct Strings {
    /// A name, a target or a comment.
    pub name: Span,
    /// An instruction's data.
    pub data: Span,
    /// What is not in the input as it stands.
    pub scratch: String,
}

/// The string that a span of the input's text or of the scratch buffer holds.
#[inline(always)]
#[expect(
    clippy::ptr_arg,
    reason = "as a slice, it would be loaded even where it is not needed"
)]
pub(super) fn resolve<'a>(text: &'a str, scratch: &'a String, span: Span) -> &'a str {
    match span.before_padding(text) {
        Some(found) => found,
        None => resolve_slowly(text, scratch, span),
    }
}

#[inline(never)]
fn resolve_slowly<'a>(text: &'a str, scratch: &'a str, span: Span) -> &'a str {
    match span.start.checked_sub(SCRATCH) {
        Some(start) => &scratch[start..span.end - SCRATCH],
        None => span.of(text),
    }
}

/// The span of what was added to the scratch buffer since it had this length.
pub(super) fn scratch_since(scratch: &str, start: usize) -> Span {
    Span::new(SCRATCH + start, SCRATCH + scratch.len())
}

impl Parser {
    #[inline(always)]
    pub(super) fn str(&self, span: Span) -> &str {
        resolve(&self.input.text, &self.strings.scratch, span)
    }

    /// The bytes of [`str`](Self::str), which need no tests for the boundaries of characters.
    #[inline(always)]
    pub(super) fn bytes(&self, span: Span) -> &[u8] {
        match self.input.text.as_bytes().get(span.start..span.end) {
            Some(found) => found,
            None => &self.strings.scratch.as_bytes()[span.start ^ SCRATCH..span.end ^ SCRATCH],
        }
    }
}
