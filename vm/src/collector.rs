//! The collector: whole cycles, steps, and how it runs by itself.

use perilune_sys::{self as sys, State};

use crate::{Error, Lua, Result, VERSION};

/// How the collector runs by itself. See [`Lua::set_collector`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CollectorMode {
    /// In small steps, as memory is allocated. A new state starts so.
    Incremental,
    /// Often over young values, and seldom over all. It needs Lua 5.4 or later.
    Generational,
    /// Not at all: only in [`Lua::collect`] and [`Lua::collect_step`]. In Lua 5.1 and LuaJIT, a script
    /// that calls `collectgarbage` starts it again until the next of those.
    Stopped,
}

impl Lua<'_> {
    /// Runs a full cycle of the collector, with the finalizers that it finds due.
    pub fn collect(self) -> Result<()> {
        // SAFETY: the call may raise, and leaves the stack as it is.
        self.work(|state| unsafe {
            sys::gc(state, sys::LUA_GCCOLLECT);
            Some(())
        })
    }

    /// Does the collector's work for `kib` KiB of allocation, or for 0 one small step. Returns whether
    /// that ended a cycle. A host can so spend the time that is left of a frame. Lua 5.5 takes
    /// at most one step, whatever the size.
    pub fn collect_step(self, kib: usize) -> Result<bool> {
        // SAFETY: the call may raise, and leaves the stack as it is.
        self.work(|state| unsafe { sys::step_collector(state, kib) })
    }

    /// Chooses how the collector runs by itself.
    pub fn set_collector(self, mode: CollectorMode) -> Result<()> {
        let (runs, generational) = (
            mode != CollectorMode::Stopped,
            mode == CollectorMode::Generational,
        );
        if generational && !sys::HAS_GENERATIONS {
            return Err(Error::new(format!(
                "{VERSION} has no generational collector; use CollectorMode::Incremental"
            )));
        }
        // SAFETY: the calls may raise, use two slots, and leave the stack as it is.
        self.work(|state| unsafe {
            let is_set = !runs || sys::set_generational(state, generational);
            (is_set && sys::run_collector(state, runs)).then_some(())
        })
    }

    /// Tunes the incremental mode, in percent, from 100 to 1000. A cycle starts when memory has grown to
    /// `pause` of what the last one left. `multiplier` is the work of a step, as Lua's manual has it.
    pub fn pace_collector(self, pause: u16, multiplier: u16) -> Result<()> {
        if ![pause, multiplier].iter().all(|n| (100..=1000).contains(n)) {
            return Err(Error::new(format!(
                "the collector's pause and multiplier go from 100 to 1000, not {pause} and {multiplier}"
            )));
        }
        // SAFETY: the call only sets two numbers.
        self.work(|state| unsafe {
            sys::pace_collector(state, pause.into(), multiplier.into()).then_some(())
        })
    }

    /// Runs `job` under protection, where it may raise but not panic. `None` is Lua's refusal.
    fn work<R: Copy>(self, job: impl Fn(State) -> Option<R>) -> Result<R> {
        let mut outcome = None;
        // SAFETY: the frame is current with its spare slots, and the operation owns nothing.
        unsafe {
            crate::root::release(self.state());
            let done = self.operate(&mut (), |state, _| {
                outcome = job(state);
                0
            });
            sys::keep_collector_stopped(self.state());
            done?;
        }
        outcome.ok_or_else(|| Error::new("the collector cannot be controlled from a finalizer"))
    }
}
