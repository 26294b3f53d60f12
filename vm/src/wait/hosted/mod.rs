//! A coroutine that a Rust host runs as a future. `perilune-host` wraps it.

mod script;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::task::{Poll, Waker};

use perilune_sys as sys;
pub(super) use script::Script;
use script::{Finish, NOT_HERE, Turn, is_over};

use super::bell::Bell;
use super::source::{self, Part, Source};
use super::{private_userdata, socket, unblock};
use crate::{Callable, IntoLua, Lua, NewTable, Obj, Result, Root, Table, Thread, Value};
use crate::{Varargs, WithValues, function, native, trace};

/// Owns a script, so that its future ends with the state. Its user value is the coroutine.
struct Owner(#[expect(dead_code, reason = "only held")] Rc<Script>);
private_userdata!(Owner, 1);

/// A coroutine, as the host sees it.
#[derive(Debug)]
pub struct Hosted {
    owner: Root,
    script: Weak<Script>,
    bell: Arc<Bell>,
}

impl Hosted {
    /// A coroutine that will call `body` with `args`.
    pub fn new<'l>(body: Callable<'l>, args: impl IntoLua<'l>) -> Result<Self> {
        let lua = body.value().lua();
        let (source, _) = source::part(lua, Part::Scheduler)?;
        if source.part(Part::HostedBody)?.is_nil() {
            become_loop(source)?;
        }
        // The thread is made here, since a script can replace `coroutine.create`.
        let body: Callable = source.part(Part::HostedBody)?.call((body, args))?;
        let thread = lua.thread(body)?.value();
        let script = Rc::new(Script {
            // SAFETY: the slot is valid, and this only looks at it.
            thread: unsafe { sys::lua_tothread(thread.state(), thread.index) },
            waker: RefCell::new(Waker::noop().clone()),
            call: RefCell::new(None),
            interrupted: RefCell::default(),
            is_parked: Cell::new(false),
            has_started: Cell::new(false),
        });
        let bell = source::bell(lua)?;
        Ok(Hosted {
            script: Rc::downgrade(&script),
            owner: lua.make(WithValues(Owner(script), thread))?,
            bell,
        })
    }

    fn script(&self) -> Result<Rc<Script>> {
        Ok(self.script.upgrade().ok_or("the Lua state is closed")?)
    }

    /// Polls what the coroutine waits for, if anything, and returns whether to [resume](Self::resume) it.
    ///
    /// # Safety
    ///
    /// The state is open, and stays so meanwhile: the future may borrow from its userdata.
    pub unsafe fn is_due(&self, waker: &Waker) -> Result<bool> {
        let script = self.script()?;
        script.waker.borrow_mut().clone_from(waker);
        let Some(call) = &mut *script.call.borrow_mut() else {
            return Ok(true);
        };
        call.is_over = call.work.poll(waker, None);
        Ok(call.is_over)
    }

    /// Has `waker` woken when the scheduler needs a [round](Self::round), and returns whether it does now.
    pub fn listen(&self, waker: &Waker) -> bool {
        self.bell.listen(self.script.as_ptr().addr(), waker)
    }

    /// Runs the jobs and callbacks that are due.
    pub fn round(lua: Lua<'_>) -> Result<()> {
        Turn::Round.take(|| scheduler_function(lua, "dispatch")?.call(()))
    }

    /// Runs the coroutine until it waits, yields or ends. Once it has ended, [`Self::results`] has those.
    ///
    /// This needs no protected call, and one would cost as much as all the rest of a short wait.
    ///
    /// # Safety
    ///
    /// `main` is the main thread of the coroutine's state, which is open and runs nothing else.
    pub unsafe fn resume(&self, main: sys::State) -> Result<Poll<()>> {
        let script = self.script()?;
        let thread = script.thread;
        script.is_parked.set(false);
        // SAFETY: the root keeps the thread alive. It is new, and no script has seen it, or else it has
        // yielded: so it can be resumed. Only what it has just yielded is popped.
        unsafe {
            if script.has_started.replace(true) && sys::lua_status(thread) != sys::LUA_YIELD {
                return Ok(Poll::Ready(()));
            }
            let (status, count) =
                Turn::Resumed(Rc::clone(&script)).take(|| sys::resume(thread, main, 0));
            if status != sys::LUA_YIELD {
                return Ok(Poll::Ready(()));
            }
            sys::pop(thread, count);
        }
        // No finalizer yields, so these are calls that an error has ended before they could wait.
        crate::raise::discard(script.interrupted.take());
        if !script.is_parked.get() && script.call.borrow().is_none() {
            script.with_waker(Waker::wake_by_ref);
        }
        Ok(Poll::Pending)
    }

    /// What the coroutine, which has ended, returned or raised.
    pub fn results<'l>(&self, lua: Lua<'l>) -> Result<Varargs<'l>> {
        let thread = self.thread(lua)?.value();
        let mut frames = None;
        // SAFETY: the operation owns nothing, and leaves fresh values. It only moves what the thread
        // has, after checking the room. A thread that is not dead keeps its stack.
        let results = unsafe {
            lua.operate(&mut { thread }, |state, _| {
                let thread = sys::lua_tothread(state, 2);
                let (status, count) = (sys::lua_status(thread), sys::lua_gettop(thread));
                if status == sys::LUA_OK && count > 0 && !sys::has_frames(thread) {
                    sys::check_stack(state, count, c"too many results");
                    sys::lua_xmove(thread, state, count);
                    return count;
                }
                if status == sys::LUA_OK || status == sys::LUA_YIELD || count == 0 {
                    return 0;
                }
                frames = Some(trace::traceback(thread, 0));
                sys::lua_xmove(thread, state, 1);
                sys::lua_error(state)
            })
        };
        match results {
            // The first only shows that they are the coroutine's own.
            Ok(results) if results.is_empty() => {
                Err("someone else has ended the script's coroutine".into())
            }
            Ok(results) => Ok(results.skip(1)),
            Err(mut error) => {
                error.0.traceback = frames;
                Err(error)
            }
        }
    }

    /// Drops what the coroutine waits for, and closes its variables.
    pub fn cancel(&self, lua: Lua<'_>) -> Result<()> {
        let thread = self.thread(lua)?;
        crate::raise::discard(self.script()?.call.take());
        scheduler_function(lua, "release")?.call(thread)
    }

    fn thread<'l>(&self, lua: Lua<'l>) -> Result<Thread<'l>> {
        self.owner.get::<Obj<Owner>>(lua)?.user_value(1)
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        self.bell.forget(self.script.as_ptr().addr());
    }
}

