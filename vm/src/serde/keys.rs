//! What reading a table needs to know of its keys, found in one pass.

use perilune_sys as sys;

use crate::{Result, Table, Value};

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

    /// How many keys there are and the highest, or else a key that is no positive integer.
    pub(super) fn list_extent(self) -> Result<Result<(usize, usize), Value<'l>>> {
        let (mut count, mut highest) = (0, 0);
        // SAFETY: the operation owns nothing, uses two of its spare slots, and leaves a key or nothing.
        let stray = unsafe {
            self.value().lua().operate(&mut self.value(), |state, _| {
                sys::lua_pushnil(state);
                while sys::lua_next(state, 2) != 0 {
                    sys::pop(state, 1);
                    let key = sys::to_integer(state, -1).filter(|_| sys::is_integer(state, -1));
                    let Some(Ok(key @ 1..)) = key.map(usize::try_from) else {
                        return 1;
                    };
                    (count, highest) = (count + 1, highest.max(key));
                }
                0
            })
        }?;
        Ok(stray.get(0).map_or(Ok((count, highest)), Err))
    }
}
