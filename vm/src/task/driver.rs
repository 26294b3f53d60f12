//! The inner half of a task: the loop that asks for steps and carries them out.
//!
//! Its stack is the block, the locals, the builder's store, the cache of names, the values that the
//! builder keeps, and then whatever the current step has made. Nothing here owns anything while Lua
//! can raise or yield: errors made in Rust go into the block, and the driver returns.

use std::cell::Cell;
use std::ffi::c_int;
use std::hint::cold_path;
use std::marker::PhantomData;

use perilune_sys::{self as sys, Continuation, State};

use super::block::{Header, open_names, push_finalizer, task_of};
use super::stage::{Stage, Staged, make_room};
use super::steps::Action;
use super::{Step, Task, Turn, detour};
use crate::frame::{Frame, SPARE};
use crate::raise::guard;
use crate::{Either, Error, Lua, Result, Varargs, relay};

/// What a continuation finds above the base: the leavings of an `Emit`, or a reply.
const LEAVINGS: c_int = 0;
const REPLY: c_int = 1;

/// Lets a step make its first handles without growing the stack, which before 5.2 is a protected call.
const STEP_ROOM: c_int = SPARE + 2;
const _: () = assert!(STEP_ROOM <= sys::ROOM_AFTER_CALL);

/// The C function that runs the task. Its arguments are the block and the locals.
pub(super) unsafe extern "C-unwind" fn enter<T: Task>(state: State) -> c_int {
    // SAFETY: only `start::<T>` calls this, under protection, and it owns nothing.
    unsafe {
        let header = sys::lua_touserdata(state, 1).cast::<Header>();
        sys::lua_pushnil(state);
        if T::CACHES_NAMES {
            open_names(state, header);
        } else {
            sys::lua_pushnil(state);
        }
        (*header).base = (*header).count + 2;
        sys::returning(run::<T>(state, header, 0, true))
    }
}

/// [`enter`] after a detour. Its arguments are the driver's stack up to the base, and the reply.
pub(super) unsafe extern "C-unwind" fn reenter<T: Task>(state: State) -> c_int {
    // SAFETY: only `go_on::<T>` calls this, under protection, with what the driver had left.
    unsafe { sys::returning(Resume::<T>::resume(state, sys::LUA_OK, REPLY)) }
}

struct Resume<T>(PhantomData<T>);

impl<T: Task> Continuation for Resume<T> {
    unsafe fn resume(state: State, _: c_int, found: c_int) -> c_int {
        // SAFETY: this is the driver's frame again, as it was when it called or yielded.
        unsafe {
            let header = sys::lua_touserdata(state, 1).cast::<Header>();
            if found == LEAVINGS {
                sys::lua_settop(state, (*header).base);
            }
            run::<T>(
                state,
                header,
                sys::lua_gettop(state) - (*header).base,
                false,
            )
        }
    }
}

unsafe fn run<T: Task>(state: State, header: *mut Header, reply: c_int, is_first: bool) -> c_int {
    // SAFETY: the caller's frame is the driver's, with `reply` values above the base.
    unsafe {
        repeat::<T>(state, header, reply, is_first).unwrap_or_else(|error| {
            (*header).failure = Some(error);
            0
        })
    }
}

/// Takes steps until the task is done, and returns how many results it left. It may raise or yield.
#[inline(always)]
unsafe fn repeat<T: Task>(
    state: State,
    header: *mut Header,
    mut reply: c_int,
    mut is_first: bool,
) -> Result<c_int> {
    // SAFETY: `frame` is brought up to date before any user code sees it. `step` is generic over the
    // lifetime and the task is `'static`, so nothing of one step reaches the next: the locals are
    // plain handles, whose slots never change. `in_use` keeps the finalizer from the task, which is
    // checked to be alive each time that Lua has run without it. The loans end once the step is
    // staged, when nothing of it is left.
    unsafe {
        let last_local = (*header).count;
        let top = (*header).base + reply;
        // A C function starts with `LUA_MINSTACK` free slots, of which `enter` has taken two.
        let room = if is_first {
            sys::room_kept(sys::LUA_MINSTACK - 2)
        } else {
            0
        };
        let frame = Frame::new(state, top, room);
        make_room(&frame, STEP_ROOM);
        let lua = Lua::new(&frame);
        let locals: T::Locals<'_> = guard(|| {
            Varargs {
                lua,
                first: 2,
                count: last_local - 1,
            }
            .to()
        })?;
        if frame.top.get() != top {
            return Err(Error::new(
                "a task's locals must have exactly the types that it declares",
            ));
        }
        let names = T::CACHES_NAMES.then(|| (*header).names);
        let lent = Cell::new(0);
        let mut base = (*header).base;
        loop {
            if (*header).dropper.is_none() {
                return Err(Error::new(
                    "this call was collected while its coroutine was suspended",
                ));
            }
            (*header).in_use.set(true);
            frame.busy.set(false);
            #[cfg(debug_assertions)]
            frame.floor.set(base);
            let turn = Turn {
                reply: Varargs {
                    lua,
                    first: base + 1,
                    count: reply,
                },
                loans: &(*header).loans,
                lent: &lent,
                last_local,
                is_first,
            };
            let step = guard(|| (*task_of::<T>(header)).step(turn, locals))?;
            let staged = step.stage(Stage { lua, names, base })?;
            is_first = false;
            if relay::NEEDED
                && matches!(staged.action, Action::Emit | Action::Call | Action::Yield)
                && (*header).is_relayed
            {
                cold_path();
                (*header).loans.end(lent.take())?;
                let (action, count) = (staged.action, staged.count as c_int);
                let callees = c_int::from(!matches!(action, Action::Yield));
                slide(state, base, staged.below as c_int, callees + count);
                return Ok(detour::leave(
                    state,
                    header,
                    action,
                    count,
                    detour::go_on::<T>,
                ));
            }
            // Tested before the loans end, so that the compiler can take each kind of step straight
            // to its branch.
            if matches!(staged.action, Action::Emit) {
                (*header).loans.end(lent.take())?;
                emit::<T>(&frame, header, base, staged);
                reply = 0;
            } else {
                (*header).loans.end(lent.take())?;
                match carry_out::<T>(&frame, header, base, staged)? {
                    Either::A(next_reply) => reply = next_reply,
                    Either::B(results) => return Ok(results),
                }
                base = (*header).base;
            }
        }
    }
}

