//! Puts a step's values on the driver's stack, ready for its action.

use std::ffi::c_int;
use std::mem::{ManuallyDrop, needs_drop};

use perilune_sys as sys;

use super::steps::Action;
use crate::frame::{Frame, SPARE};
use crate::push::{Names, Stack};
use crate::raise::guard;
use crate::{Lua, Push, Result};

/// The driver's stack, just after a step was chosen.
#[derive(Clone, Copy, Debug)]
pub struct Stage<'l> {
    pub(super) lua: Lua<'l>,
    pub(super) names: Option<Names>,
    /// The slots above this one are the step's handles and its reply.
    pub(super) base: c_int,
}

/// A step whose `count` values are on top, after the callee if it has one. It borrows nothing.
#[derive(Debug)]
pub struct Staged {
    pub(super) action: Action,
    pub(super) count: c_int,
    /// The slots above the base, up to this one, are dead.
    pub(super) below: c_int,
}

impl<'l> Stage<'l> {
    /// Pushes the values that `describe`, which is user code, makes of `step`. Leaves the frame busy.
    /// `[-0, +n, e]`
    ///
    /// # Safety
    ///
    /// No caller owns anything, and the values are those that the action asks for.
    #[inline(always)]
    pub(super) unsafe fn set<S, P: Push<'l>>(
        self,
        step: S,
        describe: impl FnOnce(S) -> (Action, P),
    ) -> Result<Staged> {
        let (frame, state) = (self.lua.frame, self.lua.frame.state);
        if needs_drop::<P>() {
            let (action, first, count) = guard(|| {
                let (action, mut values) = describe(step);
                let pushed = self.lua.put(&mut values)?;
                // So that no `Drop` can put anything above them.
                frame.busy.set(true);
                Ok((action, pushed.first, pushed.count))
            })?;
            let (callee, below) = self.place(action, first - 1);
            if let Some(callee) = callee {
                // SAFETY: the callee's slot is valid, and `put` leaves spare ones.
                unsafe {
                    sys::lua_pushvalue(state, callee);
                    sys::insert(state, -count - 1);
                }
            }
            return Ok(Staged {
                action,
                count,
                below,
            });
        }
        let (action, values) = guard(|| Ok(describe(step)))?;
        let mut values = ManuallyDrop::new(values);
        let (callee, below) = self.place(action, frame.top.get());
        // SAFETY: nothing here has a `Drop`, so all this may raise. The room is made first, and the
        // frame is busy while values are pushed.
        let count = unsafe {
            make_room(frame, 1 + P::SLOTS + SPARE);
            frame.busy.set(true);
            if let Some(callee) = callee {
                sys::lua_pushvalue(state, callee);
            }
            let mut stack = Stack::new(state, P::SLOTS);
            stack.names = self.names;
            values.push(&mut stack)?
        };
        Ok(Staged {
            action,
            count,
            below,
        })
    }

    /// The slot of a callee that has to be copied, and the last dead slot. `top` is the last handle.
    #[inline(always)]
    fn place(self, action: Action, top: c_int) -> (Option<c_int>, c_int) {
        match action {
            // A callee that the step has just looked up is already where the call needs it.
            Action::Emit(callee) | Action::Call(callee) if callee == top && top > self.base => {
                (None, top - 1)
            }
            Action::Emit(callee) | Action::Call(callee) => (Some(callee), top),
            _ => (None, top),
        }
    }
}

/// Grows the stack if the frame has fewer than `room` free slots. `[-0, +0, e]`
///
/// # Safety
///
/// The frame is the driver's, and no caller owns anything.
#[inline(always)]
pub(super) unsafe fn make_room(frame: &Frame, room: c_int) {
    if frame.top.get() + room > frame.limit.get() {
        let room = room + sys::LUA_MINSTACK;
        frame.busy.set(true);
        // SAFETY: the caller's contract.
        unsafe { sys::check_stack(frame.state, room, c"too many values") };
        frame.busy.set(false);
        frame.limit.set(frame.top.get() + room);
    }
}
