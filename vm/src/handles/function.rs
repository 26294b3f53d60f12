//! Handles to what can be called, and the calls.

use std::ffi::c_int;

use perilune_sys as sys;

use super::{of_kind, wraps_value};
use crate::push::Stack;
use crate::{Error, FromArgs, FromLua, IntoLua, Kind, Lua, Push, Result, Value, raise};

/// A handle to a function. For a callback, [`Callable`] accepts more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Function<'l> {
    value: Value<'l>,
}
wraps_value!(Function);
of_kind!(Function, "function");

/// A handle to a function, or to a value with a `__call` metamethod.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Callable<'l> {
    value: Value<'l>,
}
wraps_value!(Callable);

impl<'l> FromLua<'l> for Callable<'l> {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let value = value.with_known_kind();
        if value.kind() != Kind::Function {
            check_call_metamethod(value)?;
        }
        Ok(Callable { value })
    }
}

#[cold]
fn check_call_metamethod(value: Value<'_>) -> Result<()> {
    value
        .lua()
        .scope(value, |_, value| match value.metafield("__call")? {
            Some(_) => Ok(()),
            None => Err(Error::expected("function", value)),
        })
}

impl<'l> From<Function<'l>> for Callable<'l> {
    fn from(function: Function<'l>) -> Self {
        Callable {
            value: function.value,
        }
    }
}

impl<'l> Function<'l> {
    /// Calls the function. See [`Callable::call`].
    #[inline(always)]
    pub fn call<R: FromArgs<'l>>(self, args: impl IntoLua<'l>) -> Result<R> {
        self.value.call(args)
    }
}

impl<'l> Callable<'l> {
    /// Calls it with one argument, a tuple or `()`, and converts its results. What it raises comes
    /// back as the error.
    ///
    /// The callee cannot yield, and your borrows stay alive meanwhile. For either, or for many calls
    /// in a row, return a [`Call`](crate::Call), [`for_each`](crate::for_each) or a [task](crate::task).
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn twice(f: Callable, x: f64) -> Result<f64> {
    ///     f.call(f.call::<f64>(x)?)
    /// }
    /// ```
    #[inline(always)]
    pub fn call<R: FromArgs<'l>>(self, args: impl IntoLua<'l>) -> Result<R> {
        self.value.call(args)
    }
}

impl<'l> Value<'l> {
    /// Calls the value. See [`Callable::call`].
    #[inline]
    pub fn call<R: FromArgs<'l>>(self, args: impl IntoLua<'l>) -> Result<R> {
        call(self.lua(), &mut (self, args.into_lua()))
    }

    /// `value:name(args)`.
    pub fn call_method<R: FromArgs<'l>>(self, name: &str, args: impl IntoLua<'l>) -> Result<R> {
        let mut values = (self, name, self, args.into_lua());
        // SAFETY: looks the name up in the first value, and calls the result with those after it.
        // The results are fresh.
        unsafe {
            let results = self.lua().operate(&mut values, |state, count| {
                sys::lua_pushvalue(state, 3);
                sys::lua_gettable(state, 2);
                sys::replace(state, 3);
                sys::call(state, count - 2, sys::LUA_MULTRET);
                sys::lua_gettop(state) - 2
            });
            results?.take()
        }
    }
}

/// Calls the first of `values`, which must be exactly one value, with the rest.
#[inline(always)]
fn call<'l, P: Push<'l>, R: FromArgs<'l>>(lua: Lua<'l>, values: &mut P) -> Result<R> {
    match R::COUNT.map(c_int::from) {
        // One protected call is enough when the arguments cannot raise and the results surely fit.
        Some(results @ ..=4) if !P::RAISES && !lua.frame.traced => {
            let state = lua.reserve(P::SLOTS.max(results))?;
            lua.frame.before_lua()?;
            // SAFETY: room is reserved for the arguments and for the results, the push cannot
            // raise, and `pcall` catches the rest while the frame is busy. The results are fresh.
            unsafe {
                let count = values.push(&mut Stack::new(state, P::SLOTS))?;
                lua.frame.busy.set(true);
                let status = sys::pcall(state, count - 1, results, 0);
                lua.frame.busy.set(false);
                lua.frame.after_lua();
                if status != sys::LUA_OK {
                    return Err(raise::caught(lua, status));
                }
                lua.adopt_all(results).take()
            }
        }
        // SAFETY: the operation owns nothing, and returns what the call left, in fresh slots.
        _ => unsafe {
            let results = lua.operate(values, |state, count| {
                sys::call(state, count - 1, sys::LUA_MULTRET);
                let all = sys::lua_gettop(state) - 1;
                let wanted = R::COUNT.map_or(all, |wanted| all.min(wanted.into()));
                sys::lua_settop(state, wanted + 1);
                wanted
            });
            results?.take()
        },
    }
}
