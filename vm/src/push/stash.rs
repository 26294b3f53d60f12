//! A few small results, copied to the native stack so that their owner can be dropped before they
//! are pushed. That spares a `String`, or a string borrowed from a userdata, a protected call.

use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;

use perilune_sys as sys;

use super::Stack;

/// A value that is pushed without allocating.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Plain {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Slot(c_int),
}

impl Plain {
    /// `[-0, +1, -]`
    #[inline(always)]
    pub unsafe fn push(self, stack: &mut Stack<'_>) {
        // SAFETY: the caller gives one slot. A `Slot` comes from a handle of the stack's frame.
        unsafe {
            match self {
                Plain::Nil => sys::lua_pushnil(stack.state),
                Plain::Boolean(value) => sys::lua_pushboolean(stack.state, value.into()),
                Plain::Integer(value) => sys::push_integer(stack.state, value),
                Plain::Float(value) => sys::push_float(stack.state, value),
                Plain::Slot(index) => stack.push_slot(index),
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Item {
    Plain(Plain),
    Bytes { start: usize, length: usize },
    Constant(&'static CStr),
}

/// Up to four values, with 256 bytes of strings between them.
#[derive(Debug)]
pub struct Stash {
    count: usize,
    used: usize,
    items: [MaybeUninit<Item>; Self::VALUES],
    bytes: [MaybeUninit<u8>; 256],
}

impl Stash {
    pub(crate) const VALUES: usize = 4;

    #[inline(always)]
    pub(crate) fn clear(stash: &mut MaybeUninit<Stash>) -> &mut Stash {
        let stash = stash.as_mut_ptr();
        // SAFETY: the two counts are the only fields that must be initialized.
        unsafe {
            (&raw mut (*stash).count).write(0);
            (&raw mut (*stash).used).write(0);
            &mut *stash
        }
    }

    #[inline(always)]
    fn add_item(&mut self, item: Item) -> bool {
        let Some(slot) = self.items.get_mut(self.count) else {
            return false;
        };
        slot.write(item);
        self.count += 1;
        true
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, value: Plain) -> bool {
        self.add_item(Item::Plain(value))
    }

    #[inline(always)]
    pub(crate) fn add_bytes(&mut self, bytes: &[u8]) -> bool {
        let (start, length) = (self.used, bytes.len());
        let Some(room) = self.bytes.get_mut(start..start + length) else {
            return false;
        };
        room.write_copy_of_slice(bytes);
        self.used += length;
        self.add_item(Item::Bytes { start, length })
    }

    #[inline(always)]
    pub(crate) fn add_constant(&mut self, text: &'static CStr) -> bool {
        self.add_item(Item::Constant(text))
    }

    /// `[-0, +count, m]`
    #[inline(always)]
    pub(crate) unsafe fn push(&self, stack: &mut Stack<'_>) -> c_int {
        // SAFETY: the first `count` items, and the bytes that they name, were written by `add_*`.
        // The caller gives `VALUES` slots, and may raise.
        unsafe {
            for item in self.items.iter().take(self.count) {
                match item.assume_init() {
                    Item::Plain(value) => value.push(stack),
                    Item::Constant(text) => sys::push_constant(stack.state, text),
                    Item::Bytes { start, length } => {
                        let bytes = self.bytes.get_unchecked(start..start + length);
                        sys::push_bytes(stack.state, bytes.assume_init_ref());
                    }
                }
            }
        }
        self.count as c_int
    }
}
