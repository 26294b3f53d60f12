//! The allocator that caps a state's memory, and what else the state's limits need.

use std::cell::Cell;
use std::ffi::c_void;

use crate::exiting;
use crate::instructions::Meter;

/// Lives until its state is closed.
#[derive(Debug)]
pub(crate) struct Limits {
    pub memory: Cell<usize>,
    pub used: Cell<usize>,
    pub meter: Meter,
    /// Lua is running, or was when the process began to exit.
    pub is_entered: Cell<bool>,
}

impl Limits {
    pub fn none() -> Self {
        Limits {
            memory: usize::MAX.into(),
            used: 0.into(),
            meter: Meter::default(),
            is_entered: false.into(),
        }
    }
}

/// A `lua_Alloc`, whose data is the state's [`Limits`].
pub(crate) unsafe extern "C-unwind" fn allocate(
    limits: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    // SAFETY: the limits outlive the state, and Lua passes only blocks that it got from here.
    unsafe {
        let limits = &*limits.cast::<Limits>();
        // For a new block, `old` is the type of the object.
        let old = if block.is_null() { 0 } else { old };
        let used = (limits.used.get() - old).saturating_add(new);
        if new > old && used > limits.memory.get() {
            return std::ptr::null_mut();
        }
        let moved = exiting::reallocate(std::ptr::null_mut(), block, old, new);
        if new == 0 || !moved.is_null() {
            limits.used.set(used);
        }
        moved
    }
}
