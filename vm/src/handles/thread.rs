//! A handle to a coroutine.

use perilune_sys::{self as sys, State};

use super::{of_kind, wraps_value};
use crate::{Callable, Error, FromArgs, IntoLua, Lua, Result, Value, trace};

/// A handle to a coroutine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thread<'l> {
    value: Value<'l>,
}
wraps_value!(Thread);
of_kind!(Thread, "thread");

/// What `coroutine.status` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ThreadStatus {
    /// It has not started, or it yielded: it can be resumed.
    Suspended,
    /// It is the one that runs this call.
    Running,
    /// It resumed another, and waits for it.
    Normal,
    /// It returned or raised.
    Dead,
}

/// How a coroutine gave control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resumed<T> {
    /// It yielded these values, and can be resumed again.
    Yielded(T),
    /// It returned these values.
    Returned(T),
}

impl<'l> Lua<'l> {
    /// Makes a coroutine that will run `body`.
    pub fn thread(self, body: impl Into<Callable<'l>>) -> Result<Thread<'l>> {
        // SAFETY: the operation owns nothing, and the slot that it returns is fresh.
        unsafe {
            let thread = self.operate(&mut body.into().value(), |state, _| {
                sys::new_thread(state);
                1
            });
            thread?.take_one()
        }
    }
}

impl<'l> Thread<'l> {
    /// Whether it can be resumed, and if not, why.
    pub fn status(self) -> ThreadStatus {
        let state = self.value.state();
        // SAFETY: the slot holds a thread, and keeps it alive.
        unsafe { status(state, sys::lua_tothread(state, self.value.index)) }
    }

    /// Resumes it with `args`. What it raises comes back as the error, with its traceback.
    pub fn resume<R: FromArgs<'l>>(self, args: impl IntoLua<'l>) -> Result<Resumed<R>> {
        let mut values = (self.value, args.into_lua());
        let mut before = ThreadStatus::Suspended;
        let (mut yielded, mut frames) = (false, None);
        // SAFETY: the operation owns nothing. It looks at the thread only after the arguments are
        // pushed, since that can run finalizers, and checks both stacks before each move.
        let results = unsafe {
            self.value.lua().operate(&mut values, |state, count| {
                let (thread, args) = (sys::lua_tothread(state, 2), count - 1);
                before = status(state, thread);
                if before != ThreadStatus::Suspended {
                    return 0;
                }
                if !sys::grow_suspended(thread, state, args) {
                    sys::push_bytes(state, b"too many arguments to resume");
                    return sys::lua_error(state);
                }
                sys::lua_xmove(state, thread, args);
                let (status, results) = sys::resume(thread, state, args);
                if status != sys::LUA_OK && status != sys::LUA_YIELD {
                    frames = Some(trace::traceback(thread, 0));
                    sys::lua_xmove(thread, state, 1);
                    return sys::lua_error(state);
                }
                yielded = status == sys::LUA_YIELD;
                if sys::lua_checkstack(state, results + 1) == 0 {
                    sys::pop(thread, results);
                    sys::push_bytes(state, b"too many results to resume");
                    return sys::lua_error(state);
                }
                sys::lua_xmove(thread, state, results);
                results
            })
        };
        let results = results.map_err(|mut error| {
            if let Some(frames) = frames {
                let outer = error
                    .traceback()
                    .and_then(|all| all.strip_prefix(trace::HEADING));
                error.0.traceback = Some(frames + outer.unwrap_or_default());
            }
            error
        })?;
        match before {
            ThreadStatus::Suspended => {}
            ThreadStatus::Dead => return Err(Error::new("cannot resume dead coroutine")),
            _ => return Err(Error::new("cannot resume non-suspended coroutine")),
        }
        // SAFETY: the slots are fresh.
        unsafe { results.take() }.map(if yielded {
            Resumed::Yielded
        } else {
            Resumed::Returned
        })
    }
}

/// `[-0, +0, -]`
unsafe fn status(running: State, thread: State) -> ThreadStatus {
    // SAFETY: both threads are live, and these calls only look.
    unsafe {
        match sys::lua_status(thread) {
            _ if thread == running => ThreadStatus::Running,
            sys::LUA_YIELD => ThreadStatus::Suspended,
            sys::LUA_OK if sys::has_frames(thread) => ThreadStatus::Normal,
            sys::LUA_OK if sys::lua_gettop(thread) > 0 => ThreadStatus::Suspended,
            _ => ThreadStatus::Dead,
        }
    }
}
