//! Nested tables, built from a stream of steps.
//!
//! Each open table has a slot on the driver's stack, with its fields and then its items above it, so
//! that it can be made at its final size. Before the stack gets too tall, the open tables are made
//! early and put in a store, from which each comes back when it is the innermost again.
//!
//! Below, `store` is the slot of that table, and the builder's values start two above it. `top` is
//! the top of the stack, which has three free slots.

use std::ffi::c_int;

use perilune_sys::{self as sys, State};

use crate::{Error, Result};

#[derive(Clone, Copy)]
struct Level {
    slot: c_int,
    /// How many key-value pairs wait above the slot.
    fields: c_int,
    /// The length of the table's list, once the table has been made.
    length: Option<c_int>,
}

#[derive(Default)]
pub(super) struct Builder {
    levels: Vec<Level>,
    /// How many of the outer levels are in the store, each at its depth.
    stored: usize,
}

impl Builder {
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.levels.is_empty()
    }

    #[inline(always)]
    pub fn check_open(&self) -> Result<()> {
        if self.is_idle() {
            Err(nothing_open())
        } else {
            Ok(())
        }
    }

    /// Starts a table whose slot and fields are the top `count` values.
    #[inline(always)]
    pub fn open(&mut self, top: c_int, count: c_int) -> Result<()> {
        if count % 2 == 0 {
            return Err(Error::new("`Open` needs a value for each key"));
        }
        self.levels.push(Level {
            slot: top - count + 1,
            fields: count / 2,
            length: None,
        });
        Ok(())
    }

    /// Starts from the table on top. `[-0, +0, -]`
    pub unsafe fn open_with(&mut self, state: State, top: c_int) -> Result<()> {
        // SAFETY: the slot is valid, and its length is only asked for if it is a table.
        let length = unsafe {
            (sys::lua_type(state, top) == sys::LUA_TTABLE).then(|| sys::raw_len(state, top))
        };
        let length = length.and_then(|length| c_int::try_from(length).ok());
        if length.is_none() {
            return Err(Error::new("`OpenWith` needs a table"));
        }
        self.levels.push(Level {
            slot: top,
            fields: 0,
            length,
        });
        Ok(())
    }

    /// Ends the innermost table, leaves it on top, and returns that top. `[-?, +?, e]`
    #[inline(always)]
    pub unsafe fn close(&mut self, state: State, store: c_int, top: c_int) -> Result<c_int> {
        let mut level = self.levels.pop().ok_or_else(nothing_open)?;
        // SAFETY: the innermost level is always on the stack. If the next is stored, so are all
        // others, and this one is the builder's only value.
        unsafe {
            level.gather(state, top);
            if self.stored == 0 || self.stored < self.levels.len() {
                return Ok(level.slot);
            }
            self.fetch(state, store);
            sys::insert(state, -2);
        }
        Ok(store + 3)
    }

    /// Empties the stack into the store if it is too tall. Returns the new top. `[-?, +?, e]`
    #[inline(always)]
    pub unsafe fn relieve(&mut self, state: State, store: c_int, top: c_int) -> c_int {
        if top - store > sys::FRAME_SLOTS {
            // SAFETY: the caller's contract.
            unsafe { self.store_all(state, store, top) }
        } else {
            top
        }
    }

    /// [`Self::relieve`], however tall the stack is. A table must be open.
    #[cold]
    pub unsafe fn store_all(&mut self, state: State, store: c_int, mut top: c_int) -> c_int {
        // SAFETY: the levels that are not stored lie one above the other, and each is on top once
        // those inside it are stored.
        unsafe {
            if sys::lua_type(state, store) != sys::LUA_TTABLE {
                sys::lua_createtable(state, 0, 0);
                sys::replace(state, store);
            }
            for (depth, level) in self.levels.iter_mut().enumerate().skip(self.stored).rev() {
                level.gather(state, top);
                sys::raw_set_at(state, store, depth as c_int + 1);
                top = level.slot - 1;
            }
            self.stored = self.levels.len();
            self.fetch(state, store);
        }
        store + 2
    }

    /// Pushes the innermost table, which is stored, to become the builder's first value. `[-0, +1, -]`
    #[cold]
    unsafe fn fetch(&mut self, state: State, store: c_int) {
        // SAFETY: the store is a table, since a level is in it.
        unsafe { sys::raw_get_at(state, store, self.stored as c_int) };
        self.stored -= 1;
        if let Some(level) = self.levels.last_mut() {
            level.slot = store + 2;
        }
    }
}

impl Level {
    /// Moves all that is above the slot into the table, making it if need be. `[-?, +0, e]`
    #[inline(always)]
    unsafe fn gather(&mut self, state: State, top: c_int) {
        let last_field = self.slot + 2 * self.fields;
        let items = top - last_field;
        // SAFETY: the slot holds the table before anything is set, and each set pops its values.
        unsafe {
            if let Some(length) = self.length {
                // In order, so that the list grows as a list.
                for item in 1..=items {
                    sys::lua_pushvalue(state, last_field + item);
                    sys::raw_set_at(state, self.slot, length.saturating_add(item));
                }
                sys::lua_settop(state, last_field);
            } else {
                sys::lua_createtable(state, items, self.fields);
                sys::replace(state, self.slot);
                for item in (1..items + 1).rev() {
                    sys::raw_set_at(state, self.slot, item);
                }
            }
            for _ in 0..self.fields {
                sys::lua_rawset(state, self.slot);
            }
        }
        self.fields = 0;
        self.length = Some(self.length.unwrap_or(0).saturating_add(items));
    }
}

#[cold]
fn nothing_open() -> Error {
    Error::new("no table is open: `Add` and `Close` come after `Open`")
}
