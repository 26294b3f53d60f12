//! The `opts` of every function that reads a source.

use perilune::{Error, FromLua, Kind, Result, Table, Value};
use perilune_xml::Parser;

use crate::shared::guard::Guard;
use crate::shared::limits::LimitChanges;
use crate::shared::rules::Rules;
use crate::shared::separator::Separator;

/// How to read a document. As an argument it refuses unknown keys.
#[derive(Default)]
pub struct Options {
    pub separator: Option<char>,
    /// Unless it is given, this is off.
    pub recover: Option<bool>,
    encoding: Option<String>,
    limits: Option<LimitChanges>,
    threat: Option<Rules>,
}

impl Options {
    const KEYS: [&str; 5] = ["separator", "recover", "encoding", "limits", "threat"];

    /// Reads the keys that it knows. `namespaces` says that they will be on even with no separator.
    pub fn read(table: Table<'_>, namespaces: bool) -> Result<Options> {
        let Separator(separator) = table.field("separator")?;
        let threat: Value = table.field("threat")?;
        let rules = || {
            let limits = threat
                .to()
                .map_err(|e: Error| e.context("field 'threat'"))?;
            Rules::read(limits, namespaces || separator.is_some())
        };
        Ok(Options {
            separator,
            recover: table.field("recover")?,
            encoding: table.field("encoding")?,
            limits: table.field("limits")?,
            threat: threat.is_truthy().then(rules).transpose()?,
        })
    }

    /// Sets up a new parser, and gives the guard that must see its events, if one was asked for.
    pub fn apply(&self, parser: &mut Parser) -> Option<Guard> {
        parser.set_separator(self.separator);
        parser.set_recover(self.recover == Some(true));
        if let Some(label) = &self.encoding {
            parser.set_encoding(label);
        }
        if let Some(changes) = &self.limits {
            changes.apply(parser.limits_mut());
        }
        self.threat.map(Guard::new)
    }
}

impl<'l> FromLua<'l> for Options {
    const LUA_TYPE: &'static str = "lxp.Options";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        table.deny_unknown(&Self::KEYS)?;
        Options::read(table, false)
    }
}

/// [`Options`] as LuaExpat takes them: unknown keys, `false` and a string mean nothing.
#[derive(Default)]
pub struct LenientOptions(pub Options);

impl<'l> FromLua<'l> for LenientOptions {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        if !value.is_truthy() || value.kind() == Kind::String {
            return Ok(Self::default());
        }
        Options::read(value.to()?, false).map(LenientOptions)
    }
}
