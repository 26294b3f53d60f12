//! The bytes being written. Most parts are short, and are copied as one block of a fixed size.

use perilune_xml::write::Within;

const BLOCK: usize = 16;

#[derive(Default)]
pub struct Output(pub Vec<u8>);

impl Output {
    #[inline(always)]
    pub fn raw(&mut self, part: impl AsRef<[u8]>) {
        self.0.extend_from_slice(part.as_ref());
    }

    /// The first `len` bytes of `onwards`.
    #[inline(always)]
    pub fn start_of(&mut self, onwards: &[u8], len: usize) {
        match onwards.first_chunk::<BLOCK>() {
            Some(block) if len <= BLOCK => self.block(block, len),
            _ => self.raw(&onwards[..len]),
        }
    }

    #[inline(always)]
    fn block(&mut self, block: &[u8; BLOCK], len: usize) {
        let end = self.0.len() + len;
        self.0.extend_from_slice(block);
        self.0.truncate(end);
    }

    #[inline(always)]
    pub fn escaped(&mut self, text: &[u8], within: Within) {
        within.escape(text, |part| self.raw(part));
    }

    /// The first `len` bytes of `onwards`, escaped.
    #[inline(always)]
    pub fn escaped_start_of(&mut self, mut onwards: &[u8], mut len: usize, within: Within) {
        while let Some((block, rest)) = onwards.split_first_chunk::<BLOCK>() {
            let taken = len.min(BLOCK);
            if within.escapes_any_of(block, taken) {
                self.escaped_slowly(&block[..taken], within);
            } else {
                self.block(block, taken);
            }
            if len <= BLOCK {
                return;
            }
            (onwards, len) = (rest, len - BLOCK);
        }
        self.escaped_slowly(&onwards[..len], within);
    }

    #[inline(never)]
    fn escaped_slowly(&mut self, text: &[u8], within: Within) {
        self.escaped(text, within);
    }

    /// Text as it was written, after text that it may not have followed then.
    pub fn written_text(&mut self, text: &[u8]) {
        self.keep_apart(text);
        match text {
            [b'>', rest @ ..] if self.0.ends_with(b"]]") => self.all([b"&gt;", rest]),
            [b']', b'>', rest @ ..] if self.0.ends_with(b"]") => self.all([b"]&gt;", rest]),
            _ => self.raw(text),
        }
    }

    /// A CR that stood alone must not make one line end with an LF that now follows it.
    pub fn keep_apart(&mut self, next: &[u8]) {
        if self.0.ends_with(b"\r") && next.starts_with(b"\n") {
            self.raw("\n");
        }
    }

    pub fn all<const N: usize>(&mut self, parts: [&[u8]; N]) {
        parts.into_iter().for_each(|part| self.raw(part));
    }
}
