//! Turns runs of valid input into UTF-8, and notes how many bytes each character came from.
//!
//! Nothing here keeps state: each function stops before the first character that is invalid or not
//! whole, and tells how many bytes it used.

use encoding_rs::{BIG5, DecoderResult, EUC_JP, Encoding, GB18030, GBK, SHIFT_JIS};

/// Stands for bytes that are no XML character. The lexer refuses it wherever it is.
pub(super) const ILLEGAL: char = '\u{1}';
/// The input bytes converted at a time, through a buffer on the stack.
const STEP: usize = 1024;

pub(super) struct Output<'a> {
    pub text: &'a mut String,
    pub widths: &'a mut Vec<u8>,
}

impl Output<'_> {
    /// Text that stands for itself.
    #[inline]
    pub fn verbatim(&mut self, text: &str) {
        self.text.push_str(text);
        if !self.widths.is_empty() {
            self.widths.resize(self.text.len(), 1);
        }
    }

    /// Takes the ASCII that these bytes start with.
    pub fn ascii(&mut self, bytes: &[u8]) -> usize {
        let len = Encoding::ascii_valid_up_to(bytes);
        self.verbatim(as_text(&bytes[..len]));
        len
    }

    /// One character that came from so many bytes.
    pub fn char(&mut self, c: char, width: usize) {
        let c = match c {
            '\u{FFFE}' | '\u{FFFF}' => ILLEGAL,
            c => c,
        };
        let mut width = u8::try_from(width).unwrap_or(u8::MAX);
        self.converted(c.encode_utf8(&mut [0; 4]), |_| std::mem::take(&mut width));
    }

    /// Text whose characters each came from `width` bytes, given the first byte of their UTF-8.
    #[inline]
    fn converted(&mut self, text: &str, mut width: impl FnMut(u8) -> u8) -> usize {
        let start = self.text.len();
        self.text.push_str(text);
        self.widths.resize(start, 1);
        let of_byte = |byte| if byte as i8 >= -0x40 { width(byte) } else { 0 };
        self.widths.extend(text.bytes().map(of_byte));
        total(&self.widths[start..]) as usize
    }
}

/// The sum of widths, in parts small enough to be added in narrow vector lanes.
pub(super) fn total(widths: &[u8]) -> u64 {
    let of_part = |part: &[u8]| {
        part.iter()
            .fold(0u16, |sum, &width| sum.wrapping_add(width.into()))
    };
    widths.chunks(256).map(of_part).map(u64::from).sum()
}

/// These bytes, which are known to be UTF-8.
pub(super) fn as_text(bytes: &[u8]) -> &str {
    simdutf8::basic::from_utf8(bytes).unwrap_or_default()
}

/// The offset of the first U+FFFE or U+FFFF in valid UTF-8.
pub(super) fn find_noncharacter(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0xEF, bytes).find(|&at| bytes[at + 1] == 0xBF && bytes[at + 2] >= 0xBE)
}

/// Whether ISO-8859-1 has a control code here, where windows-1252 has a printable character.
pub(super) fn is_c1(byte: u8) -> bool {
    matches!(byte, 0x80..0xA0)
}

/// ISO-8859-1, in recovery only up to a C1 control.
pub(super) fn latin1(mut bytes: &[u8], output: &mut Output, recover: bool) -> usize {
    if recover && let Some(control) = bytes.iter().position(|&byte| is_c1(byte)) {
        bytes = &bytes[..control];
    }
    let mut buffer = [0; 2 * STEP];
    for source in bytes[output.ascii(bytes)..].chunks(STEP) {
        let written = encoding_rs::mem::convert_latin1_to_utf8(source, &mut buffer);
        output.converted(as_text(&buffer[..written]), |_| 1);
    }
    bytes.len()
}

/// UTF-16, or any encoding of encoding_rs that has no shift states.
pub(super) fn stateless(encoding: &'static Encoding, bytes: &[u8], output: &mut Output) -> usize {
    let is_utf16 = !encoding.is_ascii_compatible();
    let mut buffer = [0; 3 * STEP];
    let mut used = if is_utf16 { 0 } else { output.ascii(bytes) };
    loop {
        let source = &bytes[used..bytes.len().min(used + STEP)];
        let (.., written) = encoding
            .new_decoder_without_bom_handling()
            .decode_to_utf8_without_replacement(source, &mut buffer, false);
        let text = as_text(&buffer[..find_noncharacter(&buffer[..written]).unwrap_or(written)]);
        used += if written == 0 {
            return used;
        } else if text.is_empty() {
            // Besides UTF-16, only GB18030 can spell a noncharacter.
            let width = if is_utf16 { 2 } else { 4 };
            output.char(ILLEGAL, width);
            width
        } else if is_utf16 {
            output.converted(text, |first| if first < 0xF0 { 2 } else { 4 })
        } else if encoding.is_single_byte() {
            output.converted(text, |_| 1)
        } else {
            let mut at = 0;
            output.converted(text, |first| {
                let width = match first {
                    ..0x80 => 1,
                    // Four codes of Big5 stand for a letter and a combining accent.
                    0xCC if encoding == BIG5 => 0,
                    _ => sequence_len(encoding, &source[at..]),
                };
                at += usize::from(width);
                width
            })
        };
    }
}

/// The length of the valid sequence beyond ASCII that these bytes start with. encoding_rs does not
/// tell where its characters came from.
#[inline]
fn sequence_len(encoding: &'static Encoding, bytes: &[u8]) -> u8 {
    match *bytes {
        [0x80, ..] => 1,
        [0xA1..0xE0, ..] if encoding == SHIFT_JIS => 1,
        [0x8F, ..] if encoding == EUC_JP => 3,
        [_, b'0'..=b'9', ..] if encoding == GBK || encoding == GB18030 => 4,
        _ => 2,
    }
}

/// The length of the first invalid sequence, unless the bytes hold none, or end before it is known.
pub(super) fn invalid_len(encoding: &'static Encoding, bytes: &[u8]) -> Option<usize> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut rest, mut buffer) = (bytes, [0; 256]);
    loop {
        match decoder.decode_to_utf8_without_replacement(rest, &mut buffer, false) {
            (DecoderResult::InputEmpty, ..) => return None,
            (DecoderResult::Malformed(len, _), ..) => return Some(len.into()),
            (DecoderResult::OutputFull, read, _) => rest = &rest[read..],
        }
    }
}

pub(super) fn utf32(bytes: &[u8], big_endian: bool, output: &mut Output) -> usize {
    let read = if big_endian {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    };
    let chars = bytes.as_chunks().0.iter().map_while(|&unit| {
        char::from_u32(read(unit)).map(|c| match c {
            '\u{FFFE}' | '\u{FFFF}' => ILLEGAL,
            c => c,
        })
    });
    output.converted(&chars.collect::<String>(), |_| 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_bytes_that_an_encoding_accepts_is_counted_as_two() {
        for encoding in [BIG5, EUC_JP, encoding_rs::EUC_KR, GB18030, SHIFT_JIS] {
            let pairs = (0x8000..=0xFFFF).map(u16::to_be_bytes);
            let decode = |pair: &[u8]| {
                let text = encoding.decode_without_bom_handling_and_without_replacement(pair);
                text.map(String::from)
            };
            for (pair, expected) in pairs.filter_map(|pair| Some((pair, decode(&pair)?))) {
                let (text, widths) = (&mut String::new(), &mut Vec::new());
                let used = stateless(encoding, &pair, &mut Output { text, widths });
                assert_eq!((used, &*text), (2, &expected), "{encoding:?} {pair:x?}");
            }
        }
    }
}
