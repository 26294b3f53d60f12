//! A running task's memory. A yield discards the native stack, so all that it owns is in a userdata.
//!
//! Making one costs more than a short task does. So the registry keeps the newest block that was made
//! for a small task with nothing to drop, and the next such task takes it over if it is vacant.

use std::cell::Cell;
use std::ffi::c_int;
use std::mem::needs_drop;
use std::sync::atomic::AtomicU8;

use perilune_sys::{self as sys, State};

use super::Task;
use super::builder::Builder;
use super::turn::Loans;
use crate::push::{Names, Stack};
use crate::raise::{guard, raise};
use crate::{Error, Push, Result};

/// The start of the block. The task follows, aligned. Only the task and the builder are ever dropped,
/// so the rest is valid for as long as the block.
#[derive(Default)]
pub(super) struct Header {
    /// How to drop the task, unless that is done.
    pub dropper: Option<unsafe fn(*mut Header)>,
    /// The driver is using the task or the builder, so the finalizer must leave them. It can come due
    /// then if another finalizer has resumed a coroutine that was found dead.
    pub in_use: Cell<bool>,
    pub has_finalizer: bool,
    /// The task has ended well, and nothing refers to the block any more.
    pub is_vacant: bool,
    /// Its calls and yields are [detours](super::detour).
    pub is_relayed: bool,
    /// The driver has just returned one.
    pub has_left: bool,
    /// The name of the function that started the task.
    pub function: &'static str,
    /// How many values the block and the locals are.
    pub count: c_int,
    /// The top of the driver's stack between steps, not counting a reply.
    pub base: c_int,
    /// Once it is open, its holder is the block's user value.
    pub names: Names,
    pub loans: Loans,
    pub builder: Builder,
    /// An error made in Rust, on its way from the driver to the outer frame.
    pub failure: Option<Error>,
}

const _: () = assert!(align_of::<Header>() <= sys::USERDATA_ALIGNMENT);

#[inline(always)]
pub(super) fn task_of<T>(header: *mut Header) -> *mut T {
    header
        .wrapping_add(1)
        .map_addr(|address| address.next_multiple_of(align_of::<T>()))
        .cast()
}

/// Drops the task and the builder, unless that is done. Nothing may be using them.
pub(super) unsafe fn drop_task(header: *mut Header) -> Result<()> {
    // SAFETY: the header is valid, and the dropper is taken so that it runs once.
    guard(|| unsafe {
        (*header).builder = Builder::default();
        if let Some(dropper) = (*header).dropper.take() {
            dropper(header);
        }
        Ok(())
    })
}

/// Pushes the metatable that makes the collector drop an abandoned task. Needs three slots. `[-0, +1, m]`
pub(super) unsafe fn push_finalizer(state: State) {
    static KEY: AtomicU8 = AtomicU8::new(0);
    unsafe extern "C-unwind" fn finalize(state: State) -> c_int {
        // SAFETY: only whole blocks and their reminders have this metatable, and no script can reach
        // it. This function owns nothing where it may raise.
        unsafe {
            if sys::raw_len(state, 1) == 0 {
                sys::get_user_value(state, 1, 1);
                sys::replace(state, 1);
            }
            let header = sys::lua_touserdata(state, 1).cast::<Header>();
            if (*header).in_use.get() {
                // Lua finalizes a value once. So an empty userdata holds it for the next cycle.
                if (*header).dropper.is_some() {
                    sys::new_userdata(state, 0, 1);
                    sys::lua_pushvalue(state, 1);
                    sys::set_user_value(state, -2, 1);
                    sys::lua_getmetatable(state, 1);
                    sys::lua_setmetatable(state, -2);
                }
                return 0;
            }
            match drop_task(header) {
                Ok(()) => 0,
                Err(error) => raise(state, error, (*header).function),
            }
        }
    }
    // SAFETY: the caller gives the slots and may raise.
    unsafe {
        if sys::registry_get(state, KEY.as_ptr().cast()) != sys::LUA_TTABLE {
            sys::pop(state, 1);
            sys::lua_createtable(state, 0, 1);
            sys::push_closure(state, finalize, 0);
            sys::lua_setfield(state, -2, c"__gc".as_ptr());
            sys::lua_pushvalue(state, -1);
            sys::registry_set(state, KEY.as_ptr().cast());
        }
    }
}

