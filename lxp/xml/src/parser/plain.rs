//! Input that is not XML, decoded as XML would be.

use super::Parser;
use super::prolog::UNKNOWN_ENCODING;
use crate::input::Input;
use crate::{Error, ErrorKind, Position, Warning};

/// The whole of a parser's input as text, from [`Parser::plain_text`].
#[derive(Clone, Copy)]
pub struct PlainText<'a> {
    input: &'a Input,
    warnings: &'a [Warning],
    /// The length of the byte-order mark.
    start: usize,
}

impl<'a> PlainText<'a> {
    /// The text, less any byte-order mark. U+0001 stands for U+FFFE and U+FFFF, and without
    /// recovery for bytes that are invalid in the encoding.
    pub fn as_str(&self) -> &'a str {
        &self.input.text[self.start..self.input.end]
    }

    /// The repairs that were made in decoding it.
    pub fn warnings(&self) -> &'a [Warning] {
        self.warnings
    }

    /// Where this offset of the text is in the input. It is quickest for rising offsets.
    pub fn position(&self, offset: usize) -> Position {
        let at = self.start + self.as_str().floor_char_boundary(offset);
        self.input.position(at)
    }
}

impl Parser {
    /// In place of taking events: all the input as text, once it is [finished](Self::finish). The
    /// encoding is found, and in recovery repaired, as that of a document with no declaration.
    ///
    /// ```
    /// let mut parser = perilune_xml::Parser::new();
    /// parser.feed(b"\xFF\xFE[\0\xE9\0");
    /// assert!(parser.plain_text()?.is_none());
    /// parser.finish();
    /// assert_eq!(parser.plain_text()?.unwrap().as_str(), "[é");
    /// # Ok::<(), perilune_xml::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input so far is longer than [a token](crate::Limits::token) may be, or without
    /// recovery if the encoding that was set is unknown.
    pub fn plain_text(&mut self) -> Result<Option<PlainText<'_>>, Error> {
        let refusal = |kind, input: &Input| {
            let position = input.position(0);
            Err(Error { kind, position })
        };
        if self.input.fed > self.settings.limits.token as u64 {
            return refusal(ErrorKind::TokenLimit, &self.input);
        }
        if !self.input.finished {
            return Ok(None);
        }
        if self.input.decoder.unknown_label {
            if !self.settings.recover {
                return refusal(ErrorKind::UnknownEncoding, &self.input);
            }
            self.input.decoder.unknown_label = false;
            self.warn(UNKNOWN_ENCODING, 0);
        }
        let mut end = self.input.end;
        while self.input.decode_backlog(self.settings.recover) {
            self.note_decoding_repair(end);
            end = self.input.end;
        }
        let has_mark = self.input.text.starts_with('\u{FEFF}');
        Ok(Some(PlainText {
            input: &self.input,
            warnings: self.warnings(),
            start: if has_mark { '\u{FEFF}'.len_utf8() } else { 0 },
        }))
    }
}
