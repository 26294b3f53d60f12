//! A function and its arguments, packed into a plain Lua function to call later.

use std::ffi::c_int;

use perilune_sys::{self as sys, Continuation, State};

use crate::exit::call_last;
use crate::push::{One, Stack};
use crate::{IntoLua, Push, Result};

/// A call for later: `Deferred(function, arguments)` becomes a plain Lua function.
///
/// Called bare, it makes the call and returns its results or raises. Called with an error handler,
/// it returns `true, results...`, or `false` and what the handler returned. It may be called many
/// times, and from Lua 5.2 on the callee may yield. Nils among the arguments are kept.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn later<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl IntoLua<'l> {
///     Deferred(f, args)
/// }
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Deferred<F, A>(pub F, pub A);

impl<'l, F: IntoLua<'l>, A: IntoLua<'l>> IntoLua<'l> for Deferred<F, A> {
    fn into_lua(self) -> impl Push<'l> {
        Packed((One(self.0.into_lua()), self.1.into_lua()))
    }
}

/// The function, then its arguments.
struct Packed<P>(P);

// SAFETY: moves the values into a table, which the one closure replaces.
unsafe impl<'l, P: Push<'l>> Push<'l> for Packed<P> {
    const SLOTS: c_int = 2 + P::SLOTS;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let state = stack.state;
        // SAFETY: the caller gives the slots and may raise.
        unsafe {
            // A table, since a closure has at most 255 upvalues.
            let count = self.0.push(stack)?;
            sys::lua_createtable(state, count, 0);
            sys::insert(state, -count - 1);
            for key in (1..=count).rev() {
                sys::raw_set_at(state, -key - 1, key);
            }
            sys::push_integer(state, count.into());
            sys::push_closure(state, run, 2);
        }
        Ok(1)
    }
}

/// The deferred function. Its upvalues are the table and its length; its argument is the handler.
unsafe extern "C-unwind" fn run(state: State) -> c_int {
    // SAFETY: a C function that owns nothing, and makes room for what it unpacks.
    unsafe {
        sys::lua_settop(state, 1);
        let handled = prepare_handler(state);
        let count = sys::to_integer(state, sys::upvalue_index(2)).unwrap_or(0) as c_int;
        sys::check_stack(state, count + 2, c"too many arguments");
        sys::lua_pushboolean(state, 1);
        for key in 1..=count {
            sys::raw_get_at(state, sys::upvalue_index(1), key);
        }
        sys::returning(if handled {
            Outcome::resume(state, sys::pcall_k::<Outcome>(state, count - 1, 1, 0), 0)
        } else {
            call_last(state, count - 1)
        })
    }
}

/// Makes the only value a function, as Lua needs a handler to be. False if it is nil. `[-0, +0, e]`
unsafe fn prepare_handler(state: State) -> bool {
    unsafe extern "C-unwind" fn forward(state: State) -> c_int {
        // SAFETY: a C function that owns nothing, and calls its upvalue with its arguments.
        unsafe {
            sys::lua_pushvalue(state, sys::upvalue_index(1));
            sys::insert(state, 1);
            sys::returning(call_last(state, sys::lua_gettop(state) - 1))
        }
    }
    // SAFETY: the caller owns nothing, and has its `LUA_MINSTACK` slots.
    unsafe {
        match sys::lua_type(state, 1) {
            sys::LUA_TNIL => return false,
            sys::LUA_TFUNCTION => {}
            _ if sys::luaL_getmetafield(state, 1, c"__call".as_ptr()) != 0 => {
                sys::pop(state, 1);
                sys::push_closure(state, forward, 1);
            }
            tag => {
                sys::luaL_where(state, 1);
                sys::push_bytes(
                    state,
                    b"bad argument #1 to 'deferred call' (function expected, got ",
                );
                sys::push_bytes(state, crate::Kind::from_tag(tag).name().as_bytes());
                sys::push_bytes(state, b")");
                sys::lua_concat(state, 4);
                sys::lua_error(state);
            }
        }
    }
    true
}

/// Ends a handled call. The stack holds the handler, `true`, and then the results or the error.
struct Outcome;

impl Continuation for Outcome {
    unsafe fn resume(state: State, status: c_int, _: c_int) -> c_int {
        // SAFETY: after an error there are three values, and `run` made room for more.
        unsafe {
            if status != sys::LUA_OK && status != sys::LUA_YIELD {
                sys::lua_pushboolean(state, 0);
                sys::replace(state, 2);
            }
            sys::lua_gettop(state) - 1
        }
    }
}
