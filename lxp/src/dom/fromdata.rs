//! `dom.fromdata`: a document from plain tables and strings.

use std::collections::{BTreeMap, HashMap, HashSet};

use perilune::{Error, Kind, Lua, Result, Table, Value, function};
use perilune_dom::Draft;

use super::content::{add_attribute, document};
use super::data::{ATTR, TEXT, orders};
use super::tree::{adopt, refused};
use crate::shared::markup::{checked, shown};

/// A document with a root of this name, from what `node:data` gives. Data that came from there keeps
/// its order, and other keys follow by name.
///
/// @param data lxp.dom.Data
/// @return lxp.dom.Node document
#[function]
pub fn fromdata<'l>(lua: Lua<'l>, name: &str, data: Value<'l>) -> Result<Value<'l>> {
    let handles = (lua.table()?, orders(lua)?);
    let mut reader = Reader::default();
    let made = document(name, |draft| {
        let outcome = reader.read(draft, data, handles);
        outcome.map_err(|error| error.context(format!("cannot write {}", reader.location())))
    })?;
    adopt(lua, made)
}

/// The values that are still to be read, by their depth in the stack of jobs; and [`orders`].
type Tables<'l> = (Table<'l>, Table<'l>);

/// A child: its name, and its place if it is in a list.
type Key = (String, Option<usize>);

enum Job {
    Open(Key),
    /// The end of an element, whose data has this address if it is a table.
    Close(Option<usize>),
}

#[derive(Default)]
struct Reader {
    jobs: Vec<Job>,
    /// The open elements, but for the root.
    path: Vec<Key>,
    open_tables: HashSet<usize>,
}

impl Reader {
    fn read<'l>(
        &mut self,
        draft: &mut Draft<'_>,
        data: Value<'l>,
        tables: Tables<'l>,
    ) -> Result<()> {
        self.open_tables.insert(data.address());
        self.fill(draft, data, tables)?;
        while let Some(job) = self.jobs.pop() {
            match job {
                Job::Open(key) => data
                    .lua()
                    .scope(tables, |_, tables| self.open(draft, key, tables))?,
                Job::Close(address) => {
                    address.map(|address| self.open_tables.remove(&address));
                    self.path.pop();
                    draft.close().map_err(refused)?;
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, draft: &mut Draft<'_>, key: Key, tables: Tables<'_>) -> Result<()> {
        let data: Value = tables.0.raw_get(self.jobs.len() + 1)?;
        let opened = draft.open(&key.0);
        self.path.push(key);
        opened.map_err(refused)?;
        let address = (data.kind() == Kind::Table).then(|| data.address());
        if address.is_some_and(|address| !self.open_tables.insert(address)) {
            return Err("the data contains itself".into());
        }
        self.jobs.push(Job::Close(address));
        self.fill(draft, data, tables)
    }

    /// Gives the open element its attributes and text, and queues its children.
    fn fill<'l>(
        &mut self,
        draft: &mut Draft<'_>,
        data: Value<'l>,
        tables: Tables<'l>,
    ) -> Result<()> {
        if data.kind() != Kind::Table {
            return draft.text(checked(text_of(data)?)?).map_err(refused);
        }
        let table: Table = data.to()?;
        if let Some(attributes) = table.field::<Option<Table>>(ATTR)? {
            for (name, _) in keys(attributes, tables.1, false)? {
                data.lua().scope(attributes, |_, attributes| {
                    let place = |error: Error| {
                        error.context(format!("attribute '{}'", shown(name.as_bytes())))
                    };
                    let value = text_of(attributes.raw_get(&*name)?).map_err(place)?;
                    add_attribute(draft, name.as_bytes(), value)
                })?;
            }
        }
        let children = keys(table, tables.1, true)?;
        if let Some(text) = table.raw_get::<Option<Value>>(TEXT)? {
            let text = checked(text_of(text)?)?;
            if !text.is_empty() && !children.is_empty() {
                return Err("'_text' beside children would be mixed content".into());
            }
            draft.text(text).map_err(refused)?;
        }
        for (name, place) in children.into_iter().rev() {
            data.lua().scope((table, tables.0), |_, (table, waiting)| {
                let mut child: Value = table.raw_get(&*name)?;
                if let Some(place) = place {
                    child = child.to::<Table>()?.raw_get(place)?;
                }
                waiting.raw_set(self.jobs.len() + 1, child)
            })?;
            self.jobs.push(Job::Open((name, place)));
        }
        Ok(())
    }

    /// The open element's data, as in `data.dish[2]`.
    fn location(&self) -> String {
        const MOST: usize = 12;
        let mut location = String::from(if self.path.len() > MOST {
            "data.."
        } else {
            "data"
        });
        for (name, place) in &self.path[self.path.len().saturating_sub(MOST)..] {
            location.push_str(&format!(".{}", shown(name.as_bytes())));
            location.extend(place.map(|place| format!("[{place}]")));
        }
        location
    }
}

fn text_of(value: Value<'_>) -> Result<&[u8]> {
    match value.kind() {
        Kind::Boolean => Ok(if value.is_truthy() { b"true" } else { b"false" }),
        Kind::String | Kind::Number => value.to(),
        _ => Err(Error::expected("string, number or boolean", value)),
    }
}

/// How many items a table has if it is a list. An empty table is an empty list.
fn list_len(value: Value<'_>) -> Result<Option<usize>> {
    if value.kind() != Kind::Table {
        return Ok(None);
    }
    let (table, mut count, mut last) = (value.to::<Table>()?, 0, 0);
    let mut has_names = false;
    table.for_each((), |(), key, _| {
        match key
            .as_integer()
            .filter(|&place| key.kind() == Kind::Number && place > 0)
        {
            Some(place) => (count, last) = (count + 1, last.max(place)),
            None => has_names = true,
        }
        Ok(())
    })?;
    match (has_names, count) {
        (true, 0) => Ok(None),
        (false, _) if last == count => Ok(Some(count as usize)),
        (false, _) => Err("the list has a gap".into()),
        (true, _) => Err("a table cannot have both names and a list".into()),
    }
}

/// A table's attributes or children, in the order in which they are written.
fn keys<'l>(table: Table<'l>, orders: Table<'l>, are_children: bool) -> Result<Vec<Key>> {
    // For each name, the places in its list that are still due.
    let mut due = BTreeMap::new();
    table.for_each((), |(), key, value| {
        if key.kind() != Kind::String {
            return Err(Error::expected("name", key).context("a key"));
        }
        let name: String = key.to()?;
        if !are_children {
            due.insert(name, (false, 1..2));
        } else if name != ATTR && name != TEXT {
            let place = |error: Error| error.context(format!("field '{}'", shown(name.as_bytes())));
            let len = list_len(value).map_err(place)?;
            due.insert(name, (len.is_some(), 1..len.unwrap_or(1) + 1));
        }
        Ok(())
    })?;
    let order: Option<&str> = orders.raw_get(table)?;
    let order: Vec<&str> = order.unwrap_or_default().split_terminator(' ').collect();
    let last: HashMap<&str, usize> = order.iter().copied().zip(0..).collect();
    let mut keys = Vec::new();
    for (index, &name) in order.iter().enumerate() {
        // Items that a list has gained follow its last old one.
        let count = if last[name] == index { usize::MAX } else { 1 };
        if let Some((is_list, places)) = due.get_mut(name) {
            keys.extend(
                places
                    .take(count)
                    .map(|place| (name.into(), is_list.then_some(place))),
            );
        }
    }
    for (name, (is_list, places)) in due {
        keys.extend(places.map(|place| (name.clone(), is_list.then_some(place))));
    }
    Ok(keys)
}
