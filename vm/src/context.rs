//! What a function can do with its [`Lua`]: make values, reach the globals, load code, collect.

use std::ffi::CString;

use perilune_sys as sys;

use crate::frame::MAX_DEPTH;
use crate::push::One;
use crate::{
    Error, ErrorKind, FromLua, Function, IntoLua, Lua, Module, NewTable, Result, Table, Value,
    Varargs,
};

impl<'l> Lua<'l> {
    /// Makes a Lua value now, and returns it as a `T`: usually a handle.
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn squares(lua: Lua<'_>) -> Result<Table<'_>> {
    ///     lua.make(Seq((1..=3).map(|n| n * n)))
    /// }
    /// ```
    #[inline]
    pub fn make<T: FromLua<'l>>(self, value: impl IntoLua<'l>) -> Result<T> {
        let values = self.put(&mut One(value.into_lua()))?;
        // SAFETY: the slot is fresh, and no other handle names it.
        unsafe { values.take_one() }
    }

    /// Makes any number of Lua values now.
    pub fn pack(self, values: impl IntoLua<'l>) -> Result<Varargs<'l>> {
        self.put(&mut values.into_lua())
    }

    /// Makes an empty table.
    pub fn table(self) -> Result<Table<'l>> {
        self.make(NewTable::new())
    }

    /// The table of globals.
    pub fn globals(self) -> Result<Table<'l>> {
        let state = self.reserve(1)?;
        // SAFETY: one slot is reserved, and this push does not raise.
        Table::from_lua(unsafe {
            sys::push_globals(state);
            self.adopt()
        })
    }

    /// Runs one level of a recursive conversion, and fails past 200 levels. A cyclic table is then an
    /// error, and not an overflow of the native stack.
    pub fn descend<R>(self, body: impl FnOnce() -> Result<R>) -> Result<R> {
        let depth = self.frame.depth.get();
        if depth >= MAX_DEPTH {
            return Err(Error::too_deep());
        }
        self.frame.depth.set(depth + 1);
        let result = body();
        self.frame.depth.set(depth);
        result
    }

    /// Compiles Lua source. Messages call it `name`. A binary chunk is refused.
    pub fn load(self, name: &str, source: impl AsRef<[u8]>) -> Result<Function<'l>> {
        let source = source.as_ref();
        if sys::is_binary_chunk(source) {
            let message = format!("{name}: attempt to load a binary chunk");
            return Err(Error::of(ErrorKind::Syntax, message));
        }
        self.load_any(name, source)
    }

    /// [`Lua::load`], with `environment` as the globals of the chunk and of the functions that it makes.
    ///
    /// It sees only what the table has, or finds by its `__index`. A `load` or `require` that it is
    /// given still runs code among the real globals.
    pub fn load_in(
        self,
        name: &str,
        source: impl AsRef<[u8]>,
        environment: Table<'l>,
    ) -> Result<Function<'l>> {
        let chunk = self.load(name, source)?;
        let state = self.state();
        // SAFETY: the two copies take spare slots, and are popped again. Nothing here raises.
        unsafe {
            sys::lua_pushvalue(state, chunk.value().index);
            sys::lua_pushvalue(state, environment.value().index);
            sys::set_environment(state);
            sys::pop(state, 1);
        }
        Ok(chunk)
    }

    pub(crate) fn load_any(self, name: &str, chunk: &[u8]) -> Result<Function<'l>> {
        let name = CString::new(format!("@{}", name.replace('\0', "?"))).unwrap_or_default();
        let mut status = sys::LUA_OK;
        // SAFETY: the operation borrows what it uses, and leaves the function or raises the message.
        let loaded = unsafe {
            self.operate(&mut (), |state, _| {
                status = sys::load(state, chunk, &name);
                if status == sys::LUA_OK {
                    1
                } else {
                    sys::lua_error(state)
                }
            })
        };
        match loaded {
            // SAFETY: the slot is fresh.
            Ok(function) => unsafe { function.take_one() },
            Err(error) if status == sys::LUA_ERRSYNTAX => Err(error.with_kind(ErrorKind::Syntax)),
            Err(error) => Err(error),
        }
    }

    /// Makes `require` find `module` by its name, ahead of any file.
    pub fn preload(self, module: Module) -> Result<()> {
        self.scope((), |lua, ()| {
            let missing = || {
                Error::new(format!(
                    "cannot preload '{}' without the package library",
                    module.name()
                ))
            };
            let package: Option<Table> = lua
                .loaded()?
                .map(|all| all.get("package"))
                .transpose()?
                .flatten();
            package
                .ok_or_else(missing)?
                .field::<Table>("preload")?
                .set(module.name(), module)
        })
    }

    /// `package.loaded`, which the registry has whether or not scripts can see it.
    fn loaded(self) -> Result<Option<Table<'l>>> {
        // SAFETY: the operation owns nothing and pushes one value, in a fresh slot.
        unsafe {
            let found = self.operate(&mut (), |state, _| {
                sys::lua_getfield(state, sys::REGISTRY_INDEX, c"_LOADED".as_ptr());
                1
            });
            found?.take_one()
        }
    }

    /// Calls the global `require`.
    pub fn require<T: FromLua<'l>>(self, name: &str) -> Result<T> {
        self.globals()?.field::<Value>("require")?.call(name)
    }

    /// The bytes that the collector manages, or `None` while it is stopped, which Lua 5.1 cannot tell.
    /// A type that owns much memory outside Lua can weigh that against this, and [collect](Self::collect).
    pub fn collected_size(self) -> Option<usize> {
        let state = self.state();
        // SAFETY: these options only read the collector's state.
        let kib = unsafe { sys::is_collecting(state).then(|| sys::gc(state, sys::LUA_GCCOUNT)) };
        usize::try_from(kib?).ok().map(|kib| kib << 10)
    }
}
