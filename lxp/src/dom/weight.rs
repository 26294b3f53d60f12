//! Makes the collector feel the memory that documents hold outside Lua.
//!
//! Steps of the collector would not do: in generational mode they never free an old document. So
//! this keeps Lua's own rule, with documents counted in: a whole cycle when memory has doubled.

use std::cell::Cell;
use std::rc::Rc;

use perilune::{Lua, Result, methods, userdata};

/// Less growth than this is not worth a cycle.
const LEAST: usize = 1 << 20;

/// The bytes of one state's documents.
#[derive(Default)]
struct Totals {
    now: Cell<usize>,
    /// The fewest since the last cycle that was asked for.
    settled: Cell<usize>,
}

#[userdata(name = "lxp.dom.Scales")]
#[derive(Default)]
struct Scales(Rc<Totals>);

#[methods]
impl Scales {}

/// One document's share of the totals.
pub struct Weight {
    totals: Rc<Totals>,
    bytes: usize,
}

impl Weight {
    pub fn new(lua: Lua<'_>) -> Result<Weight> {
        let totals = lua.shared::<Scales>()?.borrow()?.0.clone();
        Ok(Weight { totals, bytes: 0 })
    }

    /// Changes the share, and tells whether to [`pace`] the collector.
    pub fn set(&mut self, bytes: usize) -> bool {
        let Totals { now, settled } = &*self.totals;
        now.set(now.get() - self.bytes + bytes);
        settled.set(settled.get().min(now.get()));
        bytes > std::mem::replace(&mut self.bytes, bytes) && now.get() > settled.get() + LEAST
    }
}

impl Drop for Weight {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// Runs a cycle if one is due. Finalizers may use any document then, so none should be borrowed.
pub fn pace(lua: Lua<'_>) -> Result<()> {
    let totals = lua.shared::<Scales>()?.borrow()?.0.clone();
    let (now, settled) = (totals.now.get(), totals.settled.get());
    if lua
        .collected_size()
        .is_some_and(|heap| now - settled > settled + heap)
    {
        totals.settled.set(now);
        lua.collect()?;
    }
    Ok(())
}
