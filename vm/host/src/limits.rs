//! The allocator and the hook that cap a state's memory and instructions.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::AtomicU8;

use perilune::{Result, raw};
use perilune_sys as sys;

use crate::{State, exiting};

/// How many instructions pass between two calls of the hook.
const STRIDE: c_int = 1000;

/// Lives until its state is closed.
#[derive(Debug)]
pub(crate) struct Limits {
    pub memory: Cell<usize>,
    pub used: Cell<usize>,
    pub instructions: Cell<Option<u64>>,
    pub left: Cell<u64>,
    /// The main thread while it runs the scheduler, which an error would leave with a wake-up half made.
    pub spared: Cell<sys::State>,
    /// Lua is running, or was when the process began to exit.
    pub is_entered: Cell<bool>,
}

impl Limits {
    pub fn none() -> Self {
        Limits {
            memory: usize::MAX.into(),
            used: 0.into(),
            instructions: None.into(),
            left: 0.into(),
            spared: Cell::new(std::ptr::null_mut()),
            is_entered: false.into(),
        }
    }

    /// Starts a fresh count of instructions.
    ///
    /// # Safety
    ///
    /// `state` is the main thread that these limits belong to.
    pub unsafe fn restart(&self, state: sys::State) {
        if let Some(instructions) = self.instructions.get() {
            self.left.set(instructions);
            // SAFETY: setting a hook does not raise. New coroutines inherit it.
            unsafe { sys::lua_sethook(state, Some(count), sys::LUA_MASKCOUNT, STRIDE) };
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

/// The registry key of the limits' address.
static KEY: AtomicU8 = AtomicU8::new(0);

pub(crate) fn count_instructions(state: &mut State, instructions: u64) -> Result<()> {
    let limits = std::ptr::from_ref(state.limits());
    // SAFETY: the operation owns nothing, and leaves no value.
    state.enter(|lua| unsafe {
        raw::protected::<()>(lua, |state| {
            sys::interpret_only(state);
            sys::push_address(state, limits.cast());
            sys::registry_set(state, KEY.as_ptr().cast());
            0
        })
    })?;
    state.limits().instructions.set(Some(instructions));
    Ok(())
}

unsafe extern "C-unwind" fn count(state: sys::State, _: *mut sys::lua_Debug) {
    // SAFETY: a hook has `LUA_MINSTACK` slots and may raise, and this one owns nothing. It is only
    // set once the registry has the address of the limits, which outlive the state.
    unsafe {
        sys::registry_get(state, KEY.as_ptr().cast());
        let limits = &*sys::to_address(state, -1).cast::<Limits>();
        sys::pop(state, 1);
        let left = limits
            .left
            .get()
            .saturating_sub(sys::lua_gethookcount(state) as u64);
        limits.left.set(left);
        // Once it is spent, stop at every instruction, so that a `pcall` gains nothing.
        sys::lua_sethook(
            state,
            Some(count),
            sys::LUA_MASKCOUNT,
            if left == 0 { 1 } else { STRIDE },
        );
        if left == 0 && state != limits.spared.get() {
            sys::push_bytes(state, b"instruction limit exceeded");
            sys::lua_error(state);
        }
    }
}
