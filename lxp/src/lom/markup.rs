//! Writes the pieces of XML so that they read back as they were given.

use std::ops::Range;

use perilune::Result;
use perilune_xml::{is_char, is_name};

/// The document so far.
#[derive(Default)]
pub struct Markup(pub Vec<u8>);

impl Markup {
    /// A small tree that shares its nodes can give text of any size, so running out of memory is an
    /// error here, and not the end of the process.
    fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.0
            .try_reserve(bytes)
            .map_err(|_| "not enough memory".into())
    }

    /// The end tag for the name that stands at this place.
    pub fn end_tag(&mut self, name: Range<usize>) -> Result<()> {
        self.raw(&["</"])?;
        self.reserve(name.len())?;
        self.0.extend_from_within(name);
        self.raw(&[">"])
    }

    /// Appends parts that need no escaping.
    pub fn raw(&mut self, parts: &[&str]) -> Result<()> {
        for part in parts {
            self.reserve(part.len())?;
            self.0.extend_from_slice(part.as_bytes());
        }
        Ok(())
    }

    /// A raw CR would be read as a line feed, and `]]>` must not appear.
    pub fn text(&mut self, text: &[u8]) -> Result<()> {
        self.escaped(text, |byte| match byte {
            b'&' => Some("&amp;"),
            b'<' => Some("&lt;"),
            b'>' => Some("&gt;"),
            b'\r' => Some("&#13;"),
            _ => None,
        })
    }

    /// ` prefix:local="value"`. Raw tabs and line ends would be read as spaces.
    pub fn attribute(&mut self, prefix: &str, local: &str, value: &[u8]) -> Result<()> {
        let colon = if prefix.is_empty() { "" } else { ":" };
        self.raw(&[" ", prefix, colon, local, "=\""])?;
        self.escaped(value, |byte| match byte {
            b'&' => Some("&amp;"),
            b'<' => Some("&lt;"),
            b'>' => Some("&gt;"),
            b'"' => Some("&quot;"),
            b'\t' => Some("&#9;"),
            b'\n' => Some("&#10;"),
            b'\r' => Some("&#13;"),
            _ => None,
        })?;
        self.raw(&["\""])
    }

    fn escaped(
        &mut self,
        text: &[u8],
        reference: impl Fn(u8) -> Option<&'static str>,
    ) -> Result<()> {
        let (text, mut written) = (checked(text)?, 0);
        for (at, byte) in text.bytes().enumerate() {
            if let Some(reference) = reference(byte) {
                self.raw(&[&text[written..at], reference])?;
                written = at + 1;
            }
        }
        self.raw(&[&text[written..]])
    }
}

/// The text, if XML can hold it.
pub fn checked(text: &[u8]) -> Result<&str> {
    let text = str::from_utf8(text)
        .map_err(|error| format!("invalid UTF-8 at byte {}", error.valid_up_to() + 1))?;
    match text.char_indices().find(|&(_, c)| !is_char(c)) {
        Some((at, c)) => {
            let code = u32::from(c);
            Err(format!(
                "XML cannot hold the character U+{code:04X}, at byte {}",
                at + 1
            )
            .into())
        }
        None => Ok(text),
    }
}

/// Whether this is a name without a colon, as namespaces demand of a prefix and of a local name.
pub fn is_simple_name(name: &str) -> bool {
    is_name(name) && !name.contains(':')
}

/// A script's string for a message: short, and with its control characters escaped.
pub fn shown(text: &[u8]) -> String {
    const MOST: usize = 100;
    let text = String::from_utf8_lossy(text);
    let mut start: String = text
        .chars()
        .take(MOST)
        .flat_map(char::escape_debug)
        .collect();
    if text.chars().nth(MOST).is_some() {
        start.push_str("...");
    }
    start
}
