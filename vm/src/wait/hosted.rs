//! A coroutine that a Rust host runs as a future. `perilune-host` wraps it.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Poll, Waker};

use super::bell::Bell;
use super::pending::{finish, poll};
use super::source::{self, Part, Source};
use super::{socket, unblock};
use crate::{Callable, IntoLua, Lua, NewTable, Obj, Result, Resumed, Root, Table, Thread, Value};
use crate::{Varargs, function, native};

/// The poll that is under way on this thread.
struct Turn {
    /// The address of the coroutine that has been resumed, if any.
    thread: usize,
    waker: Waker,
    /// It yields to wait, and not of its own accord.
    is_parked: bool,
}

thread_local! {
    /// Empty outside a poll, so it needs no destructor.
    static TURN: ManuallyDrop<RefCell<Option<Turn>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// The turn of an outer poll, which its drop puts back.
struct Outer(Option<Turn>);

impl Outer {
    fn begin(thread: usize, waker: &Waker) -> Outer {
        let turn = Turn {
            thread,
            waker: waker.clone(),
            is_parked: false,
        };
        Outer(TURN.with(|outer| outer.replace(Some(turn))))
    }
}

impl Drop for Outer {
    fn drop(&mut self) {
        TURN.with(|turn| turn.replace(self.0.take()));
    }
}

fn with_turn<R>(body: impl FnOnce(&mut Turn) -> Option<R>) -> Option<R> {
    TURN.with(|turn| turn.try_borrow_mut().ok()?.as_mut().and_then(body))
}

/// The executor's waker, if the host has resumed the running coroutine.
#[inline]
pub(super) fn waker(lua: Lua<'_>) -> Option<Waker> {
    with_turn(|turn| (turn.thread == lua.state().addr()).then(|| turn.waker.clone()))
}

/// Makes `known` that [`waker`], or returns false if there is none.
pub(super) fn update(lua: Lua<'_>, known: &mut Waker) -> bool {
    with_turn(|turn| (turn.thread == lua.state().addr()).then(|| known.clone_from(&turn.waker)))
        .is_some()
}

#[function]
pub(super) fn park(is_parked: bool) {
    with_turn(|turn| Some(std::mem::replace(&mut turn.is_parked, is_parked)));
}

#[function]
fn is_polling() -> bool {
    with_turn(|_| Some(())).is_some()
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

/// A coroutine, and its place among the listeners of the bell.
#[derive(Debug)]
pub struct Hosted {
    thread: Root,
    address: usize,
    bell: Arc<Bell>,
    key: usize,
}

impl Hosted {
    /// A coroutine that will call `body` with `args`.
    pub fn new<'l>(body: Callable<'l>, args: impl IntoLua<'l>) -> Result<Self> {
        static KEYS: AtomicUsize = AtomicUsize::new(0);
        let (source, _) = source::part(body.value().lua(), Part::Scheduler)?;
        if source.part(Part::HostedStart)?.is_nil() {
            become_loop(source)?;
        }
        let thread: Value = source.part(Part::HostedStart)?.call((body, args))?;
        Ok(Hosted {
            thread: Root::new(thread)?,
            // SAFETY: the slot is valid, and this only looks at it.
            address: unsafe { perilune_sys::lua_tothread(thread.state(), thread.index) }.addr(),
            bell: Arc::clone(&source.borrow()?.0),
            key: KEYS.fetch_add(1, Relaxed),
        })
    }

    /// Has `waker` woken when the scheduler needs a [round](Self::round), and returns whether it does now.
    pub fn listen(&self, waker: &Waker) -> bool {
        self.bell.listen(self.key, waker)
    }

    /// Runs the jobs and callbacks that are due.
    pub fn round(lua: Lua<'_>, waker: &Waker) -> Result<()> {
        let _outer = Outer::begin(0, waker);
        scheduler_function(lua, "dispatch")?.call(())
    }

    /// Resumes the coroutine.
    pub fn poll<'l>(&self, lua: Lua<'l>, waker: &Waker) -> Result<Poll<Varargs<'l>>> {
        let _outer = Outer::begin(self.address, waker);
        if let Resumed::Returned(results) = self.thread.get::<Thread>(lua)?.resume(())? {
            return Ok(Poll::Ready(results));
        }
        if with_turn(|turn| Some(turn.is_parked)) != Some(true) {
            waker.wake_by_ref();
        }
        Ok(Poll::Pending)
    }

    /// Drops what the coroutine waits for, and closes its variables.
    pub fn cancel(&self, lua: Lua<'_>) -> Result<()> {
        scheduler_function(lua, "release")?.call(&self.thread)
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        self.bell.forget(self.key);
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
        .field("poll", native::<poll>())
        .field("finish", native::<finish>())
        .field("park", native::<park>())
        .field("readable", native::<readable>())
        .field("is_polling", native::<is_polling>());
    let chunk = source::load(source.value().lua(), include_str!("hosted.lua"))?;
    let (wait, start): (Value, Value) = chunk.call((
        source.part(Part::Scheduler)?,
        source.part(Part::Face)?,
        natives,
    ))?;
    source.set_part(Part::HostedWait, wait)?;
    source.set_part(Part::HostedStart, start)
}
