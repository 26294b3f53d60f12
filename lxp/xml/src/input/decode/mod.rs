//! Settles the input's encoding, and decodes what fits it.
//!
//! Decoding stops before a fault, and deals with it only when called with the fault first. By then
//! the parser has read all that came before, the encoding declaration included, so the outcome
//! does not depend on where chunks end.

mod misfits;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE};
use misfits::is_utf8_by_chance;

use super::encoding::Encoding;
use super::transcode::{self, ILLEGAL, Output, as_text, find_noncharacter};
use crate::{ErrorKind, WINDOW, scan};

/// A chunk up to this size is checked for ASCII first. A longer one may pay for that in vain.
const SHORT: usize = 1 << 10;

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
    /// In recovery, whether a declared legacy encoding was checked against the text.
    believed: bool,
    /// Until then: how many of the bytes that wait are valid UTF-8.
    sampled: usize,
    /// The decoder for ISO-2022-JP, the one encoding with shift states.
    shifting: Option<Box<encoding_rs::Decoder>>,
    /// Bytes that `shifting` took and has given no character for.
    owed: usize,
    /// Whether `shifting` found a fault that is still to be dealt with.
    malformed: bool,
    /// Whether the input is an external entity, which need not start with markup.
    pub is_entity: bool,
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

    /// Whether the input is in an encoding that UTF-8 does not include.
    pub fn converts(&self) -> bool {
        !matches!(
            self.encoding,
            Encoding::Utf8 | Encoding::Mixed | Encoding::Ascii
        )
    }

    pub fn is_wide(&self) -> bool {
        matches!(self.encoding, Encoding::Wide { .. })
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
    #[inline(always)]
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        output: &mut Output,
        last: bool,
        recover: bool,
    ) -> usize {
        // Most chunks of a stream are short and plain.
        if self.started
            && matches!(self.encoding, Encoding::Utf8)
            && (1..=SHORT).contains(&bytes.len())
            && let Some(text) = scan::ascii_text(bytes)
        {
            output.verbatim(text);
            return text.len();
        }
        self.decode_any(bytes, output, last, recover)
    }

    fn decode_any(
        &mut self,
        bytes: &[u8],
        output: &mut Output,
        last: bool,
        recover: bool,
    ) -> usize {
        if !self.started {
            let zero_led = recover && bytes.first() == Some(&0);
            // `<a>` is a whole tag in three bytes, and can be no wider encoding.
            let is_plain = matches!(bytes, [b'<', 1..=255, ..]);
            if bytes.len() < (if zero_led { 16 } else { 4 }) && !last && !is_plain {
                return 0;
            }
            self.started = true;
            if matches!(bytes, [0 | 0xEF | 0xFE | 0xFF] | [0xEF, 0xBB]) && !self.forced {
                // These might have begun a byte-order mark or UTF-16.
                self.cut = Some(Cut::InUnit);
                return bytes.len();
            }
            if let Some(encoding) = Encoding::from_start(bytes)
                && !(self.is_entity
                    && matches!(bytes, [first, 0, ..] if *first != b'<' && *first != 0))
                && !(zero_led && has_stray_zeros(&bytes[..bytes.len().min(16)]))
            {
                (self.encoding, self.marked) = (encoding, true);
            }
        }
        let before = output.text.len();
        let window = &bytes[..bytes.len().min(WINDOW)];
        let used = match self.encoding {
            Encoding::Mixed if !self.seen_utf8 => match output.ascii(bytes) {
                0 if !is_utf8_by_chance(bytes) => self.utf8(bytes, output, recover),
                used => used,
            },
            Encoding::Utf8 if recover && !self.seen_utf8 && !self.marked && !self.forced => {
                match output.ascii(bytes) {
                    0 if !self.passes_for_utf8(bytes, last) => return 0,
                    0 => self.utf8(bytes, output, recover),
                    used => used,
                }
            }
            Encoding::Utf8 | Encoding::Mixed => self.utf8(bytes, output, recover),
            Encoding::Ascii => output.ascii(bytes),
            Encoding::Latin1 | Encoding::Legacy(_) if recover && !self.believed && !self.forced => {
                return match output.ascii(bytes) {
                    0 if !bytes.is_empty() => self.check_label(window, output, last),
                    used => used,
                };
            }
            Encoding::Latin1 => transcode::latin1(window, output, recover),
            Encoding::Wide { unit, big_endian } => match (unit, big_endian != Some(false)) {
                (2, true) => transcode::stateless(UTF_16BE, window, output),
                (2, false) => transcode::stateless(UTF_16LE, window, output),
                (_, big_endian) => transcode::utf32(window, big_endian, output),
            },
            Encoding::Legacy(encoding) => transcode::stateless(encoding, window, output),
            Encoding::Iso2022Jp => self.iso_2022_jp(window, output),
        };
        if used > 0 || output.text.len() > before || (bytes.is_empty() && self.is_flushed()) {
            return used;
        }
        self.fault(bytes, output, last, recover)
    }

    fn utf8(&mut self, bytes: &[u8], output: &mut Output, recover: bool) -> usize {
        let mut text = match simdutf8::compat::from_utf8(without_cut_character(bytes)) {
            Ok(text) => text,
            Err(error) => as_text(&bytes[..error.valid_up_to()]),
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

    fn iso_2022_jp(&mut self, bytes: &[u8], output: &mut Output) -> usize {
        let decoder = self.shifting.get_or_insert_with(|| {
            Box::new(encoding_rs::ISO_2022_JP.new_decoder_without_bom_handling())
        });
        let mut decoded = String::with_capacity(32);
        let mut used = 0;
        while used < bytes.len() && !self.malformed {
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

/// Whether NULs stand before an XML declaration in a narrow encoding.
fn has_stray_zeros(start: &[u8]) -> bool {
    let zeros = start.iter().take_while(|&&byte| byte == 0).count();
    zeros >= 4 || start[zeros..].starts_with(b"<?xml version")
}
