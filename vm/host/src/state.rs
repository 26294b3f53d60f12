//! An embedded Lua state.

use std::path::Path;
use std::rc::Rc;

use perilune::wait::Hosted;
use perilune::{FromArgs, Function, IntoLua, Lua, Result, Root, Table, raw};

use crate::interpreter::Interpreter;
use crate::limits::Limits;
use crate::{Builder, Running, loading};

/// A Lua state. It stays on the thread that made it, and each thread can have its own.
///
/// Dropping it runs every finalizer that is left.
#[derive(Debug)]
pub struct State {
    /// Its futures have it too, but only while they are polled.
    interpreter: Rc<Interpreter>,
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
        let interpreter = Rc::new(Interpreter::new()?);
        Ok(State {
            interpreter,
            binary_chunks,
        })
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.interpreter.limits
    }

    /// Runs `body` with the state's [`Lua`]. Its handles end with it; a [`Root`](perilune::Root) lasts.
    /// Errors that Lua raises in it carry a traceback.
    pub fn enter<R>(&mut self, body: impl for<'l> FnOnce(Lua<'l>) -> Result<R>) -> Result<R> {
        self.interpreter.enter(body)
    }

    /// Runs a chunk, which messages call `name`, and converts its results. A binary chunk is refused
    /// unless [`Builder::binary_chunks`] allows it.
    pub fn run<R: for<'l> FromArgs<'l>>(
        &mut self,
        name: &str,
        chunk: impl AsRef<[u8]>,
    ) -> Result<R> {
        let (chunk, binary_chunks) = (chunk.as_ref(), self.binary_chunks);
        self.enter(|lua| load(lua, name, chunk, binary_chunks)?.call(()))
    }

    /// [`Self::run`] as a future. A function that [waits](perilune::wait) then suspends the script, and not
    /// the thread. The cap on instructions is for the whole script.
    pub fn run_async<R: for<'l> FromArgs<'l>>(
        &mut self,
        name: &str,
        chunk: impl AsRef<[u8]>,
    ) -> Running<R> {
        let (chunk, binary_chunks) = (chunk.as_ref(), self.binary_chunks);
        let coroutine =
            self.enter(|lua| Hosted::new(load(lua, name, chunk, binary_chunks)?.into(), ()));
        Running::new(&self.interpreter, coroutine)
    }

    /// [`Self::run_async`] for a function, with one argument, a tuple or `()`.
    pub fn call_async<R: for<'l> FromArgs<'l>>(
        &mut self,
        function: &Root,
        args: impl for<'l> IntoLua<'l>,
    ) -> Running<R> {
        let coroutine = self.enter(|lua| Hosted::new(function.get(lua)?, args));
        Running::new(&self.interpreter, coroutine)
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
        self.limits().used.get()
    }

    /// The main thread, for calls to the C API.
    pub fn as_ptr(&self) -> raw::State {
        self.interpreter.main
    }
}

fn load<'l>(lua: Lua<'l>, name: &str, chunk: &[u8], binary_chunks: bool) -> Result<Function<'l>> {
    if binary_chunks {
        // SAFETY: the host has asked for binary chunks, and so vouches for them.
        unsafe { raw::load_binary(lua, name, chunk) }
    } else {
        lua.load(name, chunk)
    }
}
