//! The stack frame of a running native function, and the one way to run raising code from it.
//!
//! Every handle names a slot of one [`Frame`]. While that frame is not `busy`:
//!
//! - it is the innermost C frame of its thread, so its indices mean what they meant;
//! - `top` is the real top, and every handle's slot is at or below it, holding the value it had;
//! - there is room up to `limit`, which is at least [`SPARE`] above `top`.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use perilune_sys::{self as sys, State};

use crate::push::{Push, Stack};
use crate::{Error, Result, Value, Varargs, raise, slots};

/// Slots that are always free, for the layer's own short-lived values.
pub(crate) const SPARE: c_int = 6;

/// How deep values may nest when they are converted, in either direction.
pub(crate) const MAX_DEPTH: u32 = 200;

#[derive(Clone)]
pub(crate) struct Frame {
    pub state: State,
    pub top: Cell<c_int>,
    pub limit: Cell<c_int>,
    /// Lua, a nested scope or the pushing of results has the stack.
    pub busy: Cell<bool>,
    /// Errors get a traceback. Only a host's frames pay for that.
    pub traced: bool,
    /// An error value is being rooted, so a further one must not be.
    pub rooting: Cell<bool>,
    pub depth: Cell<u32>,
    /// In a method, the key of its userdata type, whose metatable is then the first upvalue.
    pub owner: Cell<*const c_void>,
    /// The slots up to this one are the layer's, and do not count toward a warning.
    #[cfg(debug_assertions)]
    pub floor: Cell<c_int>,
}

impl Frame {
    /// A frame whose stack ends at `top`, with `room` free slots. A [`Lua`] of it needs [`SPARE`].
    #[inline(always)]
    pub fn new(state: State, top: c_int, room: c_int) -> Self {
        Frame {
            state,
            top: Cell::new(top),
            limit: Cell::new(top + room),
            busy: Cell::new(false),
            traced: false,
            rooting: Cell::new(false),
            depth: Cell::new(0),
            owner: Cell::new(std::ptr::null()),
            #[cfg(debug_assertions)]
            floor: Cell::new(0),
        }
    }

    /// Fails where running Lua could cost this frame its spare slots. It must be current.
    #[inline(always)]
    pub fn before_lua(&self) -> Result<()> {
        // SAFETY: this only looks at the running function's frame.
        if unsafe { sys::is_near_end(self.state, || self.top.get()) } {
            return Err(Error::stack_overflow());
        }
        Ok(())
    }

    /// Gives up the room that the collector may have taken away while Lua ran.
    #[inline(always)]
    pub fn after_lua(&self) {
        let top = self.top.get();
        self.limit.set(top + sys::room_kept(self.limit.get() - top));
    }
}

/// The Lua that is running this call. Ask for it as a parameter of a function.
///
/// Its lifetime ties each handle to the call that made it: a handle cannot be kept after the call,
/// nor given to another state or thread. Each handle takes a slot of Lua's stack until the call
/// ends, so make those of a long loop inside [`Lua::scope`].
///
/// # Panics
///
/// A `Lua` and its handles are out of service inside one of its scopes, and in the lazy iterators of
/// a description such as [`Seq`](crate::Seq), where they can be passed on but not used. Using them
/// there panics, which Lua sees as an error.
#[derive(Clone, Copy)]
pub struct Lua<'l> {
    pub(crate) frame: &'l Frame,
    brand: PhantomData<fn(&'l ()) -> &'l ()>,
}

impl<'l> Lua<'l> {
    /// # Safety
    ///
    /// The frame must be as the top of this file says, and user code must see `'l` only as a
    /// lifetime that it is generic over, so that no other frame can be given the same one.
    #[inline(always)]
    pub(crate) unsafe fn new(frame: &'l Frame) -> Self {
        Lua {
            frame,
            brand: PhantomData,
        }
    }

