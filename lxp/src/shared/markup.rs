//! Writes the pieces of XML so that they read back as they were given.

use std::ops::Range;

use perilune::{Error, FromLua, Kind, Result, Slot, Value};
use perilune_xml::write::{self, Within};

const NO_MEMORY: &str = "not enough memory";

/// What each level is indented by, if lines are broken at all.
#[derive(Default)]
pub struct Indent(pub Option<String>);

impl<'l> FromLua<'l> for Indent {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        match (value.kind(), value.as_bytes()) {
            (Kind::Boolean, _) => Ok(Indent(value.is_truthy().then(|| "  ".into()))),
            (Kind::Number, _) => Ok(Indent(Some(" ".repeat(value.to::<u8>()?.into())))),
            (_, Some(unit)) if unit.iter().all(|byte| b" \t".contains(byte)) => {
                value.to().map(Indent)
            }
            _ => Err(Error::conversion(
                "true, a number of spaces, or a string of spaces and tabs expected",
            )),
        }
    }
}

/// The document so far.
#[derive(Default)]
pub struct Markup(pub Vec<u8>);

impl Markup {
    /// A small tree that shares its nodes can give text of any size, so running out of memory is an
    /// error here, and not the end of the process.
    fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.0.try_reserve(bytes).map_err(|_| NO_MEMORY.into())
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

    pub fn text(&mut self, text: &[u8]) -> Result<()> {
        self.escaped(text, Within::Text)
    }

    /// ` prefix:local="value"`.
    pub fn attribute(&mut self, prefix: &str, local: &str, value: &[u8]) -> Result<()> {
        let colon = if prefix.is_empty() { "" } else { ":" };
        self.raw(&[" ", prefix, colon, local, "=\""])?;
        self.escaped(value, Within::Quotes)?;
        self.raw(&["\""])
    }

    fn escaped(&mut self, text: &[u8], within: Within) -> Result<()> {
        let mut has_room = true;
        within.escape(checked(text)?.as_bytes(), |part| {
            has_room &= self.0.try_reserve(part.len()).is_ok();
            if has_room {
                self.0.extend_from_slice(part);
            }
        });
        has_room.then_some(()).ok_or_else(|| NO_MEMORY.into())
    }
}

/// The text, if XML can hold it.
pub fn checked(text: &[u8]) -> Result<&str> {
    let text = str::from_utf8(text)
        .map_err(|error| format!("invalid UTF-8 at byte {}", error.valid_up_to() + 1))?;
    write::check_characters(text)?;
    Ok(text)
}

/// [`write::shown`], for a script's string, which may not be UTF-8.
pub fn shown(text: &[u8]) -> String {
    write::shown(&String::from_utf8_lossy(text))
}