/// Pushes the holder of the cache of names, for the block at index 1. Needs four slots. `[-0, +1, m]`
#[inline(always)]
pub(super) unsafe fn open_names(state: State, header: *mut Header) {
    // SAFETY: the caller gives the slots and may raise. The block of a task that caches names has a
    // user value, which keeps the cache alive from the moment that the header refers to it.
    unsafe {
        if (*header).names.is_open() {
            sys::get_user_value(state, 1, 1);
            (*header).names = (*header).names.at(sys::lua_gettop(state));
        } else {
            let names = Names::open(state);
            sys::lua_pushvalue(state, -1);
            sys::set_user_value(state, 1, 1);
            (*header).names = names;
        }
    }
}

/// The room for a task in a block that is used again.
const SHARED_ROOM: usize = 192;

/// The registry key of that block.
static SHARED: AtomicU8 = AtomicU8::new(0);

/// Pushes a block with `SHARED_ROOM`, whose header is not in use, and returns it with its cache of
/// names. It may have kept the finalizer that a builder needed, which suits any task.
/// Needs three slots. `[-0, +1, m]`
#[inline]
unsafe fn push_shared(state: State) -> (*mut Header, Names) {
    let key = SHARED.as_ptr().cast();
    // SAFETY: the caller gives the slots and may raise. Only this function writes that key, and only
    // a block of this size whose header is whole. A new one is not vacant, so it has one taker.
    unsafe {
        sys::registry_get(state, key);
        let header = sys::lua_touserdata(state, -1).cast::<Header>();
        if !header.is_null() && (*header).is_vacant {
            return (header, (*header).names);
        }
        sys::pop(state, 1);
        let header =
            sys::new_userdata(state, size_of::<Header>() + SHARED_ROOM, 1).cast::<Header>();
        header.write(Header::default());
        sys::lua_pushvalue(state, -1);
        sys::registry_set(state, key);
        (header, Names::default())
    }
}

/// A block to make.
pub(super) struct NewBlock<T>(pub Option<T>);

// SAFETY: leaves one userdata. The task stays in `self` until nothing more can raise.
unsafe impl<'l, T: Task> Push<'l> for NewBlock<T> {
    const SLOTS: c_int = 4;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        unsafe fn dropper<T>(header: *mut Header) {
            // SAFETY: `drop_task` calls this once, for the block that it was stored in.
            unsafe { task_of::<T>(header).drop_in_place() };
        }
        let room = align_of::<T>() + size_of::<T>();
        let has_finalizer = needs_drop::<T>();
        // SAFETY: the caller gives the slots and may raise. The block has room for both parts at
        // their alignment, and is whole before it gets its finalizer.
        unsafe {
            let (header, names) = if !has_finalizer && room <= SHARED_ROOM {
                push_shared(stack.state)
            } else {
                let (size, values) = (size_of::<Header>() + room, T::CACHES_NAMES.into());
                (
                    sys::new_userdata(stack.state, size, values).cast(),
                    Names::default(),
                )
            };
            if has_finalizer {
                push_finalizer(stack.state);
            }
            let Some(task) = self.0.take() else {
                return Err(Error::new("task pushed twice"));
            };
            task_of::<T>(header).write(task);
            header.write(Header {
                dropper: Some(dropper::<T>),
                has_finalizer,
                names,
                ..Header::default()
            });
            if has_finalizer {
                sys::lua_setmetatable(stack.state, -2);
            }
        }
        Ok(1)
    }
}
