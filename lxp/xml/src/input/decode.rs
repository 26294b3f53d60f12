//! Turns the input's bytes into UTF-8, and notes how many bytes each character came from.
//!
//! Decoding stops before a fault, and deals with it only when called with the fault first. By then
//! the parser has read all that came before, the encoding declaration included, so the outcome
//! does not depend on where chunks end.

use encoding_rs::{DecoderResult, WINDOWS_1252};

use super::encoding::Encoding;
use crate::ErrorKind;

/// Stands for bytes that are no XML character. The lexer refuses it wherever it is.
const ILLEGAL: char = '\u{1}';
/// The bytes from which an encoding is guessed.
const SAMPLE: usize = 8 << 10;
/// The most bytes that one call transcodes, which keeps the buffer in the cache.
pub(super) const WINDOW: usize = 64 << 10;

pub(super) struct Output<'a> {
    pub text: &'a mut String,
    pub widths: &'a mut Vec<u8>,
}

impl Output<'_> {
    /// Text that stands for itself.
    fn verbatim(&mut self, text: &str) {
        self.text.push_str(text);
        if !self.widths.is_empty() {
            self.widths.resize(self.text.len(), 1);
        }
    }

    /// Takes the ASCII that these bytes start with, and tells how much that was.
    fn ascii(&mut self, bytes: &[u8]) -> usize {
        let len = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        self.verbatim(simdutf8::basic::from_utf8(&bytes[..len]).unwrap_or_default());
        len
    }

    #[inline]
    fn char(&mut self, c: char, width: usize) {
        if self.widths.is_empty() {
            self.widths.resize(self.text.len(), 1);
        }
        let c = if matches!(c, '\u{FFFE}' | '\u{FFFF}') {
            ILLEGAL
        } else {
            c
        };
        self.text.push(c);
        self.widths.push(u8::try_from(width).unwrap_or(u8::MAX));
        for _ in 1..c.len_utf8() {
            self.widths.push(0);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    InCharacter,
    /// Inside a code unit of UTF-16 or UTF-32, which Expat takes for an unclosed token.
    InUnit,
}

#[derive(Default)]
pub(crate) struct Decoder {
    encoding: Encoding,
    /// Whether the first bytes were looked at.
    started: bool,
    /// Whether those bytes gave the encoding away.
    marked: bool,
    /// Whether a declaration can no longer change the encoding.
    settled: bool,
    /// Whether the caller named the encoding.
    forced: bool,
    /// In recovery, whether valid UTF-8 beyond ASCII was seen.
    seen_utf8: bool,
    legacy: Option<Box<encoding_rs::Decoder>>,
    /// Bytes that `legacy` took and has given no character for.
    owed: usize,
    /// Whether `legacy` found a fault that is still to be dealt with.
    malformed: bool,
    /// Whether the caller's label is unknown.
    pub unknown_label: bool,
    /// How the input ended, if not between characters.
    pub cut: Option<Cut>,
    /// Whether the text ends in an [`ILLEGAL`] whose first byte could have started a character.
    pub ends_in_bad_sequence: bool,
    /// Whether the next call will make a repair.
    pub repair_is_next: bool,
    /// The repair made at the start of what was last decoded.
    pub repair: Option<&'static str>,
}

impl Decoder {
    /// Overrides the declaration. False if it is too late.
    pub fn force(&mut self, label: &str) -> bool {
        if !self.started {
            let encoding = Encoding::from_label(label);
            self.encoding = encoding.unwrap_or_default();
            self.forced = encoding.is_some();
            self.unknown_label = encoding.is_none();
        }
        !self.started
    }

    pub(super) fn is_flushed(&self) -> bool {
        self.owed == 0 && !self.malformed
    }

    /// Takes the label of a declaration, and tells whether what follows it must be decoded anew.
    pub(super) fn declare(&mut self, label: &str) -> Result<bool, ErrorKind> {
        if self.forced {
            return Ok(false);
        }
        let declared = Encoding::from_label(label).ok_or(ErrorKind::UnknownEncoding)?;
        match (self.encoding, declared) {
            (Encoding::Wide { unit, .. }, _)
                if declared
                    == (Encoding::Wide {
                        unit,
                        big_endian: None,
                    }) =>
            {
                Ok(false)
            }
            (actual, _) if actual == declared => Ok(false),
            (Encoding::Utf8, Encoding::Ascii) if self.marked => Ok(false),
            (_, Encoding::Wide { .. }) => Err(ErrorKind::IncorrectEncoding),
            _ if self.marked => Err(ErrorKind::IncorrectEncoding),
            _ if self.settled => Ok(false),
            _ => {
                (self.encoding, self.settled) = (declared, true);
                Ok(true)
            }
        }
    }

    /// Decodes some of `bytes`, and tells how many it used. `last` says that no more will follow.
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        output: &mut Output,
        last: bool,
        recover: bool,
    ) -> usize {
        if !self.started {
            if bytes.len() < 4 && !last {
                return 0;
            }
            self.started = true;
            if let Some(encoding) = Encoding::from_start(bytes) {
                (self.encoding, self.marked) = (encoding, true);
            }
        }
        let before = output.text.len();
        let window = &bytes[..bytes.len().min(WINDOW)];
        let used = match self.encoding {
            Encoding::Utf8 | Encoding::Mixed => self.utf8(bytes, output, recover),
            Encoding::Ascii => output.ascii(bytes),
            Encoding::Latin1 => latin1(window, output, recover),
            Encoding::Wide {
                unit: 2,
                big_endian,
            } => wide::<2>(window, big_endian != Some(false), output),
            Encoding::Wide { big_endian, .. } => {
                wide::<4>(window, big_endian != Some(false), output)
            }
            Encoding::Legacy(encoding) => self.legacy(encoding, window, output),
        };
        if used > 0 || output.text.len() > before || (bytes.is_empty() && self.is_flushed()) {
            return used;
        }
        self.fault(bytes, output, last, recover)
    }

    fn utf8(&mut self, bytes: &[u8], output: &mut Output, recover: bool) -> usize {
        let mut text = match simdutf8::compat::from_utf8(without_cut_character(bytes)) {
            Ok(text) => text,
            Err(error) => {
                simdutf8::basic::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default()
            }
        };
        let used = text.len();
        self.seen_utf8 = self.seen_utf8 || (recover && !text.is_ascii());
        while let Some(at) = find_noncharacter(text.as_bytes()) {
            output.verbatim(&text[..at]);
            // Until the encoding is settled, the text must be able to turn back into its bytes.
            if !self.settled && used - text.len() + at > 0 {
                return used - text.len() + at;
            }
            self.settled = true;
            output.char(ILLEGAL, 3);
            text = &text[at + 3..];
        }
        output.verbatim(text);
        used
    }

    fn legacy(
        &mut self,
        encoding: &'static encoding_rs::Encoding,
        bytes: &[u8],
        output: &mut Output,
    ) -> usize {
        let decoder = self
            .legacy
            .get_or_insert_with(|| Box::new(encoding.new_decoder_without_bom_handling()));
        let mut decoded = String::with_capacity(32);
        let mut used = 0;
        while used < bytes.len() && !self.malformed {
            if self.owed == 0 && bytes[used].is_ascii() && encoding.is_ascii_compatible() {
                used += output.ascii(&bytes[used..]);
                continue;
            }
            // One byte at a time, since encoding_rs does not tell where its characters came from.
            decoded.clear();
            let (result, read) = decoder.decode_to_string_without_replacement(
                &bytes[used..=used],
                &mut decoded,
                false,
            );
            used += read;
            self.owed += read;
            for c in decoded.chars() {
                output.char(c, std::mem::take(&mut self.owed));
            }
            self.malformed = matches!(result, DecoderResult::Malformed(..));
        }
        used
    }

    /// Deals with input that starts with no whole, valid character.
    #[cold]
    fn fault(&mut self, bytes: &[u8], output: &mut Output, last: bool, recover: bool) -> usize {
        let (needed, width) = match self.encoding {
            Encoding::Utf8 | Encoding::Mixed => (sequence_len(bytes[0]), 1),
            Encoding::Ascii | Encoding::Latin1 => (1, 1),
            Encoding::Wide { unit, big_endian } => {
                let high = bytes.get(usize::from(big_endian == Some(false)));
                (
                    if matches!(high, Some(0xD8..0xDC)) {
                        4
                    } else {
                        unit
                    },
                    unit,
                )
            }
            Encoding::Legacy(_) => (usize::from(!self.malformed), 0),
        };
        let is_utf8 = matches!(self.encoding, Encoding::Utf8 | Encoding::Mixed);
        let hopeless = recover
            && is_utf8
            && str::from_utf8(&bytes[..bytes.len().min(4)]).is_err_and(|e| e.error_len().is_some());
        if bytes.len() < needed && !hopeless {
            if !last {
                return 0;
            }
            // An escape sequence may end a stateful encoding without a character after it.
            let ends_cleanly = self.legacy.take().is_some_and(|mut decoder| {
                let mut rest = String::with_capacity(32);
                decoder
                    .decode_to_string_without_replacement(&[], &mut rest, true)
                    .0
                    == DecoderResult::InputEmpty
            });
            let cut = if bytes.len() < width {
                Cut::InUnit
            } else {
                Cut::InCharacter
            };
            (self.cut, self.owed) = ((!ends_cleanly).then_some(cut), 0);
            return bytes.len();
        }
        if recover
            && self.encoding == Encoding::Utf8
            && !self.seen_utf8
            && bytes.len() < SAMPLE
            && !last
        {
            return 0;
        }
        if recover && !std::mem::replace(&mut self.repair_is_next, true) {
            return 0;
        }
        if recover && self.encoding == Encoding::Ascii {
            self.encoding = Encoding::Utf8;
            self.repair = Some("text declared as US-ASCII was read in a wider encoding");
            return self.decode(bytes, output, last, recover);
        }
        if recover && self.encoding == Encoding::Utf8 {
            self.settled = true;
            self.encoding = if self.seen_utf8 {
                Encoding::Mixed
            } else {
                Encoding::guess(&bytes[..bytes.len().min(SAMPLE)])
            };
            if self.encoding != Encoding::Mixed {
                self.repair = Some("text that is not UTF-8 was read in a detected encoding");
                return self.decode(bytes, output, last, recover);
            }
        }
        let (c, repair) = match self.encoding {
            _ if !recover => (ILLEGAL, None),
            Encoding::Mixed => (
                windows_1252(bytes[0]),
                Some("byte that is not UTF-8 was read as windows-1252"),
            ),
            Encoding::Latin1 => (
                windows_1252(bytes[0]),
                Some("ISO-8859-1 control code was read as windows-1252"),
            ),
            _ => (
                char::REPLACEMENT_CHARACTER,
                Some("bytes that are invalid in the encoding were replaced"),
            ),
        };
        self.ends_in_bad_sequence = !recover && is_utf8 && needed > 1;
        output.char(c, width + std::mem::take(&mut self.owed));
        (self.repair, self.malformed, self.settled) = (self.repair.or(repair), false, true);
        width
    }
}

