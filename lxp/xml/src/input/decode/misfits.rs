//! Bytes that do not fit the encoding: a fault, or in recovery a repair or a better guess.
//!
//! A call makes one repair at most. One that changes the encoding decodes nothing, since whether the
//! next bytes need a repair of their own could depend on how many of them have come.

use encoding_rs::{DecoderResult, WINDOWS_1252};

use super::{Cut, Decoder, sequence_len};
use crate::WINDOW;
use crate::input::encoding::Encoding;
use crate::input::transcode::{self, ILLEGAL, Output};

/// The bytes from which an encoding is guessed.
const SAMPLE: usize = 8 << 10;

/// The bytes of a text's first word beyond ASCII that must be UTF-8 for the text to be taken as such.
const WORD: usize = 32;
const DETECTED: &str = "text that is not UTF-8 was read in a detected encoding";

impl Decoder {
    /// At the first byte beyond ASCII: whether to go on in UTF-8. A word in a legacy encoding may
    /// start with a character of UTF-8 by chance. False also asks for more input.
    #[cold]
    pub(super) fn passes_for_utf8(&mut self, bytes: &[u8], last: bool) -> bool {
        let start = &bytes[..bytes.len().min(WORD)];
        let word = match start.iter().position(u8::is_ascii) {
            Some(end) => &start[..=end],
            None if start.len() == WORD || last => start,
            None => return false,
        };
        if !str::from_utf8(word).is_err_and(|e| e.valid_up_to() > 0 && e.error_len().is_some()) {
            return true;
        }
        if bytes.len() < SAMPLE && !last {
            return false;
        }
        let guess = Encoding::guess(&bytes[..bytes.len().min(SAMPLE)]);
        if guess != Encoding::Mixed && std::mem::replace(&mut self.repair_is_next, true) {
            (self.encoding, self.repair) = (guess, Some(DETECTED));
            (self.settled, self.believed) = (true, true);
        }
        guess == Encoding::Mixed
    }

    /// At the first byte beyond ASCII: text that is valid UTF-8, and faulty in the legacy encoding
    /// that it declares, is read as UTF-8.
    #[cold]
    pub(super) fn check_label(&mut self, window: &[u8], output: &mut Output, last: bool) -> usize {
        self.sampled = self.sampled.min(window.len());
        let undecided = match simdutf8::compat::from_utf8(&window[self.sampled..]) {
            Ok(text) => {
                self.sampled += text.len();
                true
            }
            Err(error) => {
                self.sampled += error.valid_up_to();
                error.error_len().is_none()
            }
        };
        if undecided && window.len() < WINDOW && !last {
            return 0;
        }
        let valid = &window[..self.sampled];
        let repair = match self.encoding {
            // A character or two can be valid UTF-8 by chance.
            _ if !undecided && valid.iter().filter(|&&byte| byte >= 0xC0).count() < 8 => None,
            Encoding::Legacy(encoding) => transcode::invalid_len(encoding, valid)
                .map(|_| "text that does not fit its declared encoding was read as UTF-8"),
            _ => (valid.iter().copied().any(transcode::is_c1))
                .then_some("ISO-8859-1 was declared, but the text was read as UTF-8"),
        };
        if repair.is_some() {
            if !std::mem::replace(&mut self.repair_is_next, true) {
                return 0;
            }
            (self.encoding, self.seen_utf8, self.repair) = (Encoding::Mixed, true, repair);
        }
        self.believed = true;
        match repair {
            Some(_) => 0,
            None => self.decode(window, output, last, true),
        }
    }

    /// Deals with input that starts with no whole, valid character.
    #[cold]
    pub(super) fn fault(
        &mut self,
        bytes: &[u8],
        output: &mut Output,
        last: bool,
        recover: bool,
    ) -> usize {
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
            Encoding::Legacy(encoding) => {
                match transcode::invalid_len(encoding, &bytes[..bytes.len().min(4)]) {
                    Some(len) => (len, len),
                    None => (usize::MAX, 0),
                }
            }
            Encoding::Iso2022Jp => (usize::from(!self.malformed), 0),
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
            let ends_cleanly = self.shifting.take().is_some_and(|mut decoder| {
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
            return 0;
        }
        if recover && self.encoding == Encoding::Utf8 {
            (self.settled, self.believed) = (true, true);
            self.encoding = if self.seen_utf8 {
                Encoding::Mixed
            } else {
                Encoding::guess(&bytes[..bytes.len().min(SAMPLE)])
            };
            if self.encoding != Encoding::Mixed {
                self.repair = Some(DETECTED);
                return 0;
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

/// Whether these bytes start with valid UTF-8 that is far likelier, in a text with no other, to be
/// windows-1252: a word's last letter and the punctuation after it, as in `É”` or `é »`.
pub(super) fn is_utf8_by_chance(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [
            0xC7..=0xCB | 0xDC | 0xDF,
            0x85 | 0x91..=0x94 | 0xA0 | 0xAB | 0xAE | 0xBB,
            ..
        ] | [0xE0..=0xEF, 0x85 | 0xA0, 0xBB, ..]
            | [0xE0 | 0xE1 | 0xE8 | 0xE9, 0x85, 0x94, ..]
    )
}
