//! A range of bytes in one of the parser's buffers.

/// Like `Range<usize>`, but `Copy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// The empty span at an offset.
    #[inline]
    pub fn at(offset: usize) -> Span {
        Span::new(offset, offset)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    /// [`of`](Self::of), or `None` for a span of another buffer. Unlike `str::get`, it is inlined.
    #[inline(always)]
    pub fn inside(self, text: &str) -> Option<&str> {
        let before_end = text.split_at_checked(self.end)?.0;
        Some(before_end.split_at_checked(self.start)?.1)
    }

    /// [`inside`](Self::inside), but `None` too if the span reaches the end of `text`. That makes its
    /// tests for character boundaries half as long.
    #[inline(always)]
    pub fn before_padding(self, text: &str) -> Option<&str> {
        let bytes = text.as_bytes();
        let starts_character = |at: usize| !matches!(bytes[at], 0x80..=0xBF);
        let fits = self.end < bytes.len()
            && self.start <= self.end
            && starts_character(self.start)
            && starts_character(self.end);
        if fits { self.inside(text) } else { None }
    }

    #[inline]
    pub fn bytes(self, text: &str) -> &[u8] {
        &text.as_bytes()[self.start..self.end]
    }

    /// What stands between a literal's quotes.
    pub fn unquoted(self) -> Span {
        Span::new(self.start + 1, self.end - 1)
    }

    /// Appends `text` to `store`, and tells where it went.
    pub fn push(store: &mut String, text: &str) -> Span {
        store.push_str(text);
        Span::new(store.len() - text.len(), store.len())
    }
}
