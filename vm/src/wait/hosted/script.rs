//! What a coroutine of a Rust host waits for. The host polls that with its executor's waker, and only
//! resumes the coroutine when it is over.

use std::cell::{Cell, RefCell};
use std::ffi::c_int;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::task::Waker;

use perilune_sys::{self as sys, Continuation, State, VERSION};

use crate::exit::{Exit, Then};
use crate::native::trampoline;
use crate::wait::source::{self, Part, may_yield};
use crate::wait::work::{AnyWork, conclude};
use crate::{Args, Call, Flow, Lua, Native, Push, Result, Return, Root, Value, function, relay};

pub(super) const NOT_HERE: &str =
    "cannot wait here: a yield would not reach the host, and blocking would stop its executor";

/// Whether the function that waits yields by itself. Else a loop in Lua does: before 5.2 nothing can go
/// on after a yield, and 5.2 cannot tell beforehand whether one is possible.
const YIELDS_NATIVELY: bool = VERSION.has_integers();

pub(in crate::wait) struct Script {
    pub(super) thread: State,
    pub(super) waker: RefCell<Waker>,
    pub(super) call: RefCell<Option<Waiting>>,
    /// Calls that a finalizer has interrupted with one of its own, which ends before they go on.
    pub(super) interrupted: RefCell<Vec<Waiting>>,
    /// It yields to wait for the scheduler, and not of its own accord.
    pub(super) is_parked: Cell<bool>,
    pub(super) has_started: Cell<bool>,
}

pub(super) struct Waiting {
    pub work: Box<dyn AnyWork>,
    /// After the future, which borrows from them.
    _anchors: Vec<Root>,
    name: &'static str,
    pub is_over: bool,
}

/// What the host is doing on this thread.
#[derive(Clone, Default)]
pub(super) enum Turn {
    #[default]
    None,
    Round,
    Resumed(Rc<Script>),
}

thread_local! {
    /// Holds nothing outside a poll, so it needs no destructor.
    static TURN: ManuallyDrop<RefCell<Turn>> = const { ManuallyDrop::new(RefCell::new(Turn::None)) };
}

impl Turn {
    #[inline]
    pub fn current() -> Turn {
        TURN.with(|turn| turn.borrow().clone())
    }

    /// Runs `body` in this turn.
    #[inline]
    pub fn take<R>(self, body: impl FnOnce() -> R) -> R {
        struct Outer(Turn);
        impl Drop for Outer {
            fn drop(&mut self) {
                TURN.with(|turn| turn.replace(std::mem::take(&mut self.0)));
            }
        }
        let _outer = Outer(TURN.with(|turn| turn.replace(self)));
        body()
    }
}

impl Script {
    /// The script whose coroutine is running, if it is the host that has resumed that.
    #[inline]
    pub fn running(lua: Lua<'_>) -> Option<Rc<Script>> {
        match Turn::current() {
            Turn::Resumed(script) if script.thread == lua.state() => Some(script),
            _ => None,
        }
    }

    #[inline]
    pub fn with_waker<R>(&self, body: impl FnOnce(&Waker) -> R) -> R {
        body(&self.waker.borrow())
    }

    /// Gives `work` to the host, and returns how the function goes on.
    pub fn wait<'l>(
        &self,
        lua: Lua<'l>,
        name: &'static str,
        anchors: &[Value<'l>],
        work: Box<dyn AnyWork>,
        is_over: bool,
    ) -> Result<Flow<Park, Call<Value<'l>, bool>>> {
        let _anchors = anchors
            .iter()
            .map(|&anchor| Root::new(anchor))
            .collect::<Result<_>>()?;
        let exit = match may_yield(lua) {
            true if YIELDS_NATIVELY => Flow::Return(Park),
            can_yield => Flow::Then(Call(source::part(lua, Part::HostedWait)?.1, can_yield)),
        };
        if is_over {
            self.with_waker(Waker::wake_by_ref);
        }
        let call = Waiting {
            work,
            _anchors,
            name,
            is_over,
        };
        if let Some(outer) = self.call.replace(Some(call)) {
            self.interrupted.borrow_mut().push(outer);
        }
        Ok(exit)
    }

    fn take_if_over(lua: Lua<'_>) -> Option<Waiting> {
        Script::running(lua)?
            .call
            .borrow_mut()
            .take_if(|call| call.is_over)
    }
}

/// Ends a function with a yield, after which it goes on as [`Resumed`].
pub(in crate::wait) struct Park;

impl<'l> Return<'l> for Park {
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        unsafe fn park(state: State, _: c_int, _: &'static str, _: bool) -> c_int {
            // SAFETY: the caller owns nothing, and returns this result at once.
            unsafe { sys::yield_k::<Resumed>(state, 0, 0) }
        }
        Ok(Exit {
            values: (),
            then: Then::Task(park),
        })
    }
}

struct Resumed;

impl Continuation for Resumed {
    unsafe fn resume(state: State, _: c_int, _: c_int) -> c_int {
        // SAFETY: emptied, the frame is as good as new: Lua keeps its `LUA_MINSTACK` slots across a
        // yield. This native function uses no upvalue, and roots keep what its future has borrowed.
        unsafe {
            sys::lua_settop(state, 0);
            trampoline::<Resumed>(state)
        }
    }
}

impl Native for Resumed {
    const NAME: &'static str = "wait";

    fn call<'l>(args: Args<'l>) -> Result<impl Return<'l>> {
        Ok(match Script::take_if_over(args.lua()) {
            Some(mut call) => Flow::Return(conclude(&mut *call.work, args, call.name, false)?),
            // Someone other than the host has resumed it.
            None => Flow::Then(Park),
        })
    }
}

/// Whether the loop in Lua may end.
#[function]
pub(super) fn is_over(lua: Lua<'_>) -> bool {
    Script::running(lua).is_some_and(|script| {
        script
            .call
            .borrow()
            .as_ref()
            .is_some_and(|call| call.is_over)
    })
}

/// The end of that loop. Its argument says whether the function could yield.
pub(super) struct Finish;

impl Native for Finish {
    const NAME: &'static str = "finish";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let script = Script::running(args.lua()).ok_or(NOT_HERE)?;
        let outer = script.interrupted.borrow_mut().pop();
        let mut call = script.call.replace(outer).ok_or(NOT_HERE)?;
        script.with_waker(|waker| call.work.poll(waker, Some(NOT_HERE)));
        let took_detour = relay::NEEDED && args.take()?;
        conclude(&mut *call.work, args, call.name, !took_detour)
    }
}
