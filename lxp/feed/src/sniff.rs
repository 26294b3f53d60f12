//! Tells from its first bytes that input is something other than XML.

use crate::Error;

const LENGTH: usize = 16;

/// The first bytes of the input, less white space, zeros and a byte-order mark, so that text looks
/// the same in UTF-8, UTF-16 and UTF-32.
#[derive(Debug, Default)]
pub(crate) struct Head(Vec<u8>);

impl Head {
    pub fn add(&mut self, chunk: &[u8]) {
        for &byte in chunk {
            if self.is_full() {
                break;
            }
            let is_mark = self.0.is_empty() && matches!(byte, 0xEF | 0xBB | 0xBF | 0xFE | 0xFF);
            if !(is_mark || byte == 0 || byte.is_ascii_whitespace()) {
                self.0.push(byte);
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.len() == LENGTH
    }

    pub fn is_json_object(&self) -> bool {
        self.0.starts_with(b"{\"")
    }

    /// Refuses a format that might hold a feed's tags without being a feed. Recovery would skip to
    /// those tags, and read nonsense.
    pub fn check(&self) -> Result<(), Error> {
        Err(match self.0[..] {
            [0x1F, 0x8B, ..] => Error::Compressed("gzip"),
            [0x78, 0x01 | 0x9C | 0xDA, ..] => Error::Compressed("zlib"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Error::Compressed("zstd"),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Error::Compressed("xz"),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Error::Compressed("bzip2"),
            [b'P', b'K', 3, 4, ..] => Error::Compressed("zip"),
            [b'%', b'P', b'D', b'F', ..] => Error::OtherFile("a PDF document"),
            [0x89, b'P', b'N', b'G', ..] => Error::OtherFile("a PNG image"),
            [0xD8, 0xFF, ..] => Error::OtherFile("a JPEG image"),
            [b'G', b'I', b'F', b'8', ..] => Error::OtherFile("a GIF image"),
            [b'I', b'D', b'3', 2..=4, ..] => Error::OtherFile("MP3 audio"),
            [b'{', b'"' | b'}', ..] | [b'[', b'{' | b'"' | b']', ..] => Error::Json,
            [b'"', b'<', ..] => Error::OtherFile("a quoted string, such as JSON; unquote it first"),
            _ => return Ok(()),
        })
    }

    /// What the input is, given that the parser found no root element in it.
    pub fn explain(&self) -> Option<Error> {
        let head = self.0.to_ascii_lowercase();
        match head[..] {
            [] => Some(Error::Empty),
            [b'[', ref rest @ ..] if rest.iter().all(|byte| b"0123456789.,-[]".contains(byte)) => {
                Some(Error::Json)
            }
            _ if head.starts_with(b"<!doctypehtml") || head.starts_with(b"<html") => {
                Some(Error::Html)
            }
            _ if head.starts_with(b"&lt;") => {
                Some(Error::OtherFile("XML that was escaped; unescape it first"))
            }
            _ => None,
        }
    }
}
