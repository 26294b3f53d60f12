//! The way in from the C API, for the macros and for hosts. Modules need none of this.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub use perilune_sys::State;
use perilune_sys::{self as sys};

use crate::frame::Frame;
pub use crate::module::{open as open_module, repeats};
#[doc(hidden)]
pub use crate::slots::WARNINGS;
use crate::{Error, ErrorKind, FromArgs, Function, Lua, Result, raise};

/// Prepares a new state for [`enter`]. Returns false if memory runs out.
///
/// # Safety
///
/// `state` is live, and has two free slots.
pub unsafe fn prepare(state: State) -> bool {
    unsafe extern "C-unwind" fn install(state: State) -> c_int {
        // SAFETY: a protected C function that owns nothing.
        unsafe {
            sys::install(state);
            raise::TRACE.install(state);
        }
        0
    }
    // SAFETY: the caller's contract; only an error value is popped.
    unsafe {
        let top = sys::lua_gettop(state);
        let status = sys::protect_first(state, install);
        sys::lua_settop(state, top);
        status == sys::LUA_OK
    }
}

/// Runs `body` in a frame of its own, where errors get tracebacks. A panic passes through.
///
/// # Safety
///
/// `state` was given to [`prepare`], is only ever used on this thread, is not suspended, and has two
/// free slots. No [`Lua`] of it is in service.
pub unsafe fn enter<R>(state: State, body: impl for<'l> FnOnce(Lua<'l>) -> Result<R>) -> Result<R> {
    let (mut body, mut outcome) = (Some(body), None);
    // SAFETY: the job is a fresh C frame with one value, and `body` is generic over its lifetime.
    // Inside `catch_unwind` everything that raises is protected, and the job itself does not raise.
    let failure = unsafe {
        let top = sys::lua_gettop(state);
        let status = sys::protect(state, 0, &mut || {
            let frame = Frame {
                traced: true,
                ..Frame::new(state, 1, sys::LUA_MINSTACK)
            };
            outcome = body
                .take()
                .map(|body| catch_unwind(AssertUnwindSafe(|| body(Lua::new(&frame)))));
            crate::root::release(state);
            sys::lua_settop(state, 0);
            0
        });
        let is_text = status != sys::LUA_OK && sys::lua_type(state, -1) == sys::LUA_TSTRING;
        let message = if is_text {
            sys::to_bytes(state, -1)
        } else {
            b"error in a finalizer"
        };
        let kind = if status == sys::LUA_ERRMEM {
            ErrorKind::Memory
        } else {
            ErrorKind::Lua
        };
        let failure = (status != sys::LUA_OK).then(|| Error::of(kind, message));
        sys::lua_settop(state, top);
        failure
    };
    match (outcome, failure) {
        (Some(Err(panic)), _) => resume_unwind(panic),
        (Some(Ok(Err(error))), _) | (_, Some(error)) => Err(error),
        (Some(Ok(result)), None) => result,
        (None, None) => unreachable!("a protected call that succeeded has run its job"),
    }
}

/// Runs C API calls under protection, and converts the values that `operation` says it left on top.
///
/// # Safety
///
/// `operation` starts with one private value and six free slots. It may raise, but must own nothing
/// to drop when it does, and must not panic.
pub unsafe fn protected<'l, R: FromArgs<'l>>(
    lua: Lua<'l>,
    mut operation: impl FnMut(State) -> c_int,
) -> Result<R> {
    // SAFETY: the caller's contract is that of `operate`, whose results are fresh.
    unsafe { lua.operate(&mut (), |state, _| operation(state))?.take() }
}

/// [`Lua::load`] for a chunk that may be binary.
///
/// # Safety
///
/// Lua does not verify bytecode, so a binary chunk must be one that this Lua version wrote.
pub unsafe fn load_binary<'l>(lua: Lua<'l>, name: &str, chunk: &[u8]) -> Result<Function<'l>> {
    lua.load_any(name, chunk)
}