fn scheduler_function<'l>(lua: Lua<'l>, name: &str) -> Result<Value<'l>> {
    source::part(lua, Part::Scheduler)?
        .1
        .to::<Table>()?
        .field(name)
}

#[cold]
fn become_loop(source: Obj<'_, Source>) -> Result<()> {
    let natives = NewTable::new()
        .field("is_over", native::<is_over>())
        .field("finish", native::<Finish>())
        .field("park", native::<park>())
        .field("readable", native::<readable>())
        .field("refusal", native::<refusal>());
    let chunk = source::load(source.value().lua(), include_str!("host.lua"))?;
    let (wait, prepare): (Value, Value) = chunk.call((
        source.part(Part::Scheduler)?,
        source.part(Part::Face)?,
        natives,
    ))?;
    source.set_part(Part::HostedWait, wait)?;
    source.set_part(Part::HostedBody, prepare)
}

#[function]
fn park(lua: Lua<'_>, is_parked: bool) {
    if let Some(script) = Script::running(lua) {
        script.is_parked.set(is_parked);
    }
}

/// Why a call must not block now, if it must not.
#[function]
fn refusal() -> Option<&'static str> {
    (!matches!(Turn::current(), Turn::None)).then_some(NOT_HERE)
}

/// Waits until another library's descriptor is readable.
#[function]
async fn readable(descriptor: i64) -> std::io::Result<()> {
    struct Stop(Arc<Bell>);
    impl Drop for Stop {
        fn drop(&mut self) {
            self.0.ring(0);
        }
    }
    let stop = Stop(Arc::default());
    let bell = Arc::clone(&stop.0);
    unblock(move || socket::sleep(&[descriptor, bell.descriptor()?])).await
}
