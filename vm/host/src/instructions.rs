//! The hook that counts instructions: for an entry's limit, a resume's budget, and interrupts.

use std::cell::{Cell, OnceCell};
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use perilune::{FromArgs, IntoLua, Lua, Result, Resumed, Thread, raw};
use perilune_sys as sys;

/// How many instructions of a coroutine pass between two calls of the hook.
const STRIDE: c_int = 1000;

/// The registry key of the meter's address.
static KEY: AtomicU8 = AtomicU8::new(0);

/// What a host has asked of the hook.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub per_entry: Option<u64>,
    pub interrupt: Option<Arc<AtomicBool>>,
    pub budgets: bool,
}

impl Rules {
    pub fn need_hook(&self) -> bool {
        self.per_entry.is_some() || self.interrupt.is_some() || self.budgets
    }
}

/// Lives until its state is closed.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    /// Set if the state has the hook.
    rules: OnceCell<Rules>,
    /// The instructions of this entry, and the count at which every further one raises.
    counted: Cell<u64>,
    deadline: Cell<u64>,
    /// The main thread while it runs the scheduler, which an error would leave with a wake-up half made.
    pub spared: Cell<sys::State>,
}

impl Meter {
    /// Follows `rules` from the next entry on.
    ///
    /// # Safety
    ///
    /// This is the meter of `lua`'s state, and stays where it is until that is closed.
    pub unsafe fn start(&self, lua: Lua<'_>, rules: Rules) -> Result<()> {
        // SAFETY: the operation owns nothing, and leaves no value.
        unsafe {
            raw::protected::<()>(lua, |state| {
                sys::interpret_only(state);
                sys::push_address(state, std::ptr::from_ref(self).cast());
                sys::registry_set(state, KEY.as_ptr().cast());
                0
            })?;
        }
        self.rules.get_or_init(|| rules);
        Ok(())
    }

    /// The instructions that an entry starts with.
    pub fn allowance(&self) -> u64 {
        let limit = self.rules.get().and_then(|rules| rules.per_entry);
        limit.unwrap_or(u64::MAX)
    }

    /// The instructions that the last entry did not use.
    pub fn left(&self) -> u64 {
        self.deadline.get().saturating_sub(self.counted.get())
    }

    /// Goes on with a count that has this many instructions `left`.
    pub fn resume(&self, left: u64) {
        self.counted.set(0);
        self.deadline.set(left);
    }

    /// Starts a fresh count of instructions.
    ///
    /// # Safety
    ///
    /// `state` is the main thread that this meter belongs to.
    pub unsafe fn restart(&self, state: sys::State) {
        self.resume(self.allowance());
        if self.rules.get().is_some() {
            // SAFETY: setting a hook does not raise. New coroutines inherit it.
            unsafe { sys::lua_sethook(state, Some(count), sys::LUA_MASKCOUNT, STRIDE) };
        }
    }

    /// The state's meter, if it was started. Needs a slot. `[-0, +0, -]`
    unsafe fn of<'a>(state: sys::State) -> Option<&'a Meter> {
        // SAFETY: only `start` writes that key, with an address that outlives the state.
        unsafe {
            sys::registry_get(state, KEY.as_ptr().cast());
            let meter = sys::to_address(state, -1).cast::<Meter>();
            sys::pop(state, 1);
            meter.as_ref()
        }
    }

    /// Why Lua must not go on.
    fn objection(&self) -> Option<&'static str> {
        let interrupt = self.rules.get()?.interrupt.as_ref();
        if interrupt.is_some_and(|flag| flag.load(Relaxed)) {
            return Some("interrupted");
        }
        (self.counted.get() >= self.deadline.get()).then_some("instruction limit exceeded")
    }
}

unsafe extern "C-unwind" fn count(state: sys::State, _: *mut sys::lua_Debug) {
    // SAFETY: a hook has `LUA_MINSTACK` slots and may raise, and this one owns nothing.
    unsafe {
        let Some(meter) = Meter::of(state) else {
            return;
        };
        let passed = sys::lua_gethookcount(state) as u64;
        meter
            .counted
            .set(meter.counted.get().saturating_add(passed));
        let objection = meter.objection();
        // With one, stop at every instruction, so that a `pcall` gains nothing.
        let stride = if objection.is_some() { 1 } else { STRIDE };
        sys::lua_sethook(state, Some(count), sys::LUA_MASKCOUNT, stride);
        if let Some(message) = objection.filter(|_| state != meter.spared.get()) {
            sys::push_bytes(state, message.as_bytes());
            sys::lua_error(state);
        }
    }
}

/// [`Thread::resume`], but the coroutine dies of "instruction limit exceeded" if it has not yielded or
/// returned after `instructions`. The state needs [`Builder::budgets`](crate::Builder::budgets).
///
/// The coroutines that it resumes count too, and `pcall` does not get around it. Lua counts in
/// thousands, so each may run up to 2,000 more. Any limit around this one still holds.
///
/// ```
/// use perilune_host::{State, resume_within};
///
/// State::builder().budgets(true).build()?.enter(|lua| {
///     let actor = lua.thread(lua.load("actor", "coroutine.yield() while true do end")?)?;
///     assert!(resume_within::<()>(actor, 10_000, ()).is_ok());
///     assert!(resume_within::<()>(actor, 10_000, ()).is_err());
///     Ok(())
/// })?;
/// # Ok::<(), perilune::Error>(())
/// ```
pub fn resume_within<'l, R: FromArgs<'l>>(
    thread: Thread<'l>,
    instructions: u64,
    args: impl IntoLua<'l>,
) -> Result<Resumed<R>> {
    struct Restore<'a>(&'a Meter, u64);
    impl Drop for Restore<'_> {
        fn drop(&mut self) {
            self.0.deadline.set(self.1);
        }
    }
    let mut meter = None;
    // SAFETY: the operation owns nothing, and leaves no value. The state outlives its handle.
    unsafe {
        raw::protected::<()>(thread.value().lua(), |state| {
            meter = Meter::of(state);
            0
        })?;
    }
    let meter = meter.ok_or("a budget needs a state that was built with `budgets(true)`")?;
    // The hook's first call may report a whole stride, of which most was run before.
    let own = (meter.counted.get() + STRIDE as u64).saturating_add(instructions);
    let outer = Restore(meter, meter.deadline.get());
    meter.deadline.set(own.min(outer.1));
    thread.resume(args)
}
