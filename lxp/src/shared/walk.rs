//! Visits a tree of Lua tables in document order.
//!
//! It recurses a few levels at a time, which is fast. To go deeper it parks the open tables in a Lua
//! table and starts afresh from the innermost, so no depth can overflow a stack.

use perilune::{IntoLua, Kind, Result, Table, Value, Varargs};

const MOST_RECURSION: usize = 16;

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

/// An open table.
struct Level {
    address: usize,
    visited: usize,
    length: usize,
}

struct Walker<F> {
    visit: F,
    levels: Vec<Level>,
    is_stopped: bool,
}

/// The open tables by their depth, once they are parked, and the caller's values.
type Shared<'s> = (Table<'s>, Varargs<'s>);

/// Calls `visit` for `root` and for all that is in its list, at any depth. The call's own handles
/// are out of service there, so it gets `values`.
pub fn walk<'l>(
    root: Table<'l>,
    values: impl IntoLua<'l>,
    visit: impl for<'s> FnMut(Varargs<'s>, Visit<'s>) -> Result<Then>,
) -> Result<Option<Table<'l>>> {
    let lua = root.value().lua();
    let shared @ (parked, _) = (lua.table()?, lua.pack(values)?);
    let mut walker = Walker {
        visit,
        levels: Vec::new(),
        is_stopped: false,
    };
    walker.enter(root, None, shared, MOST_RECURSION)?;
    while let depth @ 1.. = walker.levels.len() {
        if walker.is_stopped {
            return parked.raw_get(depth);
        }
        lua.scope(shared, |_, shared @ (parked, _)| {
            walker.go_on(parked.raw_get(depth)?, shared, MOST_RECURSION)
        })?;
    }
    Ok(None)
}

impl<F: for<'s> FnMut(Varargs<'s>, Visit<'s>) -> Result<Then>> Walker<F> {
    /// Visits a table. If it is still open afterwards, it is parked.
    fn enter<'l>(
        &mut self,
        node: Table<'l>,
        place: Option<Place<'l>>,
        shared @ (parked, values): Shared<'l>,
        recursion: usize,
    ) -> Result<()> {
        match (self.visit)(values, Visit::Enter(node, place))? {
            Then::Skip => return Ok(()),
            then => self.is_stopped = then == Then::Stop,
        }
        self.open(node)?;
        let depth = self.levels.len();
        if recursion > 0 && !self.is_stopped {
            self.go_on(node, shared, recursion - 1)?;
        }
        if self.levels.len() >= depth {
            parked.raw_set(depth, node)?;
        }
        Ok(())
    }

    /// Visits the rest of the innermost open table, unless one of its items stays open.
    fn go_on<'l>(&mut self, node: Table<'l>, shared: Shared<'l>, recursion: usize) -> Result<()> {
        let depth = self.levels.len();
        let Level {
            visited, length, ..
        } = self.levels[depth - 1];
        for index in visited + 1..=length {
            node.value()
                .lua()
                .scope((node, shared), |_, (parent, shared)| {
                    let (item, place): (Value, _) = (parent.get(index)?, Place { parent, index });
                    match item.kind() {
                        Kind::Table => self.enter(item.to()?, Some(place), shared, recursion),
                        _ => (self.visit)(shared.1, Visit::Leaf(item, place)).map(drop),
                    }
                })?;
            if self.levels.len() > depth {
                self.levels[depth - 1].visited = index;
                return Ok(());
            }
        }
        self.levels.pop();
        (self.visit)(shared.1, Visit::Leave(node)).map(drop)
    }

    fn open(&mut self, node: Table<'_>) -> Result<()> {
        let address = node.value().address();
        // A descent that never ends repeats itself, so it comes back to the ancestor at the last
        // power of two, and no other needs comparing (Brent's method).
        let landmark = self.levels.len().checked_ilog2().map(|log| (1 << log) - 1);
        if landmark.is_some_and(|depth: usize| self.levels[depth].address == address) {
            return Err("the tree contains itself".into());
        }
        self.levels.push(Level {
            address,
            visited: 0,
            length: node.len()?,
        });
        Ok(())
    }
}
