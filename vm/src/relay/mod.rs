//! Yielding in Lua 5.1 and LuaJIT: the few lines of Lua around a function that [`Native::YIELDS`].
//!
//! Such a function may return a *detour* in place of its results: the mark, a function to go on with
//! or false, a callee, and its arguments. `relay.lua` makes that call.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::sync::atomic::AtomicU8;

use perilune_sys::{self as sys, State, VERSION, Version};

use crate::push::Stack;
use crate::{IntoLua, Native, Push, Result};

/// What Lua calls the chunks that the toolkit supplies.
pub(crate) const CHUNK: &str = "[perilune]";

/// Whether this Lua has any use for the relay.
pub(crate) const NEEDED: bool = !VERSION.has_continuations();

/// The slots that [`wrap`] needs.
pub(crate) const SLOTS: c_int = 3;

/// The registry key of the function that `relay.lua` returns.
static KEY: AtomicU8 = AtomicU8::new(0);

/// Replaces the C function on top by a Lua function that follows its detours. `[-1, +1, e]`
pub(crate) unsafe fn wrap(state: State) {
    let key = KEY.as_ptr().cast();
    // SAFETY: the caller gives the slots and may raise. The chunk is our own source.
    unsafe {
        while sys::registry_get(state, key) == sys::LUA_TNIL {
            sys::pop(state, 1);
            if sys::load(state, include_bytes!("relay.lua"), c"@[perilune]") != sys::LUA_OK {
                sys::lua_error(state);
            }
            sys::lua_pushboolean(state, (sys::running_version() == Version::LuaJit).into());
            sys::call(state, 1, 1);
            // A finalizer may have stored one meanwhile, and its functions must keep their mark.
            let is_first = sys::registry_get(state, key) == sys::LUA_TNIL;
            sys::pop(state, 1);
            if is_first {
                sys::registry_set(state, key);
            } else {
                sys::pop(state, 1);
            }
        }
        sys::insert(state, -2);
        sys::call(state, 1, 1);
    }
}

/// Pushes the mark of a detour. As its callee, that means a yield. `[-0, +1, -]`
pub(crate) unsafe fn push_mark(state: State) {
    // SAFETY: the caller gives the slot.
    unsafe { sys::registry_get(state, KEY.as_ptr().cast()) };
}

/// Whether the running C function, which is wrapped, should take detours. `[-0, +0, e]`
pub(crate) unsafe fn is_of_use(state: State) -> bool {
    // SAFETY: the caller may raise. The room also covers the two values that start a detour.
    unsafe {
        sys::check_stack(state, 2, c"too many values");
        sys::may_yield(state)
    }
}

/// Makes a last call, the top `count` values, a detour. Needs two slots. `[-0, +2, -]`
pub(crate) unsafe fn last_call(state: State, count: c_int) -> c_int {
    // SAFETY: the caller gives the slots.
    unsafe {
        sys::lua_pushboolean(state, 0);
        sys::insert(state, -count - 1);
        push_mark(state);
        sys::insert(state, -count - 2);
    }
    count + 2
}

/// The first level from `level` up that is neither our Lua code nor one of its tail calls. `[-0, +0, -]`
pub(crate) unsafe fn skip_own_frames(state: State, mut level: c_int) -> c_int {
    let is = |level, source| {
        // SAFETY: looking at frames neither raises nor touches the stack.
        unsafe { sys::frame_info(state, level) }.is_some_and(|frame| frame.source == source)
    };
    let first = level;
    while is(level, CHUNK) || (level > first && is(level, "(tail call)")) {
        level += 1;
    }
    level
}

/// The function `P` that runs `F`, wrapped if `F` needs that in this Lua.
pub(crate) struct Relayed<F, P>(P, PhantomData<F>);

impl<F, P> Relayed<F, P> {
    #[inline(always)]
    pub fn new(function: P) -> Self {
        Relayed(function, PhantomData)
    }
}

// SAFETY: every `P` leaves one function, which `wrap` replaces within the slots that this adds.
unsafe impl<'l, F: Native, P: Push<'l>> Push<'l> for Relayed<F, P> {
    const SLOTS: c_int = P::SLOTS + if NEEDED && F::YIELDS { SLOTS } else { 0 };

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives the slots and may raise.
        unsafe {
            self.0.push(stack)?;
            if NEEDED && F::YIELDS {
                wrap(stack.state);
            }
        }
        Ok(1)
    }
}

impl<'l, F: Native, P: Push<'l>> IntoLua<'l> for Relayed<F, P> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        self
    }
}
