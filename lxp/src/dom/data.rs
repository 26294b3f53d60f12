//! `node:data`: an element as plain tables and strings.

use std::collections::{HashMap, HashSet, VecDeque};

use perilune::{Error, FromLua, Kind, Lua, Map, Result, Table, Value, methods, userdata};
use perilune_dom::{Document, Kind as NodeKind, Node};

use super::tree::{At, weak_table};
use crate::shared::markup::shown;

pub const ATTR: &str = "_attr";
pub const TEXT: &str = "_text";

/// How to make plain data.
///
/// @class lxp.dom.DataOptions
#[derive(Default, FromLua)]
#[lua(deny_unknown)]
pub struct DataOptions {
    /// The names that make a list even where they stand once, or `true` for all.
    ///
    /// @type string[]|boolean
    #[lua(default)]
    lists: Lists,
}

#[derive(Default)]
struct Lists {
    all: bool,
    names: HashSet<String>,
}

impl<'l> FromLua<'l> for Lists {
    const SLOT: perilune::Slot<Self> = perilune::Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let (all, names) = match value.kind() {
            Kind::Boolean => (value.is_truthy(), Vec::new()),
            _ => (false, value.to::<Vec<String>>()?),
        };
        let names = names.into_iter().collect();
        Ok(Lists { all, names })
    }
}

#[userdata(name = "lxp.dom.Orders", user_values(table: Option<Table<'l>>))]
#[derive(Default)]
struct Orders;

#[methods]
impl Orders {}

/// For each table that `data` made, its names in their first order, each followed by a space. They
/// are kept apart, and weakly, so that the data stays plain.
pub fn orders(lua: Lua<'_>) -> Result<Table<'_>> {
    let holder = lua.shared::<Orders>()?;
    if let Some(table) = holder.table()? {
        return Ok(table);
    }
    let table = weak_table(lua, "k")?;
    holder.set_table(Some(table))?;
    Ok(table)
}

pub fn data<'l>(at: At<'l>, options: &DataOptions) -> Result<Value<'l>> {
    let (lua, document) = (at.lua(), &at.read()?.document);
    let top = match document.kind(at.node) {
        NodeKind::Document => document.root(),
        NodeKind::Element => at.node,
        kind => return Err(format!("{} nodes have no data; use text()", kind.name()).into()),
    };
    let mut maker = Maker {
        document,
        lists: &options.lists,
        top,
        due: VecDeque::new(),
        made: 0,
    };
    let handles @ (tables, _) = (lua.table()?, orders(lua)?);
    let data = maker.value(top, tables)?;
    while let Some((element, number)) = maker.due.pop_front() {
        lua.scope(handles, |_, (tables, orders)| {
            maker.fill(element, tables.raw_get(number)?, (tables, orders))
        })?;
    }
    Ok(data)
}

/// Makes each table empty and fills it later, so that no depth needs recursion.
struct Maker<'a> {
    document: &'a Document,
    lists: &'a Lists,
    top: Node,
    /// The elements whose tables are still empty, each with its table's number.
    due: VecDeque<(Node, usize)>,
    made: usize,
}

impl<'a> Maker<'a> {
    fn elements(&self, parent: Node) -> impl Iterator<Item = Node> + use<'a> {
        let document = self.document;
        document
            .children(parent)
            .filter(|&child| document.kind(child) == NodeKind::Element)
    }

    fn value<'l>(&mut self, element: Node, tables: Table<'l>) -> Result<Value<'l>> {
        let lua = tables.value().lua();
        if self.document.tag_items(element).next().is_none()
            && self.elements(element).next().is_none()
        {
            return lua.make(&*self.document.text(element));
        }
        let table = lua.table()?;
        self.made += 1;
        tables.raw_set(self.made, table)?;
        self.due.push_back((element, self.made));
        Ok(table.value())
    }

    fn fill<'l>(
        &mut self,
        element: Node,
        table: Table<'l>,
        (tables, orders): (Table<'l>, Table<'l>),
    ) -> Result<()> {
        let (document, lua) = (self.document, table.value().lua());
        self.add_attributes(element, table, orders)?;
        let (mut counts, mut order) = (HashMap::<&str, usize>::new(), String::new());
        for child in self.elements(element) {
            let name = document.name(child);
            if name == ATTR || name == TEXT {
                return Err(self.misfit(child, "has a name that plain data keeps for itself"));
            }
            *counts.entry(name).or_default() += 1;
            order.extend([name, " "]);
        }
        if counts.is_empty() {
            let text = document.text(element);
            return table.raw_set(TEXT, Some(&*text).filter(|text| !text.is_empty()));
        }
        let is_words = |child| {
            let is_space = |c| matches!(c, ' ' | '\t' | '\n' | '\r');
            document.kind(child) == NodeKind::Text && !document.text(child).chars().all(is_space)
        };
        if document.children(element).any(is_words) {
            return Err(self.misfit(element, "has mixed content, which plain data cannot hold"));
        }
        orders.raw_set(table, &*order)?;
        for child in self.elements(element) {
            let name = document.name(child);
            let is_listed = counts[name] > 1 || self.lists.all || self.lists.names.contains(name);
            lua.scope((table, tables), |_, (table, tables)| {
                let value = self.value(child, tables)?;
                match is_listed
                    .then(|| table.raw_get::<Option<Table>>(name))
                    .transpose()?
                {
                    None => table.raw_set(name, value),
                    Some(None) => table.raw_set(name, [value]),
                    Some(Some(list)) => list.raw_set(list.raw_len() + 1, value),
                }
            })?;
        }
        Ok(())
    }

    /// Namespace declarations are among them, so that the data can be written back.
    fn add_attributes<'l>(&self, element: Node, table: Table<'l>, orders: Table<'l>) -> Result<()> {
        let mut inherited = match element == self.top {
            true => self.document.inherited_declarations(element),
            false => Vec::new(),
        };
        inherited.retain(|(name, _)| name != "xmlns");
        let mut items: Vec<_> = inherited
            .iter()
            .map(|(name, uri)| (&**name, *uri))
            .collect();
        items.extend(self.document.tag_items(element));
        if items.is_empty() {
            return Ok(());
        }
        let attributes: Table = table.value().lua().make(Map(items.iter().copied()))?;
        let order: String = items.iter().flat_map(|&(name, _)| [name, " "]).collect();
        orders.raw_set(attributes, &*order)?;
        table.raw_set(ATTR, attributes)
    }

    fn misfit(&self, element: Node, why: &str) -> Error {
        const MOST: usize = 12;
        let document = self.document;
        let lineage = std::iter::successors(Some(element), |&node| document.parent(node));
        let mut path = String::new();
        for (level, node) in lineage.filter(|&node| node != Document::TOP).enumerate() {
            if level == MOST {
                path.insert_str(0, "...");
                break;
            }
            let is_namesake = |&other: &Node| document.name(other) == document.name(node);
            let siblings = document
                .parent(node)
                .into_iter()
                .flat_map(|parent| self.elements(parent));
            let namesakes: Vec<_> = siblings.filter(is_namesake).collect();
            if let Some(index) = namesakes
                .iter()
                .position(|&n| n == node)
                .filter(|_| namesakes.len() > 1)
            {
                path.insert_str(0, &format!("[{}]", index + 1));
            }
            path.insert_str(0, &format!("/{}", shown(document.name(node).as_bytes())));
        }
        Error::new(format!("{path} {why}"))
    }
}
