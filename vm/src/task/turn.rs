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
    /// it. The loan is over before anything is called. A step can have four.
    #[inline(always)]
    pub fn borrow_mut<T: UserData>(self, object: Obj<'l, T>) -> Result<&'l mut T> {
        let is_local = object.value().index <= self.last_local;
        let loan = (object.block.header, Block::<T>::drop_value as unsafe fn(_));
        let is_first = self.loans.first.get().is_none();
        if !is_local || (!is_first && self.loans.count.get() == self.loans.rest.len()) {
            return Err(Error::new(
                "a step can borrow only its task's locals, and at most four",
            ));
        }
        if !object.header().try_lock() {
            return Err(object.refusal());
        }
        if is_first {
            self.loans.first.set(Some(loan));
        } else {
            self.loans.add(loan);
        }
        // SAFETY: the lock is ours until the driver ends the loans, which it does only once nothing
        // that the step made is left. The task is `'static`, so it cannot keep the reference.
        Ok(unsafe { &mut *object.block.value() })
    }
}

/// A locked header, and how to drop its value if it was closed meanwhile.
type Loan = (NonNull<Header>, unsafe fn(NonNull<Header>));

/// The borrows of the current step. They are kept in the task's block, where an error finds them.
#[derive(Debug, Default)]
pub(super) struct Loans {
    /// Most steps have just this one, which is quicker to reach than an item of an array.
    first: Cell<Option<Loan>>,
    /// How many of the rest there are. There is none without a first.
    count: Cell<usize>,
    rest: [Cell<Option<Loan>>; 3],
}

impl Loans {
    #[cold]
    fn add(&self, loan: Loan) {
        self.rest[self.count.replace(self.count.get() + 1)].set(Some(loan));
    }

    /// Ends every loan. If a value's `Drop` panics, the rest are left for another call.
    ///
    /// # Safety
    ///
    /// The task's locals are still on a stack, and no reference from a loan is used again.
    #[inline(always)]
    pub unsafe fn end(&self) -> Result<()> {
        // SAFETY: the caller's contract.
        unsafe {
            if self.count.get() > 0 {
                self.end_rest()?;
            }
            end_one(&self.first)
        }
    }

    /// [`Loans::end`], for all but the first.
    #[cold]
    unsafe fn end_rest(&self) -> Result<()> {
        for slot in &self.rest {
            // SAFETY: the caller's contract. A loan that has ended is gone from its slot.
            unsafe { end_one(slot) }?;
        }
        self.count.set(0);
        Ok(())
    }
}

/// Takes the loan in `slot`, if there is one, and ends it. The contract is that of [`Loans::end`].
#[inline(always)]
unsafe fn end_one(slot: &Cell<Option<Loan>>) -> Result<()> {
    // SAFETY: the locals keep the block alive, and the function is that of its type.
    unsafe {
        match slot.take() {
            Some((header, drop_value)) if header.as_ref().unlock() => guard(|| {
                drop_value(header);
                Ok(())
            }),
            _ => Ok(()),
        }
    }
}
