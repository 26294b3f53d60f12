//! A handle to a run of values: `...`, or all the results of a call.

use std::ffi::c_int;
use std::fmt;

use crate::push::{Stack, describes_itself};
use crate::read::Cursor;
use crate::{FromArgs, FromLua, Handle, Lua, Push, Result, Value};

/// Any number of values, nils included, like Lua's `...`. As a parameter, it takes all the rest.
#[derive(Clone, Copy)]
pub struct Varargs<'l> {
    pub(crate) lua: Lua<'l>,
    pub(crate) first: c_int,
    pub(crate) count: c_int,
}

impl<'l> Varargs<'l> {
    /// How many values there are: `select("#", ...)`.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.count as usize
    }

    /// Whether there are none.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The value at `position`, counted from 0.
    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Value<'l>> {
        // SAFETY: the slot is one of the run's.
        (position < self.len())
            .then(|| unsafe { Value::at(self.lua, self.first + position as c_int) })
    }

    /// All but the first `count` values.
    #[inline(always)]
    #[must_use]
    pub fn skip(self, count: usize) -> Self {
        let count = count.min(self.len()) as c_int;
        Varargs {
            lua: self.lua,
            first: self.first + count,
            count: self.count - count,
        }
    }

    /// The values, in order.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value<'l>> + ExactSizeIterator + Clone {
        // SAFETY: each slot is one of the run's.
        (self.first..self.first + self.count)
            .map(move |index| unsafe { Value::at(self.lua, index) })
    }

    /// Converts the values, as the results of a call are.
    #[inline(always)]
    pub fn to<T: FromArgs<'l>>(self) -> Result<T> {
        T::from_args(&mut Cursor::results(self))
    }

    /// Runs `convert`, and then if `release` is set pops the run, unless something lies above it.
    ///
    /// # Safety
    ///
    /// No other handle names these slots. If `release` is set, `T` is `'static`.
    #[inline(always)]
    pub(crate) unsafe fn consume<T>(self, release: bool, convert: impl FnOnce(Self) -> T) -> T {
        if release && self.first + self.count - 1 == self.lua.frame.top.get() {
            // SAFETY: the result cannot hold a handle, and `convert` has nowhere else to keep one.
            unsafe {
                self.lua
                    .inner(self.first - 1, |lua| convert(Varargs { lua, ..self }))
            }
        } else {
            convert(self)
        }
    }

    /// Converts fresh results, and gives their slots back if it can. No other handle may name them.
    #[inline(always)]
    pub(crate) unsafe fn take<T: FromArgs<'l>>(self) -> Result<T> {
        // SAFETY: the caller's contract, and the promise of `Slot`.
        unsafe { self.consume(T::SLOTS.released, Self::to) }
    }

    /// [`Self::take`] for a run of exactly one value, with no position in its errors.
    #[inline(always)]
    pub(crate) unsafe fn take_one<T: FromLua<'l>>(self) -> Result<T> {
        // SAFETY: the caller's contract, and the promise of `Slot`.
        unsafe {
            self.consume(
                T::SLOT.released,
                #[inline(always)]
                |run| T::from_lua(Value::at(run.lua, run.first)),
            )
        }
    }
}

impl fmt::Debug for Varargs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

// SAFETY: reserves its own room, and copies each slot.
unsafe impl<'l> Push<'l> for Varargs<'l> {
    const SLOTS: c_int = 0;

    #[inline]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller may raise, and the brand matches.
        unsafe {
            stack.reserve(self.count);
            for index in self.first..self.first + self.count {
                stack.push_slot(index);
            }
        }
        Ok(self.count)
    }
}
describes_itself!(Varargs<'l>);

// SAFETY: it is a run of handles.
unsafe impl<'l> Handle<'l> for Varargs<'l> {
    type At<'s> = Varargs<'s>;

    unsafe fn rebind<'s>(self, lua: Lua<'s>) -> Varargs<'s> {
        Varargs {
            lua,
            first: self.first,
            count: self.count,
        }
    }
}
