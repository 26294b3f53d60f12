//! The [fast path](super::fast) for the usual settings: tags and merged text, without namespaces.
//!
//! Every tag is then an event, so one text and one tag are all there is to read. That needs no loop
//! and no test of a setting, and is small enough to be inlined into the loop that takes the events.

use super::Parser;
use crate::Kind;
use crate::scan::Run;
use crate::span::Span;

impl Parser {
    /// Gathers a run of text, if there is one, and tells whether a tag may be next.
    #[inline(always)]
    pub(super) fn usual_text(&mut self) -> bool {
        let bytes = self.input.text.as_bytes();
        if self.tag.empty || bytes[self.pos] == b'<' {
            return true;
        }
        let run = Span::new(self.pos, Run::Text.end(bytes, self.pos));
        let ends_at_tag = bytes[run.end] == b'<';
        if run.len() > 0 {
            self.pos = run.end;
            self.text.add_run(&self.input.text, run, self.open.len());
        }
        ends_at_tag
    }

    /// Reads that tag, or gives `None` if it needs care.
    #[inline(always)]
    pub(super) fn usual_tag(&mut self) -> Option<Kind> {
        if self.tag.empty {
            self.fast_close::<false>()?;
            (self.tag.empty, self.events.span) = (false, Span::at(self.events.span.end));
        } else if self.input.text.as_bytes()[self.pos + 1] == b'/' {
            self.fast_end_tag::<false>(self.pos)?;
        } else {
            return self
                .fast_start_tag::<false>(self.pos)
                .map(|()| Kind::StartElement);
        }
        Some(Kind::EndElement)
    }
}
