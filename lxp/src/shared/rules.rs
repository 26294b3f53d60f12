//! The limits of a `threat` table.

use perilune::{Error, Kind, Result, Table, Value};

const KIB: i64 = 1 << 10;
const MIB: i64 = 1 << 20;

macro_rules! rules {
    ($($field:ident: $key:literal = $default:expr,)*) => {
        /// Each number is the largest count or size in bytes that passes.
        #[derive(Clone, Copy, Debug)]
        pub struct Rules {
            pub(super) namespaces: bool,
            pub(super) allow_dtd: bool,
            $(pub(super) $field: i64,)*
        }

        const DEFAULTS: &[(&str, i64)] = &[$(($key, $default),)*];

        impl Rules {
            /// Reads a table. What it leaves out gets its default.
            pub fn read(table: Table<'_>, namespaces: bool) -> Result<Rules> {
                table.value().lua().scope(table, |_, table| {
                    Ok(Rules {
                        namespaces,
                        allow_dtd: table.get::<Option<bool>>("allowDTD")?.unwrap_or(true),
                        $($field: limit(table, $key, namespaces)?.unwrap_or($default),)*
                    })
                })
            }
        }
    };
}

rules! {
    depth: "depth" = 50,
    max_children: "maxChildren" = 100,
    max_attributes: "maxAttributes" = 100,
    max_namespaces: "maxNamespaces" = 20,
    document: "document" = 10 * MIB,
    buffer: "buffer" = MIB,
    attribute: "attribute" = MIB,
    text: "text" = MIB,
    comment: "comment" = KIB,
    local_name: "localName" = KIB,
    prefix: "prefix" = KIB,
    namespace_uri: "namespaceUri" = KIB,
    pi_target: "PITarget" = KIB,
    pi_data: "PIData" = KIB,
    entity_name: "entityName" = KIB,
    entity: "entity" = KIB,
    entity_property: "entityProperty" = KIB,
}

impl Rules {
    /// The rules of the same parser, as the table is now. Another parser may have filled in the
    /// limits on namespaces meanwhile, so those are no error.
    pub fn reread(self, table: Table<'_>) -> Result<Rules> {
        Ok(Rules {
            namespaces: self.namespaces,
            ..Rules::read(table, true)?
        })
    }
}

fn needs_namespaces(key: &str) -> bool {
    matches!(key, "maxNamespaces" | "prefix" | "namespaceUri")
}

fn limit(table: Table<'_>, key: &str, namespaces: bool) -> Result<Option<i64>> {
    let value: Value = table.get(key)?;
    match value.kind() {
        Kind::Nil => Ok(None),
        Kind::Boolean if !value.is_truthy() => Ok(Some(i64::MAX)),
        _ if needs_namespaces(key) && !namespaces => Err(Error::new(
            "expected separator to be set when checking maxNamespaces, prefix, and/or namespaceUri",
        )),
        Kind::Number => Ok(Some(value.to::<f64>()?.floor() as i64)),
        _ => {
            Err(Error::expected("number or false", value).context(format!("threat limit '{key}'")))
        }
    }
}

/// Writes the defaults into a table, where scripts expect to find the limits in force.
pub fn fill_in(table: Table<'_>, namespaces: bool) -> Result<()> {
    table.value().lua().scope(table, |_, table| {
        for &(key, default) in DEFAULTS {
            if (namespaces || !needs_namespaces(key)) && table.get::<Value>(key)?.is_nil() {
                table.set(key, default)?;
            }
        }
        if table.get::<Value>("allowDTD")?.is_nil() {
            table.set("allowDTD", true)?;
        }
        Ok(())
    })
}
