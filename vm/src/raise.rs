//! Errors at the border: Lua's become an [`Error`], ours are raised, and panics stop here.

use std::any::Any;
use std::cell::Cell;
use std::ffi::c_int;
use std::fmt::Write;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::panic::{AssertUnwindSafe, catch_unwind};

use perilune_sys::{self as sys, State};

use crate::push::Stack;
use crate::{Error, ErrorKind, Kind, Lua, Push, Result, Root, Value, relay};

/// Runs user code, and turns its panic into an error. Nothing in it may raise unprotected.
#[inline(always)]
pub(crate) fn guard<R>(body: impl FnOnce() -> Result<R>) -> Result<R> {
    // `catch_unwind` moves its closure and result through a union, which keeps them out of registers.
    // So it gets only references.
    let (mut body, mut result) = (ManuallyDrop::new(body), MaybeUninit::uninit());
    // SAFETY: the closure runs once, so the body is taken once. If it returns, the result is written.
    unsafe {
        let run = || {
            result.write(ManuallyDrop::take(&mut body)());
        };
        match catch_unwind(AssertUnwindSafe(run)) {
            Ok(()) => result.assume_init(),
            Err(payload) => Err(from_panic(payload)),
        }
    }
}

#[cold]
fn from_panic(payload: Box<dyn Any + Send>) -> Error {
    let text = payload.downcast_ref::<&str>().copied();
    let text = text.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    let error = Error::of(ErrorKind::Panic, text.unwrap_or("(no message)"));
    discard(payload);
    error
}

/// Drops a value whose `Drop` may panic, where no panic may leave.
pub(crate) fn discard<T>(value: T) {
    if let Err(payload) = catch_unwind(AssertUnwindSafe(|| drop(value))) {
        // Dropping this one could panic in turn.
        std::mem::forget(payload);
    }
}

/// Raises `error` from the C function `function`, whose stack it empties.
///
/// # Safety
///
/// The caller is that C function, owns nothing else to drop, and uses none of its handles again.
#[cold]
pub(crate) unsafe fn raise(state: State, mut error: Error, function: &'static str) -> c_int {
    // SAFETY: an empty frame has room for `protect`, which leaves one value: the error, or what was
    // raised while pushing it. Nothing is owned any more when `lua_error` leaves.
    unsafe {
        sys::lua_settop(state, 0);
        if !error.0.verbatim {
            let caller = if relay::NEEDED {
                relay::skip_own_frames(state, 1)
            } else {
                1
            };
            error.0.message = wording(state, &error, function, caller);
        }
        sys::protect(state, 0, &mut || {
            error
                .push(&mut Stack::nested(state, Root::SLOTS))
                .unwrap_or(0)
        });
        discard(error);
        sys::lua_error(state)
    }
}

/// The message as `luaL_error` or `luaL_argerror` would give it in a C function that was called from
/// the level `caller`.
pub(crate) unsafe fn wording(
    state: State,
    error: &Error,
    function: &'static str,
    caller: c_int,
) -> Vec<u8> {
    // SAFETY: looking at frames neither raises nor touches the stack.
    let (own, caller) = unsafe {
        (
            sys::frame_info(state, caller - 1),
            sys::frame_info(state, caller),
        )
    };
    let mut before = match caller {
        Some(sys::FrameInfo {
            source,
            line: Some(line),
            ..
        }) => format!("{source}:{line}: "),
        _ => String::new(),
    };
    let function = error.0.function.unwrap_or(function);
    // The caller of a method does not count `self`. After a tail call, LuaJIT describes the call
    // that was replaced, which the name gives away.
    let is_method = own.is_some_and(|own| own.is_method && own.name.as_deref() == Some(function));
    let hidden = c_int::from(is_method);
    let position = error.0.argument.map(|position| position - hidden);
    let _ = match position {
        Some(0) => write!(before, "calling '{function}' on bad self ("),
        Some(position) => write!(before, "bad argument #{position} to '{function}' ("),
        None if error.kind() == ErrorKind::Panic => write!(before, "panic in '{function}': "),
        None => Ok(()),
    };
    let after: &[u8] = if position.is_some() { b")" } else { b"" };
    [before.as_bytes(), error.message(), after].concat()
}

/// Pops the value that a protected call failed with, which is just above `lua`'s top.
#[cold]
pub(crate) unsafe fn caught(lua: Lua<'_>, status: c_int) -> Error {
    let traceback = lua
        .frame
        .traced
        .then(|| TRACEBACK.try_with(Cell::take).ok()?)
        .flatten();
    // SAFETY: the value takes one of the spare slots until the inner frame pops it again. That
    // leaves enough for `reserve` to grow the stack, and `from_value` keeps no handle.
    let mut error = unsafe {
        lua.inner(lua.frame.top.get(), |lua| {
            let value = lua.adopt();
            if value.kind() != Kind::String
                && let Err(error) = lua.reserve(0)
            {
                return error;
            }
            from_value(value)
        })
    };
    // An error that was raised again has lost its status, but not its wording. Lua 5.3's buffers
    // raise a plain error, after the position.
    if status == sys::LUA_ERRMEM
        || error.message() == b"not enough memory"
        || error
            .message()
            .ends_with(b"not enough memory for buffer allocation")
    {
        error.0.kind = ErrorKind::Memory;
    }
    let mut error = crate::slots::explain(error, lua.frame.top.get());
    error.0.traceback = traceback;
    error
}

pub(crate) fn from_value(value: Value<'_>) -> Error {
    let frame = value.lua().frame;
    let mut error = Error::of(ErrorKind::Lua, value.as_bytes().unwrap_or_default());
    error.0.verbatim = true;
    if value.kind() == Kind::String {
        return error;
    }
    error.0.message = format!("(error object is a {} value)", value.kind()).into();
    if frame.rooting.replace(true) {
        return error;
    }
    let root = Root::new(value);
    // `__tostring` can have effects, so it runs only for a host, which will show the message.
    let shown = value.kind() == Kind::Number
        || (frame.traced
            && value
                .metafield("__tostring")
                .is_ok_and(|field| field.is_some()));
    if shown && let Ok(text) = value.to_str() {
        error.0.message = text.as_bytes().into();
    }
    frame.rooting.set(false);
    match root {
        Ok(root) => error.0.value = Some(root),
        Err(failure) => return failure,
    }
    error
}

thread_local! {
    /// Carries a traceback from [`TRACE`] to [`caught`].
    static TRACEBACK: Cell<Option<String>> = const { Cell::new(None) };
}

/// A message handler that notes the stack, and leaves the error value as it is.
pub(crate) static TRACE: sys::Helper = sys::Helper(trace);

unsafe extern "C-unwind" fn trace(state: State) -> c_int {
    // SAFETY: Lua has just called this function, so the state is live.
    let text = unsafe { crate::trace::traceback(state, 1) };
    let _ = TRACEBACK.try_with(|slot| slot.set(Some(text)));
    1
}
