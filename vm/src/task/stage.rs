//! Puts a step's values on the driver's stack, ready for its action.

use std::ffi::c_int;
use std::hint::cold_path;
use std::mem::{ManuallyDrop, needs_drop};

use perilune_sys as sys;

use super::steps::{Action, Handler, Otherwise};
use crate::frame::{Frame, SPARE};
use crate::push::{Names, Stack};
use crate::raise::guard;
use crate::{Lua, Push, Result, Value};

/// The driver's stack, just after a step was chosen.
#[derive(Clone, Copy, Debug)]
pub struct Stage<'l> {
    pub(super) lua: Lua<'l>,
    pub(super) names: Option<Names>,
    /// The slots above this one are the step's handles and its reply.
    pub(super) base: c_int,
}

/// A step whose `count` values are on top, after the callee if it has one. It borrows nothing.
///
/// The numbers are as wide as an error, or the compiler would pack them into its place in a `Result`.
#[derive(Debug)]
pub struct Staged {
    pub(super) action: Action,
    pub(super) count: isize,
    /// The slots above the base, up to this one, are dead.
    pub(super) below: isize,
}

impl Staged {
    #[inline(always)]
    fn new(action: Action, count: c_int, below: c_int) -> Staged {
        Staged {
            action,
            count: count as isize,
            below: below as isize,
        }
    }
}

/// What goes on the stack before a step's values.
#[derive(Clone, Copy)]
pub(super) enum Callee<'l> {
    None,
    Value(Value<'l>),
    Handler(Handler<'l>),
}

impl<'l> Stage<'l> {
    /// Pushes the callee and the values that `describe`, which is user code, makes of `step`. With
    /// a handler that is not there, the action becomes `Again`. `[-0, +n, e]`
    ///
    /// # Safety
    ///
    /// No caller owns anything, and the callee and the values are those that the action asks for.
    #[inline(always)]
    pub(super) unsafe fn set<S, P: Push<'l>>(
        self,
        action: Action,
        step: S,
        describe: impl FnOnce(S) -> (Callee<'l>, P),
    ) -> Result<Staged> {
        let (frame, state) = (self.lua.frame, self.lua.frame.state);
        if needs_drop::<P>() {
            return guard(|| self.set_owned(action, describe(step))).map(|(callee, staged)| {
                if let Some(callee) = callee {
                    // SAFETY: the callee's slot is valid, and `put` leaves spare ones.
                    unsafe {
                        sys::lua_pushvalue(state, callee);
                        sys::insert(state, -(staged.count as c_int) - 1);
                    }
                }
                staged
            });
        }
        let (callee, values) = guard(|| Ok(describe(step)))?;
        let mut values = ManuallyDrop::new(values);
        let room = 1 + P::SLOTS + SPARE;
        // SAFETY: nothing here has a `Drop`, so all this may raise. The room is made first, and the
        // frame is busy while values are pushed. A raw read of a table neither raises nor runs Lua,
        // and leaves its value in the room for `push_other`, while the frame is not yet busy.
        unsafe {
            make_room(frame, room);
            let mut below = frame.top.get();
            match callee {
                Callee::None => {}
                Callee::Value(callee) if self.is_in_place(callee, below) => below -= 1,
                Callee::Value(callee) => sys::lua_pushvalue(state, callee.index),
                Callee::Handler(handler) => {
                    let (table, key) = (handler.table.value().index, handler.key.index);
                    sys::lua_pushvalue(state, key);
                    if sys::raw_get(state, table) != sys::LUA_TFUNCTION {
                        if !push_other(self.lua, table, key, handler.otherwise, room)? {
                            return Ok(Staged::new(Action::Again, 0, below));
                        }
                        below = frame.top.get();
                    }
                }
            }
            frame.busy.set(true);
            let mut stack = Stack::new(state, P::SLOTS);
            stack.names = self.names;
            Ok(Staged::new(action, values.push(&mut stack)?, below))
        }
    }

    /// Pushes values that have to be dropped, under protection. Also gives the slot of a callee
    /// that is still to be put under them.
    #[inline(always)]
    fn set_owned<P: Push<'l>>(
        self,
        action: Action,
        (callee, mut values): (Callee<'l>, P),
    ) -> Result<(Option<c_int>, Staged)> {
        let callee = match callee {
            Callee::None => None,
            Callee::Value(callee) => Some(callee),
            Callee::Handler(handler) => match handler.find()? {
                None => return Ok((None, Staged::new(Action::Again, 0, self.base))),
                found => found,
            },
        };
        let pushed = self.lua.put(&mut values)?;
        // So that no `Drop` can put anything above them.
        self.lua.frame.busy.set(true);
        let (callee, below) = match (callee, pushed.first - 1) {
            (Some(callee), top) if self.is_in_place(callee, top) => (None, top - 1),
            (callee, top) => (callee.map(|callee| callee.index), top),
        };
        Ok((callee, Staged::new(action, pushed.count, below)))
    }

    /// Whether the step's last handle, at `top`, is the callee, which is then where the call needs it.
    #[inline(always)]
    fn is_in_place(self, callee: Value<'l>, top: c_int) -> bool {
        callee.index == top && top > self.base
    }
}

/// Asks a handler's `otherwise` about the value on top, and pushes the callee if it names one, with
/// `room` slots from there on. The handler comes in parts, which keeps it out of memory. `[-0, +?, e]`
///
/// # Safety
///
/// As for [`make_room`]. The slots are those of the handler. The frame is not busy, and has [`SPARE`]
/// slots above the value, which is not in it yet.
#[cold]
#[inline(never)]
unsafe fn push_other<'l>(
    lua: Lua<'l>,
    table: c_int,
    key: c_int,
    otherwise: Otherwise<'l>,
    room: c_int,
) -> Result<bool> {
    // SAFETY: the caller's contract. User code runs under `guard`, and gives a handle of this frame.
    unsafe {
        let (table, key, found) = (Value::at(lua, table), Value::at(lua, key), lua.adopt());
        let Some(callee) = guard(|| otherwise(table.to()?, key, found))? else {
            return Ok(false);
        };
        make_room(lua.frame, room);
        sys::lua_pushvalue(lua.frame.state, callee.index);
    }
    Ok(true)
}

/// Grows the stack if the frame has fewer than `room` free slots. `[-0, +0, e]`
///
/// # Safety
///
/// The frame is the driver's, and no caller owns anything.
#[inline(always)]
pub(super) unsafe fn make_room(frame: &Frame, room: c_int) {
    if frame.top.get() + room > frame.limit.get() {
        cold_path();
        let room = room + sys::LUA_MINSTACK;
        frame.busy.set(true);
        // SAFETY: the caller's contract.
        unsafe { sys::check_stack(frame.state, room, c"too many values") };
        frame.busy.set(false);
        frame.limit.set(frame.top.get() + room);
    }
}
