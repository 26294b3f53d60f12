//! `lom.find_elem` and `lom.list_children`.

use perilune::{Error, FromLua, IntoLua, Kind, Lua, Result, Table, Upvalue, Value, bind, function};

use crate::shared::walk::{Then, Visit, walk};

/// An element, or `None` for text, which scripts pass as readily while they go through children.
#[derive(Clone, Copy)]
pub struct Node<'l>(Option<Table<'l>>);

impl<'l> FromLua<'l> for Node<'l> {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        match value.kind() {
            Kind::String => Ok(Node(None)),
            Kind::Table => value.to().map(Node),
            _ => Err(Error::expected("table", value)),
        }
    }
}

/// The first element with this tag, in document order, starting with `node` itself.
///
/// @param node lxp.Element|string
/// @param tag string
/// @return lxp.Element?
#[function]
pub fn find_elem<'l>(node: Node<'l>, tag: Value<'l>) -> Result<Option<Table<'l>>> {
    let Node(Some(root)) = node else {
        return Ok(None);
    };
    walk(root, ("tag", tag), |values, visit| {
        let (key, tag): (Value, Value) = values.to()?;
        match visit {
            Visit::Enter(node, _) if node.get::<Value>(key)? == tag => Ok(Then::Stop),
            _ => Ok(Then::Continue),
        }
    })
}

/// An iterator of the child elements, or of those with this tag.
///
/// @param node lxp.Element|string
/// @param tag? string
/// @return fun(): lxp.Element?
#[function]
pub fn list_children<'l>(node: Node<'l>, tag: Option<Value<'l>>) -> impl IntoLua<'l> {
    bind::<next_child>((node.0, "tag", tag, 0))
}

#[function(name = "list_children")]
fn next_child<'l>(
    lua: Lua<'l>,
    #[upvalue] parent: Option<Table<'l>>,
    #[upvalue] key: Value<'l>,
    #[upvalue] tag: Value<'l>,
    #[upvalue] visited: Upvalue<'l>,
) -> Result<Option<Value<'l>>> {
    let Some(parent) = parent else {
        return Ok(None);
    };
    for index in visited.get::<i64>()? + 1.. {
        let stops = lua.scope((parent, key, tag), |_, (parent, key, tag)| {
            let child: Value = parent.get(index)?;
            Ok::<_, Error>(match child.kind() {
                Kind::Table => tag.is_nil() || child.to::<Table>()?.get::<Value>(key)? == tag,
                _ => !child.is_truthy(),
            })
        })?;
        if stops {
            visited.set(index)?;
            return Ok(Some(parent.get::<Value>(index)?).filter(|child| child.is_truthy()));
        }
    }
    Ok(None)
}
