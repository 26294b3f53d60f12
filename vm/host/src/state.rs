//! An embedded Lua state.

use std::path::Path;
use std::rc::Rc;

use perilune::{Error, FromArgs, Lua, Result, Table, raw};
use perilune_sys as sys;

use crate::limits::{self, Limits};
use crate::{Builder, loading};

/// A Lua state. It stays on the thread that made it, and each thread can have its own.
///
/// Dropping it runs every finalizer that is left.
#[derive(Debug)]
pub struct State {
    main: sys::State,
    /// Lua holds its address, so it must not move or be uniquely borrowed.
    limits: Rc<Limits>,
    binary_chunks: bool,
}

impl State {
    /// A state with the default libraries and no limits.
    pub fn new() -> Result<Self> {
        Self::builder().build()
    }

    /// Starts to configure a state.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// A state with no libraries yet.
    pub(crate) fn bare(binary_chunks: bool) -> Result<Self> {
        let limits = Rc::new(Limits::none());
        // SAFETY: the allocator gets its limits, which `Drop` keeps until the state is closed.
        let main =
            unsafe { sys::new_state(limits::allocate, Rc::as_ptr(&limits).cast_mut().cast()) };
        let state = (!main.is_null()).then(|| State {
            main,
            limits,
            binary_chunks,
        });
        // SAFETY: a new state has its `LUA_MINSTACK` slots.
        let state = state.filter(|state| unsafe { raw::prepare(state.main) });
        state.ok_or_else(|| Error::new("cannot create a Lua state: not enough memory"))
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Runs `body` with the state's [`Lua`]. Its handles end with it; a [`Root`](perilune::Root) lasts.
    /// Errors that Lua raises in it carry a traceback.
    pub fn enter<R>(&mut self, body: impl for<'l> FnOnce(Lua<'l>) -> Result<R>) -> Result<R> {
        struct Leave<'a>(&'a Limits);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.is_entered.set(false);
            }
        }
        // `exit` runs the destructors of thread-locals on top of the calls in progress.
        if self.limits.is_entered.replace(true) {
            return Err(Error::new("cannot enter a state while it ends the process"));
        }
        let _leave = Leave(&self.limits);
        // SAFETY: the state was prepared, is not `Send`, and is idle.
        unsafe {
            self.limits.restart(self.main);
            raw::enter(self.main, body)
        }
    }

    /// Runs a chunk, which messages call `name`, and converts its results. A binary chunk is refused
    /// unless [`Builder::binary_chunks`] allows it.
    pub fn run<R: for<'l> FromArgs<'l>>(
        &mut self,
        name: &str,
        chunk: impl AsRef<[u8]>,
    ) -> Result<R> {
        let (chunk, binary_chunks) = (chunk.as_ref(), self.binary_chunks);
        self.enter(|lua| {
            let function = if binary_chunks {
                // SAFETY: the host has asked for binary chunks, and so vouches for them.
                unsafe { raw::load_binary(lua, name, chunk) }
            } else {
                lua.load(name, chunk)
            };
            function?.call(())
        })
    }

    /// Lets `require(name)` find the native module in the library at `path`, while `package.cpath`
    /// stays shut. The library is trusted like any code of the program, and is never unloaded.
    ///
    /// It needs Lua's functions from the program. Export them in the program's `build.rs`, with
    /// `println!("cargo::rustc-link-arg-bins=-rdynamic")`.
    pub fn load_module(&mut self, name: &str, path: impl AsRef<Path>) -> Result<()> {
        self.enter(|lua| {
            let package: Option<Table> = lua.globals()?.field("package")?;
            let package = package.ok_or("cannot load a module without the package library")?;
            package
                .field::<Table>("preload")?
                .set(name, loading::open_library(lua, path.as_ref(), name)?)
        })
    }

    /// The bytes that Lua has allocated now.
    pub fn memory_used(&self) -> usize {
        self.limits.used.get()
    }

    /// The main thread, for calls to the C API.
    pub fn as_ptr(&self) -> raw::State {
        self.main
    }
}

impl Drop for State {
    fn drop(&mut self) {
        if self.limits.is_entered.replace(true) {
            // The process is exiting from inside Lua, which may have closed the state.
            std::mem::forget(Rc::clone(&self.limits));
            return;
        }
        // Lua needs a little memory to call each finalizer.
        self.limits.memory.set(usize::MAX);
        // SAFETY: the state is idle, and is not used again.
        unsafe { sys::lua_close(self.main) };
    }
}
