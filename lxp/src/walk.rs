//! Visits a tree of Lua tables in document order. The ancestors wait in a Lua table, so no depth
//! can overflow a stack.

use perilune::{Handle, Kind, Result, Table, Value};

/// One stop of a [`walk`].
#[derive(Clone, Copy)]
pub enum Visit<'s> {
    /// A table, before its items. All but the root have a place.
    Enter(Table<'s>, Option<Place<'s>>),
    /// An item that is not a table.
    Leaf(Value<'s>, Place<'s>),
    /// A table that was entered and not skipped, after its items.
    Leave(Table<'s>),
}

/// Where an item is: `parent[index]`.
#[derive(Clone, Copy)]
pub struct Place<'s> {
    pub parent: Table<'s>,
    pub index: usize,
}

/// What to do after a [`Visit::Enter`]. After the others, the walk goes on whatever is said.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    Continue,
    /// Leave out this table's items.
    Skip,
    /// End the walk, with this table as its result.
    Stop,
}

struct Level {
    address: usize,
    visited: usize,
    length: usize,
}

/// Calls `visit` with `handles` for `root` and for all that is in its list, at any depth.
pub fn walk<'l, H: Handle<'l>>(
    root: Table<'l>,
    handles: H,
    mut visit: impl for<'s> FnMut(H::At<'s>, Visit<'s>) -> Result<Then>,
) -> Result<Option<Table<'l>>> {
    let lua = root.value().lua();
    let ancestors = lua.table()?;
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let stops = lua.scope(
            (root, ancestors, handles),
            |_, (root, ancestors, handles)| {
                let depth = levels.len();
                let (node, place) = match levels.last_mut() {
                    None => (root, None),
                    Some(level) => {
                        let parent: Table = ancestors.raw_get(depth)?;
                        if level.visited == level.length {
                            levels.pop();
                            return visit(handles, Visit::Leave(parent)).map(|_| false);
                        }
                        level.visited += 1;
                        let index = level.visited;
                        let (item, place): (Value, _) =
                            (parent.get(index)?, Place { parent, index });
                        if item.kind() != Kind::Table {
                            return visit(handles, Visit::Leaf(item, place)).map(|_| false);
                        }
                        (item.to()?, Some(place))
                    }
                };
                let then = visit(handles, Visit::Enter(node, place))?;
                if then != Then::Skip {
                    ancestors.raw_set(depth + 1, node)?;
                    descend(&mut levels, node)?;
                }
                Ok(then == Then::Stop)
            },
        )?;
        if stops {
            return ancestors.raw_get(levels.len());
        }
        if levels.is_empty() {
            return Ok(None);
        }
    }
}

fn descend(levels: &mut Vec<Level>, node: Table<'_>) -> Result<()> {
    let address = node.value().address();
    // A descent that never ends repeats itself, so it comes back to the ancestor at the last power
    // of two, and no other needs comparing (Brent's method).
    let landmark = levels.len().checked_ilog2().map(|log| (1 << log) - 1);
    if landmark.is_some_and(|depth: usize| levels[depth].address == address) {
        return Err("the tree contains itself".into());
    }
    levels.push(Level {
        address,
        visited: 0,
        length: node.len()?,
    });
    Ok(())
}
