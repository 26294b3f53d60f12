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

    /// [`of`](Self::of) in fewer instructions, for a span that ends before the text does.
    #[inline(always)]
    pub fn inside(self, text: &str) -> Option<&str> {
        let bytes = text.as_bytes();
        let starts_char = |at: usize| bytes[at] as i8 >= -0x40;
        if self.end < bytes.len()
            && self.start <= self.end
            && starts_char(self.start)
            && starts_char(self.end)
        {
            text.get(self.start..self.end)
        } else {
            None
        }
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
