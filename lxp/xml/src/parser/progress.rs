//! How far the parser is in the grammar, and how it goes on.

use crate::Error;
use crate::token::wait::Wait;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// A byte-order mark may come.
    Start,
    /// An XML or text declaration may come.
    Declaration,
    Prolog,
    Content,
    Cdata,
    Epilog,
    /// Recovery skips all the rest.
    Skipping,
    Done,
    Failed,
}

pub(super) struct Progress {
    pub state: State,
    /// Whether the [fast path](super::fast) may run: plain content, with nothing queued or awaited.
    pub fast: bool,
    /// Whether all input was used up, so that nothing points into the text that has been parsed.
    pub starved: bool,
    /// What the unfinished token waits for.
    pub wait: Option<Wait>,
    /// It is there exactly in [`State::Failed`].
    error: Option<Error>,
}

impl Progress {
    #[inline]
    pub fn new() -> Progress {
        Progress {
            state: State::Start,
            fast: false,
            starved: true,
            wait: None,
            error: None,
        }
    }

    pub fn fail(&mut self, error: Error) {
        (self.state, self.fast, self.error) = (State::Failed, false, Some(error));
    }

    #[inline(always)]
    pub fn error(&self) -> Option<Error> {
        self.error
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        matches!(self.state, State::Done | State::Failed)
    }

    #[inline]
    pub fn is_between_content_tokens(&self) -> bool {
        self.state == State::Content && self.wait.is_none()
    }
}
