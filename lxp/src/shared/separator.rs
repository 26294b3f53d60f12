//! Reads the separator that joins a namespace and a name.

use perilune::{Error, FromLua, Result, Slot, Value};

/// The first character of a string. Nil, an empty string and NUL leave namespaces off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Separator(pub Option<char>);

impl<'l> FromLua<'l> for Separator {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let bytes: Option<&[u8]> = value.to()?;
        let Some(start) = bytes.and_then(|bytes| bytes.utf8_chunks().next()) else {
            return Ok(Separator(None));
        };
        match start.valid().chars().next() {
            Some(first) => Ok(Separator(Some(first).filter(|&first| first != '\0'))),
            None => Err(Error::conversion(
                "a separator is a UTF-8 character, such as '|' or '\\1'",
            )),
        }
    }

    fn from_missing(_: perilune::Lua<'l>) -> Result<Self> {
        Ok(Separator(None))
    }
}
