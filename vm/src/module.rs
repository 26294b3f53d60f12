//! A module's entry point: what `require` calls.

use std::ffi::c_int;

use perilune_sys::{self as sys, CFunction, State, VERSION, Version};

use crate::closure::Bound;
use crate::native::trampoline;
use crate::{IntoLua, Native, Push};

/// A module that is linked into this program, for [`Lua::preload`](crate::Lua::preload).
///
/// [`module`](macro@crate::module) defines one as the constant `MODULE`. As a Lua value it is the
/// module's loader.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    name: &'static str,
    open: CFunction,
}

impl Module {
    /// The module that `F` opens, and whose name it has.
    pub const fn new<F: Native>() -> Self {
        Module {
            name: F::NAME,
            open: open::<F>,
        }
    }

    /// The name that `require` takes.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl<'l> IntoLua<'l> for Module {
    fn into_lua(self) -> impl Push<'l> {
        Bound(self.open, ())
    }
}

/// For each of a module's `N` exports, whether an earlier one has its name. Each name comes with its
/// place, since `#[cfg]` may leave some out. It hashes, so that thousands compile quickly.
#[doc(hidden)]
pub const fn repeats<const N: usize>(mut names: &[(usize, &str)]) -> [bool; N] {
    // The last place with each hash, and for each place its name and the one before with its hash.
    let (mut last, mut chain) = ([N; N], [("", N); N]);
    let mut repeats = [false; N];
    while let [(place, name), rest @ ..] = names {
        let (mut hash, mut bytes) = (0_usize, name.as_bytes());
        while let [byte, after @ ..] = bytes {
            (hash, bytes) = ((hash ^ *byte as usize).wrapping_mul(0x0100_0193), after);
        }
        let mut other = last[hash % N];
        (chain[*place], last[hash % N]) = ((*name, other), *place);
        while other < N && !is_same(chain[other].0.as_bytes(), name.as_bytes()) {
            other = chain[other].1;
        }
        repeats[*place] = other < N;
        names = rest;
    }
    repeats
}

pub(crate) const fn is_same(mut one: &[u8], mut other: &[u8]) -> bool {
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (one, other)
        && *a == *b
    {
        (one, other) = (after_a, after_b);
    }
    one.is_empty() && other.is_empty()
}

/// The body of a `luaopen_` function: checks the Lua, prepares the state, and runs `F`.
///
/// # Safety
///
/// Only Lua may call it, as a C function.
pub unsafe extern "C-unwind" fn open<F: Native>(state: State) -> c_int {
    // SAFETY: a C function that owns nothing. Until the version is known to fit, it uses only what
    // is the same in every Lua.
    unsafe {
        let host = sys::running_version();
        if !VERSION.runs_in(host) {
            return refuse(state, F::NAME, host);
        }
        sys::check_number_types(state);
        sys::pin_library();
        sys::install(state);
        trampoline::<F>(state)
    }
}

#[cold]
unsafe fn refuse(state: State, name: &str, host: Version) -> c_int {
    let title = |version: Version| match version {
        Version::LuaJit => ["LuaJIT", ""],
        _ => ["Lua ", version.flag()],
    };
    let ([built, built_number], [running, running_number]) = (title(VERSION), title(host));
    let parts = [
        "module '",
        name,
        "' was built for ",
        built,
        built_number,
        ", but this is ",
        running,
        running_number,
        "; rebuild it with `perilune build --lua ",
        host.flag(),
        "`",
    ];
    // SAFETY: the parts fit in `LUA_MINSTACK` slots, and are only borrowed.
    unsafe {
        for &part in &parts {
            sys::push_bytes(state, part.as_bytes());
        }
        sys::lua_concat(state, parts.len() as c_int);
        sys::lua_error(state)
    }
}
