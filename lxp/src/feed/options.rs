//! The `opts` of `feed.parse` and `feed.subscriptions`.

use perilune::{Error, FromLua, Result, Str, Table, Value};

use crate::shared::options::Options;

/// What both take.
#[derive(Default)]
pub struct ListOptions {
    pub reading: Options,
    pub url: Option<String>,
}

impl ListOptions {
    const KEYS: [&str; 5] = ["url", "recover", "encoding", "limits", "threat"];

    fn read(table: Table<'_>) -> Result<ListOptions> {
        let url: Option<Str> = table.field("url")?;
        Ok(ListOptions {
            reading: Options::read(table, true)?,
            url: url.map(|url| String::from_utf8_lossy(url.as_bytes()).into_owned()),
        })
    }
}

impl<'l> FromLua<'l> for ListOptions {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        table.deny_unknown(&Self::KEYS)?;
        ListOptions::read(table)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, FromLua)]
pub enum Base {
    Feed,
    Entry,
}

#[derive(Default)]
pub struct FeedOptions {
    pub common: ListOptions,
    pub base: Option<Base>,
    pub sanitize: bool,
    #[cfg(feature = "dom")]
    pub nodes: bool,
}

impl<'l> FromLua<'l> for FeedOptions {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        table.deny_unknown(&[&ListOptions::KEYS[..], &["base", "sanitize", "nodes"]].concat())?;
        let flag = |name| Ok::<_, Error>(table.field::<Option<bool>>(name)? == Some(true));
        if flag("nodes")? && !cfg!(feature = "dom") {
            return Err(Error::conversion(
                "'nodes' needs lxp.dom, which this build lacks",
            ));
        }
        Ok(FeedOptions {
            common: ListOptions::read(table)?,
            base: table.field("base")?,
            sanitize: flag("sanitize")?,
            #[cfg(feature = "dom")]
            nodes: flag("nodes")?,
        })
    }
}
