//! The rules of writing XML that every writer shares: what is refused, what is escaped, and where
//! lines may break.

use crate::{is_char, is_name};

/// The declaration of what is written, with the line end after it.
pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Indentation stops growing at this depth, or the text would grow with the square of the depth.
pub const DEEPEST_INDENT: usize = 100;

/// The namespace of the prefix `xml`, which no other may stand for.
pub const XML_URI: &str = "http://www.w3.org/XML/1998/namespace";

/// The namespace of declarations, which no prefix may stand for.
pub const XMLNS_URI: &str = "http://www.w3.org/2000/xmlns/";

/// Whether this is a name without a colon, as namespaces demand of a prefix and of a local name.
pub fn is_simple_name(name: &str) -> bool {
    is_name(name) && !name.contains(':')
}

/// Whether XML can hold this text.
///
/// # Errors
///
/// A message with the first character that it cannot, and its place.
#[inline]
pub fn check_characters(text: &str) -> Result<(), String> {
    match text.char_indices().find(|&(_, c)| !is_char(c)) {
        Some((at, c)) => Err(format!(
            "XML cannot hold the character U+{:04X}, at byte {}",
            u32::from(c),
            at + 1
        )),
        None => Ok(()),
    }
}

/// A user's string for a message: short, and with its control characters escaped.
pub fn shown(text: &str) -> String {
    const MOST: usize = 100;
    let start = text.chars().take(MOST).flat_map(char::escape_debug);
    let rest = text.chars().nth(MOST).map_or("", |_| "...");
    start.chain(rest.chars()).collect()
}

/// Where a string is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Within {
    /// Between tags. A raw CR would be read as a line feed, and `]]>` must not appear.
    Text,
    /// In `"`. Raw tabs and line ends would be read as spaces.
    Quotes,
    /// In `'`.
    Apostrophes,
}

impl Within {
    #[inline(always)]
    const fn reference(self, byte: u8) -> Option<&'static str> {
        match (byte, self) {
            (b'&', _) => Some("&amp;"),
            (b'<', _) => Some("&lt;"),
            (b'>', _) => Some("&gt;"),
            (b'\r', _) => Some("&#13;"),
            (_, Within::Text) => None,
            (b'\t', _) => Some("&#9;"),
            (b'\n', _) => Some("&#10;"),
            (b'"', Within::Quotes) => Some("&quot;"),
            (b'\'', Within::Apostrophes) => Some("&apos;"),
            _ => None,
        }
    }

    /// Whether one of the block's first `len` bytes must be escaped. It has no branch, so that it
    /// compiles to vector instructions.
    #[inline(always)]
    pub fn escapes_any_of(self, block: &[u8; 16], len: usize) -> bool {
        let quote = if self == Within::Quotes { b'"' } else { b'\'' };
        let is_escaped = |byte: u8| {
            let in_value = (byte == b'\t') | (byte == b'\n') | (byte == quote);
            (byte == b'&')
                | (byte | 2 == b'>')
                | (byte == b'\r')
                | (in_value & (self != Within::Text))
        };
        let len = len.min(16) as i8;
        (0..16).fold(false, |any, at| {
            any | (is_escaped(block[at]) & ((at as i8) < len))
        })
    }

    /// Gives `put` the parts that read back as `text`, which holds only characters of XML.
    ///
    /// ```
    /// let mut written = Vec::new();
    /// perilune_xml::write::Within::Text.escape(b"1 < 2", |part| written.extend_from_slice(part));
    /// assert_eq!(written, b"1 &lt; 2");
    /// ```
    #[inline(always)]
    pub fn escape(self, text: &[u8], mut put: impl FnMut(&[u8])) {
        let mut written = 0;
        for (number, block) in text.chunks(16).enumerate() {
            if block
                .try_into()
                .is_ok_and(|block| !self.escapes_any_of(block, 16))
            {
                continue;
            }
            for (at, &byte) in (16 * number..).zip(block) {
                if let Some(reference) = self.reference(byte) {
                    put(&text[written..at]);
                    put(reference.as_bytes());
                    written = at + 1;
                }
            }
        }
        put(&text[written..]);
    }
}

/// Whether indentation may replace this text: it is white space with a line end in it. A bare space
/// between two elements may well part two words.
pub fn is_layout(text: &[u8]) -> bool {
    text.is_empty()
        || text.contains(&b'\n') && text.iter().all(|&byte| crate::chars::is_space(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_is_skipped_only_if_no_byte_has_a_reference() {
        for within in [Within::Text, Within::Quotes, Within::Apostrophes] {
            for byte in 0..=255 {
                let mut block = [b'a'; 16];
                block[usize::from(byte % 16)] = byte;
                assert_eq!(
                    within.escapes_any_of(&block, 16),
                    within.reference(byte).is_some()
                );
            }
        }
    }
}