/// [`carry_out`] for an `Emit`, which has no reply. It may raise or yield.
#[inline(always)]
unsafe fn emit<T: Task>(frame: &Frame, header: *mut Header, base: c_int, staged: Staged) {
    // The next step has its room: this one began with `STEP_ROOM`, and `after_lua` never leaves less.
    frame.top.set(base);
    frame.after_lua();
    // SAFETY: the driver owns nothing, and nothing of the step is left but the call on the stack.
    unsafe {
        (*header).in_use.set(false);
        sys::call_k::<Resume<T>>(frame.state, staged.count as c_int, 0, LEAVINGS);
        if staged.below != base as isize {
            cold_path();
            sys::lua_settop(frame.state, base);
        }
    }
}

/// Returns the length of the next reply, with the frame ready for that step but perhaps busy, or at
/// the end the number of results. It may raise or yield.
#[inline(always)]
unsafe fn carry_out<T: Task>(
    frame: &Frame,
    header: *mut Header,
    base: c_int,
    Staged {
        action,
        count,
        below,
    }: Staged,
) -> Result<Either<c_int, c_int>> {
    // SAFETY: the driver owns nothing, and nothing of the step is left but its values on the stack;
    // each `Action` says what those are. The builder is only reached while `in_use` is set.
    unsafe {
        let state = frame.state;
        let (count, below) = (count as c_int, below as c_int);
        frame.top.set(base);
        frame.after_lua();

        let reply = match action {
            Action::Call => {
                slide(state, base, below, count + 1);
                (*header).in_use.set(false);
                sys::call_k::<Resume<T>>(state, count, sys::LUA_MULTRET, REPLY);
                sys::lua_gettop(state) - base
            }
            Action::Yield => {
                slide(state, base, below, count);
                (*header).in_use.set(false);
                return Ok(Either::B(sys::yield_k::<Resume<T>>(state, count, REPLY)));
            }
            Action::Done => return Ok(Either::B(count)),
            Action::Again | Action::Emit => {
                sys::lua_settop(state, base);
                0
            }
            // Apart, so that each is compiled for its one action.
            Action::Open => build(frame, header, Action::Open, below, count)?,
            Action::OpenWith => build(frame, header, Action::OpenWith, below, count)?,
            Action::Add => build(frame, header, Action::Add, below, count)?,
            Action::Close => build(frame, header, Action::Close, below, count)?,
        };
        frame.top.set(frame.top.get() + reply);
        make_room(frame, STEP_ROOM);
        Ok(Either::A(reply))
    }
}

/// Hands the `count` values above `below` to the builder, and returns the length of the reply. The
/// frame's top is the base, before and after. `[-?, +?, e]`
#[inline(always)]
unsafe fn build(
    frame: &Frame,
    header: *mut Header,
    action: Action,
    below: c_int,
    count: c_int,
) -> Result<c_int> {
    let (state, base) = (frame.state, frame.top.get());
    // SAFETY: as for `carry_out`, which leaves spare slots above the values.
    unsafe {
        slide(state, base, below, count);
        if matches!(action, Action::Open | Action::OpenWith) && !(*header).has_finalizer {
            // The builder is about to own memory.
            cold_path();
            push_finalizer(state);
            sys::lua_setmetatable(state, 1);
            (*header).has_finalizer = true;
        }
        let (builder, store) = (&mut (*header).builder, (*header).count + 1);
        let mut top = base + count;
        match action {
            Action::Open => builder.open(top, count)?,
            Action::OpenWith => builder.open_with(state, top)?,
            Action::Close => top = builder.close(state, store, top)?,
            _ => builder.check_open()?,
        }
        let (base, reply) = match action {
            Action::Close if builder.is_idle() => (top - 1, 1),
            // That has made the stack no taller, but for one table from the store.
            Action::Close => (top, 0),
            _ => (builder.relieve(state, store, top), 0),
        };
        (*header).base = base;
        // The collector may have run on a stack that was far lower than the old base.
        frame.top.set(base);
        frame.after_lua();
        Ok(reply)
    }
}

/// Moves the `count` values above `below` down to just above `base`. `[-(below-base), +0, -]`
#[inline(always)]
unsafe fn slide(state: State, base: c_int, below: c_int, count: c_int) {
    if below != base {
        cold_path();
        // SAFETY: the slots that are overwritten are dead, and each copy takes a spare slot.
        unsafe {
            for offset in 1..=count {
                sys::lua_pushvalue(state, below + offset);
                sys::replace(state, base + offset);
            }
            sys::lua_settop(state, base + count);
        }
    }
}
