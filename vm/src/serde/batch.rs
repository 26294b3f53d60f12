//! Makes Lua values for code that no Lua error may cross, without a protected call for each.
//!
//! The steps are noted, and carried out together once a table has [`STEPS`] of them waiting. So a smaller
//! one is made at its final size. In between, the unfinished tables and their pending keys lie on top
//! of the frame.

use std::ffi::c_int;
use std::ops::Range;

use perilune_sys::{self as sys, State};

use crate::data::{ArrayMark, Null};
use crate::push::{Names, Stack};
use crate::{Error, IntoLua, Lua, Name, Push, Result, Varargs};

const STEPS: usize = 2048;
/// As many bytes of copied strings end a batch too.
const TEXT: usize = 64 << 10;

/// A value with no parts.
pub(super) enum Scalar<'de> {
    Null,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    String(&'de [u8]),
    /// A string that is likely to recur.
    Name(&'de [u8]),
}

enum Step<'de> {
    Push(Scalar<'de>),
    /// Pushes this part of the batch's text.
    Copied(Range<usize>),
    /// Pushes a table, with room for so many.
    List(c_int),
    Map(c_int),
    /// Pops a value into the table below it.
    SetItem(c_int),
    /// Pops a key and a value into the table below them.
    SetField,
}

/// An unfinished table.
pub(super) struct Open {
    height: c_int,
    /// The number of the step that makes it, counted over all batches.
    step: u64,
    length: c_int,
}

pub(super) struct Batch<'l, 'de> {
    /// What earlier batches have left. It is on top of the frame.
    made: Varargs<'l>,
    steps: Vec<Step<'de>>,
    steps_done: u64,
    text: Vec<u8>,
    /// How many values there are once the steps are done, and the most that there ever are.
    height: c_int,
    highest: c_int,
    failure: Option<Error>,
}

/// The batch has failed, and [`Batch::finish`] says why.
pub(super) struct Stopped;

impl<'l, 'de> Batch<'l, 'de> {
    /// # Safety
    ///
    /// Nothing else may use `lua` while the batch exists.
    pub unsafe fn new(lua: Lua<'l>) -> Self {
        Batch {
            // SAFETY: it takes charge of nothing.
            made: unsafe { lua.adopt_all(0) },
            steps: Vec::new(),
            steps_done: 0,
            text: Vec::new(),
            height: 0,
            highest: 0,
            failure: None,
        }
    }

    #[inline]
    pub fn push(&mut self, scalar: Scalar<'de>) {
        self.rise(Step::Push(scalar));
    }

    /// Pushes a string that does not last until the batch runs.
    pub fn push_copy(&mut self, bytes: &[u8]) -> Result<(), Stopped> {
        if self.text.len() >= TEXT {
            self.run()?;
        }
        let start = self.text.len();
        self.text.extend_from_slice(bytes);
        self.rise(Step::Copied(start..self.text.len()));
        Ok(())
    }

    #[inline]
    pub fn open_list(&mut self) -> Open {
        self.open(Step::List(0))
    }

    #[inline]
    pub fn open_map(&mut self) -> Open {
        self.open(Step::Map(0))
    }

    #[inline]
    fn open(&mut self, step: Step<'de>) -> Open {
        let number = self.steps_done + self.steps.len() as u64;
        self.rise(step);
        Open {
            height: self.height,
            step: number,
            length: 0,
        }
    }

    /// Notes a step that pushes a value.
    #[inline]
    fn rise(&mut self, step: Step<'de>) {
        self.steps.push(step);
        self.height += 1;
        self.highest = self.highest.max(self.height);
    }

    /// Appends the one value above `list` to it.
    #[inline]
    pub fn set_item(&mut self, list: &mut Open) -> Result<(), Stopped> {
        self.take_into(list, 1)?;
        self.store(list, Step::SetItem(list.length))
    }

    /// Stores the key and the value above `map` in it.
    #[inline]
    pub fn set_field(&mut self, map: &mut Open) -> Result<(), Stopped> {
        self.take_into(map, 2)?;
        self.store(map, Step::SetField)
    }

    #[inline]
    fn take_into(&mut self, table: &mut Open, count: c_int) -> Result<(), Stopped> {
        self.expect_height(table.height + count)?;
        if table.length == c_int::MAX {
            return Err(self.fail(Error::new("table overflow")));
        }
        (self.height, table.length) = (table.height, table.length + 1);
        Ok(())
    }

    /// Leaves the table as a value. If it is still to be made, that will be at its final size.
    #[inline]
    pub fn close(&mut self, table: Open) -> Result<(), Stopped> {
        let place = table.step.checked_sub(self.steps_done);
        if let Some(Step::List(room) | Step::Map(room)) =
            place.and_then(|place| self.steps.get_mut(place as usize))
        {
            *room = table.length;
        }
        self.expect_height(table.height)
    }

    /// A deserializer is safe code, and may drop a value or swallow the error of a half-made one.
    #[inline]
    fn expect_height(&mut self, height: c_int) -> Result<(), Stopped> {
        if self.height == height {
            return Ok(());
        }
        Err(self.fail(Error::new("the deserializer has dropped a value")))
    }

    /// Keeps the first error. No step is carried out after it.
    #[cold]
    pub fn fail(&mut self, error: Error) -> Stopped {
        self.failure.get_or_insert(error);
        Stopped
    }

    #[inline]
    fn store(&mut self, table: &Open, step: Step<'de>) -> Result<(), Stopped> {
        self.steps.push(step);
        let before_it = table.step.saturating_sub(self.steps_done) as usize;
        if self.steps.len() - before_it < STEPS {
            return Ok(());
        }
        self.run()
    }

    /// Leaves the one value that was made on top of the frame.
    pub fn finish(mut self) -> Result<()> {
        let _ = self.expect_height(1).and_then(|()| self.run());
        self.failure.map_or(Ok(()), Err)
    }

    #[inline(never)]
    fn run(&mut self) -> Result<(), Stopped> {
        if self.failure.is_some() {
            return Err(Stopped);
        }
        let (lua, first) = (self.made.lua, self.made.first);
        // SAFETY: the operation only borrows, and returns the values that the steps leave. These
        // come to lie above the earlier ones, which no handle names, and move down over them.
        unsafe {
            let fresh = lua.operate(&mut (ArrayMark, self.made), |state, _| {
                self.carry_out(state);
                self.height
            });
            let fresh = fresh.map_err(|error| self.fail(error))?;
            let state = lua.state();
            for offset in 0..fresh.count {
                sys::lua_pushvalue(state, fresh.first + offset);
                sys::replace(state, first + offset);
            }
            sys::lua_settop(state, first + fresh.count - 1);
            lua.frame.top.set(first + fresh.count - 1);
            self.made.count = fresh.count;
        }
        self.steps_done += self.steps.len() as u64;
        self.steps.clear();
        self.text.clear();
        Ok(())
    }

    /// # Safety
    ///
    /// It is an operation's frame, with the mark and then the values made so far. `[-?, +?, m]`
    unsafe fn carry_out(&self, state: State) {
        const MARK: c_int = 2;
        const NAMES: c_int = 3;
        // SAFETY: nothing is owned, and none of these pushes fails or panics. There is room for
        // the most values that there ever are, and a margin. `take_into` has checked that a step
        // that sets has its table right below its values.
        unsafe {
            let mut stack = Stack::nested(state, ArrayMark::SLOTS);
            stack.names = Some(Names::open(state).at(NAMES));
            sys::insert(state, NAMES);
            stack.reserve(self.highest);
            for step in &self.steps {
                match *step {
                    Step::Push(Scalar::Null) => drop(Null.into_lua().push(&mut stack)),
                    Step::Push(Scalar::Boolean(value)) => sys::lua_pushboolean(state, value.into()),
                    Step::Push(Scalar::Integer(value)) => sys::push_integer(state, value),
                    Step::Push(Scalar::Float(value)) => sys::push_float(state, value),
                    Step::Push(Scalar::String(bytes)) => sys::push_bytes(state, bytes),
                    Step::Push(Scalar::Name(bytes)) => drop(Name(bytes).push(&mut stack)),
                    Step::Copied(ref range) => {
                        sys::push_bytes(state, self.text.get(range.clone()).unwrap_or_default());
                    }
                    Step::List(items) => {
                        sys::lua_createtable(state, items, 0);
                        sys::lua_pushvalue(state, MARK);
                        sys::lua_setmetatable(state, -2);
                    }
                    Step::Map(fields) => sys::lua_createtable(state, 0, fields),
                    Step::SetItem(number) => sys::raw_set_at(state, -2, number),
                    Step::SetField => sys::lua_rawset(state, -3),
                }
            }
        }
    }
}
