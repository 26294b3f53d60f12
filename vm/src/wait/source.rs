//! This library's place in a state's scheduler: its bell, and the Lua that waits for it.

use std::sync::Arc;

use perilune_sys::{self as sys, VERSION, Version};

use super::bell::Bell;
use super::pending::{Finish, poll};
use super::{private_userdata, socket};
use crate::relay::CHUNK;
use crate::{Function, Lua, NewTable, Obj, Result, Table, Value, function, native, raw};

/// One for each state and each copy of this crate.
#[derive(Default)]
pub(super) struct Source(Arc<Bell>);
private_userdata!(Source, 6);

/// Its user values.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Scheduler = 1,
    /// The table of the bell's functions that the scheduler has.
    Face,
    Wait,
    Listen,
    HostedWait,
    HostedBody,
}

impl Drop for Source {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl<'l> Obj<'l, Source> {
    pub(super) fn part(self, part: Part) -> Result<Value<'l>> {
        self.user_value(part as u8)
    }

    pub(super) fn set_part(self, part: Part, value: impl Into<Value<'l>>) -> Result<()> {
        self.set_user_value(part as u8, value.into())
    }
}

/// The source, and one of its parts. At first use it joins the scheduler.
#[inline]
pub(super) fn part<'l>(lua: Lua<'l>, part: Part) -> Result<(Obj<'l, Source>, Value<'l>)> {
    let source = lua.shared::<Source>()?;
    match source.part(part)? {
        found if found.is_nil() => attach(source).and_then(|()| Ok((source, source.part(part)?))),
        found => Ok((source, found)),
    }
}

/// This library's bell in the state.
pub(super) fn bell(lua: Lua<'_>) -> Result<Arc<Bell>> {
    Ok(Arc::clone(&lua.shared::<Source>()?.borrow()?.0))
}

/// A module's table `async`, which all modules in a state share.
pub fn table(lua: Lua<'_>) -> Result<Table<'_>> {
    part(lua, Part::Scheduler)?.1.to::<Table>()?.field("async")
}

/// Compiles one of this folder's files. Its `--[[<close>]]` is what it says, where Lua has that.
pub(super) fn load<'l>(lua: Lua<'l>, text: &str) -> Result<Function<'l>> {
    let attribute = if VERSION.has_close() { "<close>" } else { "" };
    lua.load(CHUNK, text.replace("--[[<close>]]", attribute))
}

#[cold]
fn attach(source: Obj<'_, Source>) -> Result<()> {
    source.value().lua().scope(source, |lua, source| {
        let scheduler = scheduler(lua)?;
        let face: Table = lua.make(
            NewTable::new()
                .field("owner", source)
                .field("ring", source.bind::<ring>())
                .field("count", source.bind::<count>())
                .field("take", source.bind::<take>())
                .field("descriptor", source.bind::<descriptor>()),
        )?;
        let chunk = load(lua, include_str!("source.lua"))?;
        let (wait, listen, face): (Value, Value, Value) =
            chunk.call((scheduler, face, native::<poll>(), native::<Finish>()))?;
        source.set_part(Part::Wait, wait)?;
        source.set_part(Part::Listen, listen)?;
        source.set_part(Part::Face, face)?;
        source.set_part(Part::Scheduler, scheduler)
    })
}

/// The state's scheduler, whichever library made it.
fn scheduler(lua: Lua<'_>) -> Result<Table<'_>> {
    const KEY: &str = "perilune.scheduler.1";
    // SAFETY: the operation owns nothing, and leaves one value.
    let registry: Table = unsafe {
        raw::protected(lua, |state| {
            sys::lua_pushvalue(state, sys::REGISTRY_INDEX);
            1
        })
    }?;
    if let Some(scheduler) = registry.raw_get(KEY)? {
        return Ok(scheduler);
    }
    for needed in ["pcall", "coroutine", "string", "table"] {
        if lua.globals()?.get::<Value>(needed)?.is_nil() {
            return Err("waiting needs Lua's base, coroutine, string and table libraries".into());
        }
    }
    let protects = sys::running_version() != Version::Lua51;
    let natives = (native::<sleep>(), native::<may_yield>(), protects);
    let made: Table = load(lua, include_str!("scheduler.lua"))?.call(natives)?;
    let loops: Table = load(lua, include_str!("loops.lua"))?.call(made)?;
    load(lua, include_str!("tasks.lua"))?.call::<()>((made, loops))?;
    // A finalizer may have made one meanwhile.
    let scheduler = registry.raw_get::<Option<Table>>(KEY)?.unwrap_or(made);
    registry.raw_set(KEY, scheduler)?;
    Ok(scheduler)
}

#[function]
fn ring(#[upvalue] source: &Source, id: u64) {
    source.0.ring(id);
}

#[function]
fn count(#[upvalue] source: &Source) -> usize {
    source.0.count()
}

#[function]
fn take(#[upvalue] source: &Source) -> Option<u64> {
    source.0.take()
}

#[function]
fn descriptor(#[upvalue] source: &Source) -> Result<i64> {
    let descriptor = source.0.descriptor();
    descriptor.map_err(|error| crate::Error::wrap(error).context("cannot make a socket to wait on"))
}

#[function]
fn sleep(descriptors: Vec<i64>) -> std::io::Result<()> {
    socket::sleep(&descriptors)
}

#[function]
pub(super) fn may_yield(lua: Lua<'_>) -> bool {
    // SAFETY: the frame is current, with its spare slots.
    unsafe { sys::may_yield(lua.state()) }
}
