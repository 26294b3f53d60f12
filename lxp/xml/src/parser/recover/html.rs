//! HTML's named entities.
//!
//! The table of the `entities` crate has two pointers for each, which with their relocations take
//! 210 KB of a library. So it is read at compile time only, and packed into one string.

use std::collections::HashMap;
use std::sync::LazyLock;

/// What HTML means by the entity of this name.
///
/// ```
/// assert_eq!(perilune_xml::html_entity("eacute"), Some("é"));
/// ```
pub fn html_entity(name: &str) -> Option<&'static str> {
    static BY_NAME: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        let entries = PACKED.split('\0');
        entries.filter_map(|entry| entry.split_once(';')).collect()
    });
    BY_NAME.get(name).copied()
}

/// For each entity its name, a `;`, its characters and a NUL.
const PACKED: &str = {
    static BYTES: [u8; pack(&mut [])] = {
        let mut bytes = [0; _];
        pack(&mut bytes);
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => panic!("the entities are UTF-8"),
    }
};

/// Returns the length of [`PACKED`], and writes it unless `out` is empty.
const fn pack(out: &mut [u8]) -> usize {
    let (mut rest, mut len) = (entities::ENTITIES.as_slice(), 0);
    while let [entity, after @ ..] = rest {
        rest = after;
        // Some are listed a second time, without the `;`.
        if let [b'&', name @ ..] = entity.entity.as_bytes()
            && let [.., b';'] = name
        {
            len = put(out, len, name);
            len = put(out, len, entity.characters.as_bytes()) + 1;
        }
    }
    len
}

const fn put(out: &mut [u8], at: usize, bytes: &[u8]) -> usize {
    if let Some((_, free)) = out.split_at_mut_checked(at)
        && let Some((place, _)) = free.split_at_mut_checked(bytes.len())
    {
        place.copy_from_slice(bytes);
    }
    at + bytes.len()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_entity_is_found_by_its_name_alone() {
        for entity in &entities::ENTITIES {
            let name = entity.entity[1..].trim_end_matches(';');
            assert_eq!(super::html_entity(name), Some(entity.characters), "{name}");
        }
        for name in ["", "amp;", "&amp", "Amp"] {
            assert_eq!(super::html_entity(name), None, "{name}");
        }
    }
}
