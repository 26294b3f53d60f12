//! A root that knows the type of its value.

use std::fmt;
use std::marker::PhantomData;

use crate::{FromLua, Handle, IntoLua, Lua, Push, Result, Root, Slot, Value};

/// A [`Root`] whose type is checked once, as it is made. `H` is a handle, written with `'static`:
/// `Table<'static>`, `Callable<'static>`, `Obj<'static, T>`. What comes out belongs to the call.
///
/// ```
/// # use perilune::*;
/// struct Game {
///     on_tick: TypedRoot<Callable<'static>>,
/// }
///
/// fn tick(lua: Lua, game: &Game) -> Result<()> {
///     game.on_tick.get(lua)?.call(0.02)
/// }
/// ```
pub struct TypedRoot<H>(Root, PhantomData<fn() -> H>);

impl<H: Handle<'static>> TypedRoot<H> {
    /// Keeps the value of `handle` alive.
    pub fn new<'l>(handle: impl Handle<'l, At<'static> = H> + Into<Value<'l>>) -> Result<Self> {
        Ok(TypedRoot(Root::new(handle)?, PhantomData))
    }

    /// A handle to the value. It fails in any other state than the one that made the root.
    pub fn get<'l>(&self, lua: Lua<'l>) -> Result<H::At<'l>>
    where
        H::At<'l>: FromLua<'l>,
    {
        self.0.get(lua)
    }
}

impl<H> From<TypedRoot<H>> for Root {
    fn from(typed: TypedRoot<H>) -> Root {
        typed.0
    }
}

impl<H> fmt::Debug for TypedRoot<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedRoot").field(&self.0).finish()
    }
}

impl<'l, H: Handle<'static> + 'static> FromLua<'l> for TypedRoot<H>
where
    H::At<'l>: FromLua<'l> + Into<Value<'l>>,
{
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        Ok(TypedRoot(Root::new(value.to::<H::At<'l>>()?)?, PhantomData))
    }
}

impl<'l, H> IntoLua<'l> for TypedRoot<H> {
    fn into_lua(self) -> impl Push<'l> {
        self.0
    }
}

impl<'l, H> IntoLua<'l> for &TypedRoot<H> {
    fn into_lua(self) -> impl Push<'l> {
        &self.0
    }
}