fn windows_1252(byte: u8) -> char {
    WINDOWS_1252
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .next()
        .unwrap_or(ILLEGAL)
}

/// The length of the UTF-8 sequence that this byte announces.
fn sequence_len(lead: u8) -> usize {
    match lead {
        0xC0..0xE0 => 2,
        0xE0..0xF0 => 3,
        0xF0..0xF5 => 4,
        _ => 1,
    }
}

fn without_cut_character(bytes: &[u8]) -> &[u8] {
    let cut = (1..=bytes.len().min(3)).find(|&back| sequence_len(bytes[bytes.len() - back]) > back);
    &bytes[..bytes.len() - cut.unwrap_or(0)]
}

/// The offset of the first U+FFFE or U+FFFF in valid UTF-8.
fn find_noncharacter(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0xEF, bytes).find(|&at| bytes[at + 1] == 0xBF && bytes[at + 2] >= 0xBE)
}

/// Decodes ISO-8859-1, in recovery only up to a C1 control, and tells how many bytes it used.
fn latin1(bytes: &[u8], output: &mut Output, recover: bool) -> usize {
    let mut used = 0;
    loop {
        match bytes.get(used) {
            Some(0..0x80) => used += output.ascii(&bytes[used..]),
            Some(&byte) if byte >= 0xA0 || !recover => {
                output.char(byte.into(), 1);
                used += 1;
            }
            _ => return used,
        }
    }
}

/// Decodes UTF-16 or UTF-32 up to the first fault, and tells how many bytes it used.
fn wide<const UNIT: usize>(bytes: &[u8], big_endian: bool, output: &mut Output) -> usize {
    let number = |at: usize| {
        let bytes = bytes.get(at..at + UNIT)?.iter();
        let append = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Some(if big_endian {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        })
    };
    let char_at = |at: usize| match number(at)? {
        high @ 0xD800..0xDC00 if UNIT == 2 => Some((
            char::decode_utf16([high as u16, number(at + 2)? as u16])
                .next()?
                .ok()?,
            4,
        )),
        number => Some((char::from_u32(number)?, UNIT)),
    };
    let mut used = 0;
    while let Some((c, width)) = char_at(used) {
        output.char(c, width);
        used += width;
    }
    used
}
