//! Scopes, which give back the stack slots of the handles made in them.

use std::cell::Cell;

use perilune_sys as sys;

use crate::{FromArgs, Handle, IntoLua, Lua, Result, Varargs};

impl<'l> Lua<'l> {
    /// Runs `body` with a `Lua` of its own, whose handles are released when it returns. `handles`,
    /// one or a tuple, are those of the call that it may use.
    ///
    /// For a body that uses `?`, see [`Lua::try_scope`], and to return a handle, [`Lua::scope_keeping`].
    pub fn scope<H: Handle<'l>, R>(
        self,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, H::At<'s>) -> R,
    ) -> R {
        // SAFETY: `body` is generic over the inner lifetime, so no handle of it escapes. The inner
        // frame shares this stack, so the outer handles' slots are valid in it.
        unsafe { self.inner(self.frame.top.get(), |lua| body(lua, handles.rebind(lua))) }
    }

    /// A [scope](Lua::scope) whose body returns a [`Result`], so that its error type needs no name.
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn total_width<'l>(lua: Lua<'l>, rows: Table<'l>) -> Result<usize> {
    ///     let mut total = 0;
    ///     for i in 1..=rows.raw_len() {
    ///         total += lua.try_scope(rows, |_, rows| Ok(rows.get::<Table>(i)?.raw_len()))?;
    ///     }
    ///     Ok(total)
    /// }
    /// ```
    pub fn try_scope<H: Handle<'l>, R>(
        self,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, H::At<'s>) -> Result<R>,
    ) -> Result<R> {
        self.scope(handles, body)
    }

    /// A [scope](Lua::scope) that returns a handle, an `Option` of one or a tuple, and releases all
    /// the others. Name the type of the result.
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn first_cell<'l>(lua: Lua<'l>, sheet: Table<'l>) -> Result<Value<'l>> {
    ///     lua.scope_keeping(sheet, |_, sheet| sheet.field::<Table>("rows")?.get::<Table>(1)?.get(1))
    /// }
    /// ```
    pub fn scope_keeping<H: Handle<'l>, R>(
        self,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, H::At<'s>) -> Result<R::At<'s>>,
    ) -> Result<R>
    where
        R: Handle<'l> + FromArgs<'l>,
        for<'s> R::At<'s>: IntoLua<'s>,
    {
        let top = self.frame.top.get();
        let keep = Cell::new(top);
        // SAFETY: as for `scope`. Once the values are copied, no handle of the inner frame is used, so
        // its slots may be overwritten. Each move takes a spare slot, and goes down or stays in place.
        let count = unsafe {
            self.inner_keeping(&keep, |lua| -> Result<_> {
                let mut kept = lua.pack(body(lua, handles.rebind(lua))?)?;
                // So that a loop which keeps `None` does not fill the stack. A missing value reads as nil.
                while R::COUNT.is_some()
                    && kept.iter().next_back().is_some_and(|last| last.is_nil())
                {
                    kept.count -= 1;
                }
                let state = lua.state();
                for offset in 0..kept.count {
                    sys::lua_pushvalue(state, kept.first + offset);
                    sys::replace(state, top + 1 + offset);
                }
                keep.set(top + kept.count);
                Ok(kept.count)
            })
        }?;
        let first = top + 1;
        Varargs {
            lua: self,
            first,
            count,
        }
        .to()
    }
}
