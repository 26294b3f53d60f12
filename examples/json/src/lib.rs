//! JSON for Lua. Any other format that has a serde crate takes the same few lines.

#![forbid(unsafe_code)]

/// Reads and writes JSON, and keeps its nulls and empty arrays.
#[perilune::module]
pub mod json {
    use perilune::data::{ArrayMark, Null};
    use perilune::{Bytes, Error, Lua, Result, Value};

    /// JSON's null. It is the same value as `cjson.null`.
    #[constant(name = "null")]
    const NULL: Null = Null;

    /// The metatable of arrays: `setmetatable({}, json.array_mt)` is `[]`.
    #[constant(name = "array_mt")]
    const ARRAY: ArrayMark = ArrayMark;

    /// The value that `text` spells.
    #[function]
    fn decode<'l>(lua: Lua<'l>, text: &str) -> Result<Value<'l>> {
        let mut reader = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
        let value = lua.deserialize(&mut reader)?;
        reader.end().map_err(Error::wrap)?;
        Ok(value)
    }

    /// `value` as JSON. NaN and the infinities, which JSON lacks, become null.
    #[function]
    fn encode(value: Value<'_>) -> Result<Bytes, serde_json::Error> {
        serde_json::to_vec(&value).map(Bytes)
    }
}