    /// The state, after checking that this frame's indices are valid in it now.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn state(self) -> State {
        if self.frame.busy.get() {
            out_of_service();
        }
        self.frame.state
    }

    /// Makes room for `count` more handles, and returns the state.
    #[inline(always)]
    pub(crate) fn reserve(self, count: c_int) -> Result<State> {
        let state = self.state();
        if self.frame.top.get() + count + SPARE > self.frame.limit.get() {
            self.grow(count + SPARE + sys::LUA_MINSTACK)?;
        }
        Ok(state)
    }

    #[cold]
    fn grow(self, room: c_int) -> Result<()> {
        let frame = self.frame;
        frame.before_lua()?;
        frame.busy.set(true);
        // SAFETY: the frame is current and has spare slots; `try_grow` does not raise.
        let grown = unsafe { sys::try_grow(frame.state, room) };
        frame.busy.set(false);
        frame.after_lua();
        if let Err(status) = grown {
            // SAFETY: the error is just above the top. Catching it takes a spare slot, and may come
            // back here, so only a frame that has them all does it.
            unsafe {
                if frame.top.get() + SPARE <= frame.limit.get() {
                    return Err(raise::caught(self, status));
                }
                sys::pop(frame.state, 1);
            }
        }
        if grown != Ok(true) {
            return Err(slots::overflow(frame.top.get()));
        }
        frame.limit.set(frame.top.get() + room);
        Ok(())
    }

    /// Takes charge of one value that was just pushed into reserved room.
    #[inline(always)]
    pub(crate) unsafe fn adopt(self) -> Value<'l> {
        // SAFETY: the caller's contract is that of `adopt_all`.
        unsafe { Value::at(self, self.adopt_all(1).first) }
    }

    /// Takes charge of `count` values that were just pushed into reserved room.
    #[inline(always)]
    pub(crate) unsafe fn adopt_all(self, count: c_int) -> Varargs<'l> {
        let top = self.frame.top.get();
        self.frame.top.set(top + count);
        #[cfg(debug_assertions)]
        if (top..top + count).contains(&(self.frame.floor.get() + slots::PORTABLE)) {
            // SAFETY: the state is live.
            unsafe { slots::warn(self.frame.state) };
        }
        Varargs {
            lua: self,
            first: top + 1,
            count,
        }
    }

    /// Pushes `values`, under protection only if that could raise.
    #[inline(always)]
    pub(crate) fn put<P: Push<'l>>(self, values: &mut P) -> Result<Varargs<'l>> {
        if P::RAISES {
            // SAFETY: the operation touches nothing, and returns the values that were pushed.
            return unsafe { self.operate(values, |_, count| count) };
        }
        let state = self.reserve(P::SLOTS)?;
        // SAFETY: the frame is current, has the room, and such a push neither raises nor fails.
        unsafe { Ok(self.adopt_all(values.push(&mut Stack::new(state, P::SLOTS))?)) }
    }

    /// Under a protected call, pushes `values` from index 2 up, then runs `operation` with their
    /// count. It returns how many values from its top are results, and those join this frame.
    ///
    /// # Safety
    ///
    /// `operation` has [`SPARE`] free slots. It may raise, but must own nothing to drop when it
    /// does, and must not panic.
    #[inline]
    pub(crate) unsafe fn operate<P: Push<'l>>(
        self,
        values: &mut P,
        mut operation: impl FnMut(State, c_int) -> c_int,
    ) -> Result<Varargs<'l>> {
        let state = self.state();
        let mut failure = None;
        let mut job = || {
            // SAFETY: this runs in the protected frame, just above ours. What it borrows is owned
            // outside the protection.
            let pushed = unsafe {
                let mut stack = Stack::nested(state, P::SLOTS);
                values.push(&mut stack)
            };
            match pushed {
                Ok(count) => return operation(state, count),
                Err(error) => failure = Some(error),
            }
            0
        };
        // SAFETY: the job keeps the caller's promise, and a push keeps the same one.
        let results = unsafe { self.protect(&mut job) };
        failure.map_or(results, Err)
    }

    /// Runs `job` under a protected call. It may raise, and must neither own anything then nor panic.
    unsafe fn protect(self, job: sys::Job<'_>) -> Result<Varargs<'l>> {
        let (frame, state, top) = (self.frame, self.frame.state, self.frame.top.get());
        frame.before_lua()?;
        frame.busy.set(true);
        // SAFETY: three spare slots cover the handler and `protect`, which catches what the job
        // raises. After a success, `protect` promises that this `lua_checkstack` does not raise.
        unsafe {
            let status = if frame.traced {
                raise::TRACE.push(state);
                let status = sys::protect(state, top + 1, job);
                sys::remove(state, top + 1);
                status
            } else {
                sys::protect(state, 0, job)
            };
            frame.busy.set(false);
            frame.after_lua();
            if status != sys::LUA_OK {
                return Err(raise::caught(self, status));
            }
            let end = sys::lua_gettop(state);
            if end + SPARE > frame.limit.get() {
                if sys::lua_checkstack(state, sys::ROOM_AFTER_CALL) == 0 {
                    sys::lua_settop(state, top);
                    return Err(slots::overflow(top));
                }
                frame.limit.set(end + sys::ROOM_AFTER_CALL);
            }
            Ok(self.adopt_all(end - top))
        }
    }

    /// Runs `body` in a frame that shares this one's stack, then pops down to `keep`.
    ///
    /// # Safety
    ///
    /// No handle above `keep` may be used afterwards, and nothing of the inner frame may escape.
    #[inline(always)]
    pub(crate) unsafe fn inner<'i, R>(self, keep: c_int, body: impl FnOnce(Lua<'i>) -> R) -> R {
        // SAFETY: the caller's contract.
        unsafe { self.inner_keeping(&Cell::new(keep), body) }
    }

    /// [`Self::inner`], where `body` may raise `keep` up to its own top.
    #[inline(always)]
    pub(crate) unsafe fn inner_keeping<'i, R>(
        self,
        keep: &Cell<c_int>,
        body: impl FnOnce(Lua<'i>) -> R,
    ) -> R {
        struct Restore<'a> {
            outer: &'a Frame,
            inner: &'a Frame,
            keep: &'a Cell<c_int>,
        }
        impl Drop for Restore<'_> {
            #[inline(always)]
            fn drop(&mut self) {
                let keep = self.keep.get();
                if self.inner.top.get() != keep {
                    // SAFETY: the inner frame was current, and only dead handles are above `keep`.
                    unsafe { sys::lua_settop(self.outer.state, keep) };
                }
                self.outer.top.set(keep);
                self.outer.limit.set(self.inner.limit.get());
                self.outer.busy.set(false);
            }
        }
        self.state();
        let inner = self.frame.clone();
        self.frame.busy.set(true);
        let _restore = Restore {
            outer: self.frame,
            inner: &inner,
            keep,
        };
        // SAFETY: the copy describes the same stack, the original is out of service meanwhile, and
        // the caller promises that the reference does not outlive this call.
        body(unsafe { Lua::new(&*std::ptr::from_ref(&inner)) })
    }
}

#[cold]
#[track_caller]
fn out_of_service() -> ! {
    panic!(
        "a Lua handle was used inside a nested scope, in a lazy iterator or after `finish`; \
         pass it to the scope, or collect the values first"
    )
}

impl std::fmt::Debug for Lua<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Lua").field(&self.frame.state).finish()
    }
}
