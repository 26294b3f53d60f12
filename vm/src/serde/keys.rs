//! What reading a table needs to know of its keys, found in one pass.

use std::ffi::c_int;

use perilune_sys::{self as sys, State};

use crate::{Error, Result, Table, Value};

impl<'l> Table<'l> {
    /// The keys, as a new list.
    pub(super) fn keys(self) -> Result<Table<'l>> {
        // SAFETY: the operation owns nothing, uses four of its spare slots, and leaves the list in a
        // fresh one. No Lua code runs in the loop, so the table stays as it is.
        unsafe {
            let keys = self.value().lua().operate(&mut self.value(), |state, _| {
                sys::lua_createtable(state, 0, 0);
                sys::lua_pushnil(state);
                let mut count = 0;
                while sys::lua_next(state, 2) != 0 {
                    count += 1;
                    sys::lua_pushvalue(state, -2);
                    sys::raw_set_at(state, 3, count);
                    sys::pop(state, 1);
                }
                1
            });
            keys?.take_one()
        }
    }

    /// The extent of the keys, or else one that is no positive integer.
    pub(super) fn list_extent(self) -> Result<Result<Extent, Value<'l>>> {
        let mut extent = None;
        // SAFETY: the operation owns nothing, uses two of its spare slots, and leaves a key or nothing.
        let stray = unsafe {
            self.value().lua().operate(&mut self.value(), |state, _| {
                extent = Extent::of(state, 2);
                extent.is_none().into()
            })
        }?;
        Ok(stray.get(0).map_or(Ok(extent.unwrap_or_default()), Err))
    }
}

/// The keys of a table that has only positive integers as keys.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    count: usize,
    highest: usize,
}

impl Extent {
    /// Gives `None` for a table with another key, which it leaves on top. `[-0, +(0|1), -]`
    ///
    /// # Safety
    ///
    /// `table` is the absolute index of a table, and there are two free slots.
    #[inline]
    pub unsafe fn of(state: State, table: c_int) -> Option<Extent> {
        let mut extent = Extent::default();
        // SAFETY: the caller's contract. No Lua code runs in the loop, so the table stays as it is.
        unsafe {
            sys::lua_pushnil(state);
            while sys::lua_next(state, table) != 0 {
                sys::pop(state, 1);
                let key = sys::is_integer(state, -1).then(|| sys::to_integer(state, -1))??;
                let key = usize::try_from(key).ok().filter(|&key| key > 0)?;
                extent.count += 1;
                extent.highest = extent.highest.max(key);
            }
        }
        Some(extent)
    }

    /// The length of a table that has items and no hole, and so is a list without being told.
    pub fn length_if_full(self) -> Option<usize> {
        (self.count > 0 && self.count == self.highest).then_some(self.count)
    }

    /// The length of a table that must be a list.
    pub fn length(self) -> Result<usize> {
        // Or one huge key would cost all the memory.
        if self.highest / 16 > self.count + 64 {
            let message = "list expected, got a table that is mostly holes";
            return Err(Error::conversion(message));
        }
        Ok(self.highest)
    }

    /// The error for a table that must be a list, and has this key.
    pub fn stray(key: Value<'_>) -> Error {
        Error::conversion(format!("list expected, got a table with the key {key:?}"))
    }
}
