//! The choices that are made before a state exists.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use perilune::{Module, Result};

use crate::instructions::Rules;
use crate::{Library, State, libraries, loading};

/// Configures a [`State`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    libraries: Vec<Library>,
    modules: Vec<Module>,
    memory: Option<usize>,
    instructions: Rules,
    binary_chunks: bool,
    c_modules: bool,
    hide_metatables: bool,
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            libraries: Library::DEFAULT.to_vec(),
            modules: Vec::new(),
            memory: None,
            instructions: Rules::default(),
            binary_chunks: false,
            c_modules: false,
            hide_metatables: false,
        }
    }
}

impl Builder {
    /// Opens these standard libraries, instead of [`Library::DEFAULT`].
    pub fn libraries(mut self, libraries: &[Library]) -> Self {
        self.libraries = libraries.to_vec();
        self
    }

    /// Lets `require` find a module that is linked into this program.
    pub fn preload(mut self, module: Module) -> Self {
        self.modules.push(module);
        self
    }

    /// Caps what Lua allocates. Past it, allocations fail with a memory error. Memory that Rust values
    /// own, such as a `Vec` in a userdata, does not count.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Caps the Lua instructions of each [`State::enter`], to within about a thousand for each
    /// coroutine. Past it every instruction raises, so `pcall` does not get around it. LuaJIT then
    /// only interprets.
    ///
    /// It stops mistakes, not attacks: Lua counts nothing in native functions, in finalizers, or in
    /// the `xpcall` handler of this very error.
    pub fn instruction_limit(mut self, instructions: u64) -> Self {
        self.instructions.per_entry = Some(instructions);
        self
    }

    /// Counts instructions, so that [`resume_within`](crate::resume_within) can give a resume a budget.
    /// LuaJIT then only interprets. A limit on instructions or an interrupt implies it.
    pub fn budgets(mut self, allow: bool) -> Self {
        self.instructions.budgets = allow;
        self
    }

    /// While `flag` is true, Lua code raises "interrupted" within about a thousand instructions, and
    /// `pcall` does not get around it. Any thread or signal handler may set it, and the host clears it.
    /// LuaJIT then only interprets. It reaches what [`Self::instruction_limit`] reaches.
    pub fn interrupt_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.instructions.interrupt = Some(flag);
        self
    }

    /// Accepts binary chunks, in [`State::run`] and in scripts' `load`, `dofile` and `require`. Lua
    /// does not verify them, so they must be trusted like native code.
    pub fn binary_chunks(mut self, accept: bool) -> Self {
        self.binary_chunks = accept;
        self
    }

    /// Lets scripts load native libraries, through `package.cpath` and `package.loadlib`. The program
    /// must export Lua's functions, as [`State::load_module`] explains.
    pub fn c_modules(mut self, allow: bool) -> Self {
        self.c_modules = allow;
        self
    }

    /// Makes `getmetatable` give scripts `false` for the userdata types of every module, as
    /// `#[userdata(hide_metatable)]` does for one, so that no script can change their members. It covers
    /// any userdata whose metatable has a `__name`. [`Library::Debug`] gets around it.
    pub fn hide_metatables(mut self, hide: bool) -> Self {
        self.hide_metatables = hide;
        self
    }

    /// Makes the state.
    pub fn build(self) -> Result<State> {
        let mut state = State::bare(self.binary_chunks)?;
        let mut libraries = self.libraries;
        // With `jit.on`, a script could start code that no hook interrupts.
        libraries.retain(|&library| library != Library::Jit || !self.instructions.need_hook());
        state.enter(|lua| {
            libraries::open(lua, &libraries)?;
            loading::restrict(lua, self.binary_chunks, self.c_modules)?;
            if self.hide_metatables {
                lua.load("hiding", include_str!("hiding.lua"))?
                    .call::<()>(())?;
            }
            self.modules
                .iter()
                .try_for_each(|&module| lua.preload(module))
        })?;
        state.limits().memory.set(self.memory.unwrap_or(usize::MAX));
        if self.instructions.need_hook() {
            let meter = &raw const state.limits().meter;
            // SAFETY: the limits stay where they are until the state is closed, and are only ever shared.
            state.enter(|lua| unsafe { (*meter).start(lua, self.instructions) })?;
        }
        Ok(state)
    }
}
