//! What one step of a task can see and borrow.

use std::cell::Cell;
use std::ffi::c_int;
use std::ptr::NonNull;

use crate::raise::guard;
use crate::userdata::{Block, Header};
use crate::{Error, Lua, Obj, Result, UserData, Varargs};

/// The surroundings of one step.
#[derive(Clone, Copy, Debug)]
pub struct Turn<'l> {
    pub(super) reply: Varargs<'l>,
    pub(super) loans: &'l Loans,
    /// How many of those this step has taken. Apart from the block, it can stay in a register.
    pub(super) lent: &'l Cell<usize>,
    /// The slots up to this one hold the locals.
    pub(super) last_local: c_int,
    pub(super) is_first: bool,
}

impl<'l> Turn<'l> {
    /// The Lua of this step.
    #[inline(always)]
    pub fn lua(self) -> Lua<'l> {
        self.reply.lua
    }

    /// What the previous step gave back. See [`Step`](super::Step).
    #[inline(always)]
    pub fn reply(self) -> Varargs<'l> {
        self.reply
    }

    /// Whether this is the task's first step.
    #[inline(always)]
    pub fn is_first(self) -> bool {
        self.is_first
    }

    /// Borrows one of the task's locals until the step's values are pushed, so that they can refer to
    /// it. The loan is over before the step's callee is called. A step can have four.
    #[inline(always)]
    pub fn borrow_mut<T: UserData>(self, object: Obj<'l, T>) -> Result<&'l mut T> {
        let is_local = object.value().index <= self.last_local;
        let Some(slot) = self.loans.0.get(self.lent.get()).filter(|_| is_local) else {
            return Err(Error::new(
                "a step can borrow only its task's locals, and at most four",
            ));
        };
        if !object.header().try_lock() {
            return Err(object.refusal());
        }
        slot.set(Some((object.block.header, Block::<T>::drop_value)));
        self.lent.set(self.lent.get() + 1);
        // SAFETY: the lock is ours until the driver ends the loans, which it does only once nothing
        // that the step made is left. The task is `'static`, so it cannot keep the reference.
        Ok(unsafe { &mut *object.block.value() })
    }
}

/// A locked header, and how to drop its value if it was closed meanwhile.
type Loan = (NonNull<Header>, unsafe fn(NonNull<Header>));

/// The borrows of the current step. They are kept in the task's block, where an error finds them.
#[derive(Debug, Default)]
pub(super) struct Loans([Cell<Option<Loan>>; Loans::MOST]);

impl Loans {
    pub const MOST: usize = 4;

    /// Ends those of the first `count` loans that are open. If a value's `Drop` panics, the rest are
    /// left for another call.
    ///
    /// # Safety
    ///
    /// The task's locals are still on a stack, and no reference from a loan is used again.
    #[inline(always)]
    pub unsafe fn end(&self, count: usize) -> Result<()> {
        for slot in self.0.iter().take(count) {
            // SAFETY: the locals keep the block alive, and the function is that of its type.
            unsafe {
                if let Some((header, drop_value)) = slot.take()
                    && header.as_ref().unlock()
                {
                    guard(|| {
                        drop_value(header);
                        Ok(())
                    })?;
                }
            }
        }
        Ok(())
    }
}
