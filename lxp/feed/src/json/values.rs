//! JSON's values by the type that is expected of them. Each keeps its place, for a warning.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserializer;
use serde_json::value::RawValue;

use crate::model::MOST_WARNINGS;

pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Reads the values of one text.
pub(super) struct Values<'a> {
    text: &'a str,
    /// Each message with its offset.
    pub warnings: RefCell<Vec<(usize, String)>>,
}

impl<'a> Values<'a> {
    pub fn new(text: &'a str) -> Values<'a> {
        let warnings = RefCell::default();
        Values { text, warnings }
    }

    pub fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.text.as_ptr().addr()
    }

    pub fn warn(&self, offset: usize, message: fmt::Arguments) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < MOST_WARNINGS {
            warnings.push((offset, message.to_string()));
        }
    }

    /// Warns of a value of the wrong type. A null is only a missing value.
    fn refuse<T>(&self, value: &RawValue, name: &str, expected: &str) -> Option<T> {
        if value.get() != "null" {
            let message = format_args!("\"{name}\" is not {expected}, and was left out");
            self.warn(self.offset(value), message);
        }
        None
    }

    /// A string, less what XML could not hold, or a number as it is written.
    pub fn string(&self, value: &RawValue, name: &str) -> Option<String> {
        let raw = value.get();
        if raw.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
            // The specification expects numbers for identifiers.
            if name != "id" {
                let message = format_args!("\"{name}\" is a number, and was read as a string");
                self.warn(self.offset(value), message);
            }
            return Some(raw.to_owned());
        }
        let text = raw.starts_with('"').then(|| {
            let mut deserializer = serde_json::Deserializer::from_str(raw);
            deserializer.deserialize_bytes(Text).ok()
        });
        text.flatten()
            .or_else(|| self.refuse(value, name, "a string"))
    }

    /// A number that is not negative, as it is written, in quotes or not.
    pub fn number(&self, object: &Object, name: &str) -> Option<String> {
        let value = object.get(name)?;
        let digits = value.get().trim_matches('"');
        match digits.starts_with(|c: char| c.is_ascii_digit()) && digits.parse::<f64>().is_ok() {
            true => Some(digits.to_owned()),
            false => self.refuse(value, name, "a number"),
        }
    }

    pub fn object(&self, value: &'a RawValue, name: &str) -> Option<Object<'a>> {
        let object = serde_json::from_str(value.get()).ok();
        object.or_else(|| self.refuse(value, name, "an object"))
    }

    /// The items of a list. A lone string or object is taken for a list of one.
    pub fn list(&self, object: &Object<'a>, name: &str) -> Vec<&'a RawValue> {
        let Some(&value) = object.get(name) else {
            return Vec::new();
        };
        if value.get().starts_with(['"', '{']) {
            let message = format_args!("\"{name}\" is not a list, and was read as one item");
            self.warn(self.offset(value), message);
            return vec![value];
        }
        let list = serde_json::from_str(value.get()).ok();
        list.or_else(|| self.refuse(value, name, "a list"))
            .unwrap_or_default()
    }
}

/// Takes a string as bytes, since a program that cuts text short may leave half a surrogate pair.
struct Text;

impl serde::de::Visitor<'_> for Text {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
        let mut text: String = bytes.utf8_chunks().map(|chunk| chunk.valid()).collect();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.chars().all(perilune_xml::is_char) {
            text.retain(perilune_xml::is_char);
        }
        Ok(text)
    }
}
