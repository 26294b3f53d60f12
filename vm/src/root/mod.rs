//! References that keep a Lua value alive from outside any call.
//!
//! Dropping one never touches Lua, which may be closed or running on another thread by then. It
//! queues its place in the state's table of roots, and the state clears that at its next chance.

mod named;
mod typed;

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use perilune_sys::{self as sys, State};

pub use typed::TypedRoot;

use crate::push::{Stack, describes_itself};
use crate::userdata::Block;
use crate::{Error, FromLua, Lua, Push, Result, Slot, Table, UserData, Value};

/// A reference to a Lua value that can be kept anywhere, and releases it when dropped.
///
/// The collector cannot see through it, so a cycle that passes through a `Root` is never freed. A
/// userdata or closure should keep its Lua values in user values or upvalues instead. It can only be
/// used with the state that made it; anything else is an error. A [`TypedRoot`] also knows the type.
#[derive(Debug)]
pub struct Root {
    ledger: Arc<Ledger>,
    /// The key in the table of roots, or 0 for nil.
    place: c_int,
}

/// How many states have places to clear. Each call looks at this, so it is one plain word.
static STATES_WITH_WORK: AtomicUsize = AtomicUsize::new(0);

#[derive(Debug, Default)]
struct Ledger(Mutex<Places>);

#[derive(Debug, Default)]
struct Places {
    highest: c_int,
    free: Vec<c_int>,
    dropped: Vec<c_int>,
    state_closed: bool,
}

impl Ledger {
    fn lock(&self) -> MutexGuard<'_, Places> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Places {
    fn take_dropped(&mut self) -> Vec<c_int> {
        if !self.dropped.is_empty() {
            STATES_WITH_WORK.fetch_sub(1, Relaxed);
        }
        std::mem::take(&mut self.dropped)
    }
}

/// A state's ledger. Its user value is the table of roots.
#[crate::userdata(user_values(table: Option<Table<'l>>))]
#[derive(Default)]
struct Roots(Arc<Ledger>);

#[crate::methods]
impl Roots {}

impl Drop for Roots {
    fn drop(&mut self) {
        let mut places = self.0.lock();
        places.state_closed = true;
        places.take_dropped();
    }
}

impl Root {
    pub(crate) const SLOTS: c_int = 3;

    /// Keeps `value` alive.
    pub fn new<'l>(value: impl Into<Value<'l>>) -> Result<Root> {
        let value = value.into();
        value.lua().scope(value, |lua, value| {
            let roots = lua.shared::<Roots>()?;
            let ledger = Arc::clone(&roots.borrow()?.0);
            if value.is_nil() {
                return Ok(Root { ledger, place: 0 });
            }
            if roots.table()?.is_none() {
                let table = lua.table()?;
                // Making it may have run a finalizer that made one too.
                roots.set_table(roots.table()?.or(Some(table)))?;
            }
            // SAFETY: the frame is current, with its spare slots.
            unsafe { release(lua.state()) };
            let place = {
                let mut places = ledger.lock();
                places.free.pop().unwrap_or_else(|| {
                    places.highest += 1;
                    places.highest
                })
            };
            let root = Root { ledger, place };
            roots.user_value::<Table>(1)?.raw_set(place, value)?;
            Ok(root)
        })
    }

    /// The value, converted.
    pub fn get<'l, T: FromLua<'l>>(&self, lua: Lua<'l>) -> Result<T> {
        let state = lua.reserve(1)?;
        // SAFETY: one slot is reserved and two more are spare. The value that is left is fresh.
        unsafe {
            if !self.try_push(state) {
                return Err(foreign());
            }
            lua.adopt_all(1).take_one()
        }
    }

    /// Pushes the value, if this is its state. Needs [`Self::SLOTS`] slots. `[-0, +(0|1), -]`
    pub(crate) unsafe fn try_push(&self, state: State) -> bool {
        // SAFETY: the caller gives the slots. A ledger that handed out a place has its table.
        unsafe {
            let Some(ledger) = push_table(state) else {
                return false;
            };
            let ours = Arc::ptr_eq(&ledger, &self.ledger);
            match self.place {
                _ if !ours => {}
                0 => sys::lua_pushnil(state),
                place => sys::raw_get_at(state, -1, place),
            }
            sys::remove(state, if ours { -2 } else { -1 });
            ours
        }
    }
}

#[cold]
fn foreign() -> Error {
    Error::new("this Root belongs to another Lua state, or to one that is closing")
}

/// Pushes the table of roots, nil if it has none yet, and returns the ledger. If the state has no
/// ledger it pushes nothing. Needs three slots. `[-0, +(0|1), -]`
unsafe fn push_table(state: State) -> Option<Arc<Ledger>> {
    // SAFETY: the caller gives the slots. The value is live if it is not closed, and nothing ever
    // borrows it mutably.
    unsafe {
        sys::registry_get(state, Roots::key().shared());
        let block = Block::at(state, sys::lua_gettop(state), Roots::key());
        let Some(block) = block.filter(|block| !block.header.as_ref().is_closed()) else {
            sys::pop(state, 1);
            return None;
        };
        sys::get_user_value(state, -1, 1);
        sys::replace(state, -2);
        Some(Arc::clone(&(*block.value()).0))
    }
}

/// Lets go of the values whose roots were dropped. Needs three slots. `[-0, +0, -]`
#[inline(always)]
pub(crate) unsafe fn release(state: State) {
    #[cold]
    unsafe fn clear(state: State) {
        // SAFETY: the caller gives the slots. A place is only queued once the table exists, and is
        // only cleared if it holds a value, so the table never grows and nothing raises.
        unsafe {
            let Some(ledger) = push_table(state) else {
                return;
            };
            let mut places = ledger.lock();
            for place in places.take_dropped() {
                sys::raw_get_at(state, -1, place);
                let held = sys::lua_type(state, -1) != sys::LUA_TNIL;
                sys::pop(state, 1);
                if held {
                    sys::lua_pushnil(state);
                    sys::raw_set_at(state, -2, place);
                }
                places.free.push(place);
            }
            sys::pop(state, 1);
        }
    }
    if STATES_WITH_WORK.load(Relaxed) != 0 {
        // SAFETY: the caller's contract.
        unsafe { clear(state) };
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        let mut places = self.ledger.lock();
        if self.place != 0 && !places.state_closed {
            if places.dropped.is_empty() {
                STATES_WITH_WORK.fetch_add(1, Relaxed);
            }
            places.dropped.push(self.place);
        }
    }
}

impl<'l> FromLua<'l> for Root {
    const SLOT: Slot<Self> = Slot::RELEASED;

    fn from_lua(value: Value<'l>) -> Result<Self> {
        Root::new(value)
    }
}

macro_rules! pushes_value {
    ($($type:ty),*) => {$(
        // SAFETY: leaves one value or fails, and does not raise.
        unsafe impl<'l> Push<'l> for $type {
            const SLOTS: c_int = Root::SLOTS;

            unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
                // SAFETY: the caller gives the slots.
                if unsafe { self.try_push(stack.state) } { Ok(1) } else { Err(foreign()) }
            }
        }
        describes_itself!($type);
    )*};
}
pushes_value!(Root, &Root);
