//! A document in Lua: the userdata that owns it, and the one Lua value of each node in use.

use perilune::{
    Either, Error, FromLua, IntoLua, Lua, NewTable, Obj, Ref, Result, Table, Value, WithValues,
    methods, userdata,
};
use perilune_dom::{Document, Node};

use super::node::{Handle, HandleValues};
use super::weight::{Weight, pace};

/// Scripts never see it. Each node keeps it alive, and it has those nodes in a weak table.
#[userdata(
    name = "lxp.dom.Tree",
    closed = "the document is closed",
    user_values(nodes: Table<'l>)
)]
pub struct Tree {
    pub document: Document,
    weight: Weight,
}

#[methods]
impl Tree {}

/// What a refusal of the crate raises.
pub fn refused(error: perilune_dom::Error) -> Error {
    Error::new(error.to_string())
}

/// A table with this `__mode`.
pub fn weak_table<'l>(lua: Lua<'l>, mode: &str) -> Result<Table<'l>> {
    let table = lua.table()?;
    table.set_metatable(Some(lua.make(NewTable::new().field("__mode", mode))?))?;
    Ok(table)
}

/// Gives a document to Lua, and returns its document node.
pub fn adopt(lua: Lua<'_>, document: Document) -> Result<Value<'_>> {
    let mut weight = Weight::new(lua)?;
    if weight.set(size_of::<Tree>() + document.size()) {
        pace(lua)?;
    }
    let tree: Obj<Tree> = lua.make(WithValues(Tree { document, weight }, weak_table(lua, "v")?))?;
    handle(tree, tree.nodes()?, &tree.borrow()?.document, Document::TOP)
}

/// The Lua value of a node of the same document as `other`.
#[cfg(feature = "feed")]
pub fn value(other: Value<'_>, node: Node) -> Result<Value<'_>> {
    other.to::<At>()?.value(node)
}

/// A node's key in the weak table. Every Lua holds that of an ordinary node as a number.
fn key<'l>(node: Node) -> impl IntoLua<'l> {
    match u32::try_from(node.key()) {
        Ok(number) => Either::A(number),
        Err(_) => Either::B(node.key().to_string()),
    }
}

/// The document is borrowed meanwhile, so that no finalizer can free the node.
fn handle<'l>(
    tree: Obj<'l, Tree>,
    nodes: Table<'l>,
    document: &Document,
    node: Node,
) -> Result<Value<'l>> {
    if let Some(known) = nodes.raw_get(key(node))? {
        return Ok(known);
    }
    let handle = WithValues(Handle::new(document, node), tree);
    let new: Value = tree.value().lua().make(handle)?;
    nodes.raw_set(key(node), new)?;
    Ok(new)
}

/// A node of an open document.
#[derive(Clone, Copy)]
pub struct At<'l> {
    pub tree: Obj<'l, Tree>,
    pub node: Node,
}

impl<'l> FromLua<'l> for At<'l> {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        At::of(value.to()?)
    }
}

impl<'l> At<'l> {
    #[inline]
    pub fn of(this: Obj<'l, Handle>) -> Result<At<'l>> {
        let tree = this.tree()?;
        // Lua empties a weak table before it runs finalizers, which may yet bring a value back.
        let node = this.borrow()?.get(&tree.borrow()?.document);
        let node = node.ok_or("the node was removed and collected")?;
        Ok(At { tree, node })
    }

    pub fn lua(self) -> Lua<'l> {
        self.tree.value().lua()
    }

    #[inline]
    pub fn read(self) -> Result<Ref<'l, Tree>> {
        self.tree.borrow()
    }

    /// A string of the document as a Lua value, or nil.
    #[inline]
    pub fn string(
        self,
        get: impl for<'d> FnOnce(&'d Document, Node) -> Option<&'d str>,
    ) -> Result<Value<'l>> {
        self.lua().make(get(&self.read()?.document, self.node))
    }

    /// The Lua value of another node of the document.
    pub fn value(self, node: Node) -> Result<Value<'l>> {
        handle(self.tree, self.tree.nodes()?, &self.read()?.document, node)
    }

    /// The node that a step from this one leads to.
    pub fn go(
        self,
        step: impl FnOnce(&Document, Node) -> Option<Node>,
    ) -> Result<Option<Value<'l>>> {
        let found = step(&self.read()?.document, self.node);
        found.map(|node| self.value(node)).transpose()
    }

    /// The Lua values of nodes of the document, as a list.
    pub fn list(self, found: &[Node]) -> Result<Table<'l>> {
        let (lua, tree) = (self.lua(), self.read()?);
        let list: Table = lua.make(NewTable::new().reserve(found.len(), 0))?;
        let handles = (self.tree, self.tree.nodes()?, list);
        for (place, &node) in (1usize..).zip(found) {
            lua.scope(handles, |_, (owner, nodes, list)| {
                list.raw_set(place, handle(owner, nodes, &tree.document, node)?)
            })?;
        }
        Ok(list)
    }

    /// Makes a change, and gives the Lua value of the node that it names.
    pub fn change(
        self,
        edit: impl FnOnce(&mut Document) -> Result<Option<Node>>,
    ) -> Result<Option<Value<'l>>> {
        let outcome = edit(&mut self.tree.borrow_mut()?.document);
        let value = outcome.and_then(|node| node.map(|node| self.value(node)).transpose());
        // A change that is refused may leave garbage too.
        self.tidy()?;
        value
    }

    /// [`change`](Self::change) in the node itself, which it gives.
    pub fn alter(
        self,
        edit: impl FnOnce(&mut Document, Node) -> perilune_dom::Result<()>,
    ) -> Result<Option<Value<'l>>> {
        self.change(|document| {
            edit(document, self.node)
                .map(|()| Some(self.node))
                .map_err(refused)
        })
    }

    /// Frees the removed nodes that no script holds, once there may be enough of them.
    fn tidy(self) -> Result<()> {
        // A finalizer may have closed the document.
        let Ok(mut tree) = self.tree.borrow_mut() else {
            return Ok(());
        };
        let Tree { document, weight } = &mut *tree;
        if document.wants_collection() {
            let mut kept = Vec::new();
            self.tree.nodes()?.for_each((), |(), _, value| {
                kept.extend(
                    value
                        .to::<Ref<Handle>>()
                        .ok()
                        .and_then(|held| held.get(document)),
                );
                Ok(())
            })?;
            document.collect(kept);
        }
        let is_heavier = weight.set(size_of::<Tree>() + document.size());
        drop(tree);
        if is_heavier { pace(self.lua()) } else { Ok(()) }
    }
}
