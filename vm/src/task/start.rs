//! The outer half of a task: the one protected call, and the clean-up after it.
//!
//! The function that started the task keeps its block and locals in its own frame, which an error
//! does not unwind, and passes copies to the driver.

use std::ffi::c_int;
use std::marker::PhantomData;

use perilune_sys::{self as sys, Continuation, State};

use super::block::{Header, NewBlock, drop_task, task_of};
use super::turn::Loans;
use super::{Task, driver};
use crate::exit::{Exit, Then};
use crate::frame::{Frame, SPARE};
use crate::raise::{discard, guard, raise};
use crate::{IntoLua, Lua, Push, Result, Return, Varargs, relay};

/// Runs a task as the rest of a function: `Run(task, locals)`.
///
/// `locals` are any values that have the types of the task's [`Locals`](Task::Locals) in Lua. A
/// string that many steps need is best given here, and taken as a [`Str`](crate::Str).
#[derive(Clone, Copy, Debug)]
pub struct Run<T, L>(pub T, pub L);

impl<'l, T: Task, L: IntoLua<'l>> Return<'l> for Run<T, L> {
    #[inline(always)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        let values = (NewBlock(Some(self.0)), self.1.into_lua());
        Ok(Exit {
            values,
            then: Then::Task(start::<T>),
        })
    }
}

/// Ends a C function whose top `count` values are a block of `T` and the locals.
unsafe fn start<T: Task>(
    state: State,
    count: c_int,
    function: &'static str,
    is_relayed: bool,
) -> c_int {
    // SAFETY: the caller owns nothing, so this may raise or yield. The room covers the copies, and
    // afterwards the error value and a frame's spare slots.
    unsafe {
        let block = sys::lua_gettop(state) - count + 1;
        let header = sys::lua_touserdata(state, block).cast::<Header>();
        ((*header).function, (*header).count) = (function, count);
        if relay::NEEDED {
            (*header).is_relayed = is_relayed;
        }
        sys::check_stack(state, count + 2 + SPARE, c"too many locals");
        sys::push_closure(state, driver::enter::<T>, 0);
        for index in block..block + count {
            sys::lua_pushvalue(state, index);
        }
        Finish::<T>::resume(
            state,
            sys::pcall_k::<Finish<T>>(state, count, 0, block),
            block,
        )
    }
}

pub(super) struct Finish<T>(PhantomData<T>);

impl<T: Task> Continuation for Finish<T> {
    /// Above the block and the locals are the driver's results, or its error.
    unsafe fn resume(state: State, status: c_int, block: c_int) -> c_int {
        // SAFETY: the driver is gone, so nothing uses the task or a loan. User code runs under
        // `guard`, and nothing is owned when an error leaves.
        unsafe {
            let header = sys::lua_touserdata(state, block).cast::<Header>();
            let raised = status != sys::LUA_OK && status != sys::LUA_YIELD;
            if raised || (*header).failure.is_some() {
                abort::<T>(state, header, block);
                return match (*header).failure.take() {
                    Some(error) if !raised => raise(state, error, (*header).function),
                    other => {
                        discard(other);
                        sys::lua_error(state)
                    }
                };
            }
            if relay::NEEDED && std::mem::take(&mut (*header).has_left) {
                (*header).in_use.set(false);
                return sys::lua_gettop(state) - (block + (*header).count - 1);
            }
            match drop_task(header) {
                Ok(()) => {
                    (*header).is_vacant = true;
                    sys::lua_gettop(state) - (block + (*header).count - 1)
                }
                Err(error) => raise(state, error, (*header).function),
            }
        }
    }
}

/// Ends the loans, tells the task and drops it. The first error is the one to report, so further
/// ones are discarded. `[-0, +0, -]`
#[cold]
unsafe fn abort<T: Task>(state: State, header: *mut Header, block: c_int) {
    // SAFETY: the frame is current, with the room that `start` made, and holds the locals. `abort`
    // is generic over the lifetime, and `in_use` keeps the finalizer from the task meanwhile.
    unsafe {
        (*header).in_use.set(true);
        while let Err(error) = (*header).loans.end(Loans::MOST) {
            discard(error);
        }
        let top = sys::lua_gettop(state);
        if (*header).dropper.is_some() {
            let frame = Frame::new(state, top, SPARE);
            let locals = Varargs {
                lua: Lua::new(&frame),
                first: block + 1,
                count: (*header).count - 1,
            };
            discard(guard(|| {
                locals
                    .to()
                    .map(|locals| (*task_of::<T>(header)).abort(locals))
            }));
        }
        discard(drop_task(header));
        sys::lua_settop(state, top);
    }
}
