//! The memory of a userdata: a header that counts borrows, then the value, aligned. For a value that
//! Rust has lent, its address stands in its place.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::ptr::NonNull;

use perilune_sys::{self as sys, State};

use crate::{TypeKey, UserData};

/// The value is gone.
const DROPPED: u32 = 1 << 31;
/// The value was closed while borrowed, and is dropped when the last borrow ends.
const CLOSING: u32 = 1 << 30;
/// The value is borrowed mutably. The bits below count shared borrows.
const EXCLUSIVE: u32 = 1 << 29;

/// In a tag, marks a [`Loan`]. The address of a key is even.
const LENT: u32 = 1;

#[repr(C)]
struct Loan<T> {
    header: Header,
    value: NonNull<T>,
    is_mutable: bool,
}

#[repr(C)]
#[derive(Debug)]
pub(crate) struct Header {
    /// Part of the type's key. The metatable decides the type; this catches one that was forged.
    tag: u32,
    state: Cell<u32>,
}

impl Header {
    #[inline(always)]
    pub fn is_closed(&self) -> bool {
        self.state.get() & (DROPPED | CLOSING) != 0
    }

    #[inline(always)]
    pub fn try_share(&self) -> bool {
        let state = self.state.get();
        // Stops short of the flags, even if guards are leaked.
        let free = state < EXCLUSIVE - 1;
        if free {
            self.state.set(state + 1);
        }
        free
    }

    #[inline(always)]
    pub fn try_lock(&self) -> bool {
        let free = self.state.get() == 0;
        if free {
            self.state.set(EXCLUSIVE);
        }
        free
    }

    /// Ends a shared borrow. If it returns true, the caller must drop the value.
    #[inline(always)]
    pub fn unshare(&self) -> bool {
        self.settle(self.state.get() - 1)
    }

    /// Ends the mutable borrow. If it returns true, the caller must drop the value.
    #[inline(always)]
    pub fn unlock(&self) -> bool {
        // While it is locked, only a close can change the state.
        let due = self.state.replace(0) != EXCLUSIVE;
        if due {
            std::hint::cold_path();
            self.state.set(DROPPED);
        }
        due
    }

    /// Closes the value. If it returns true, the caller must drop the value, or move it out.
    #[inline(always)]
    pub fn close(&self) -> bool {
        self.settle(self.state.get() | CLOSING)
    }

    /// Closes the value if it is live and not borrowed. Then the caller must move it out.
    pub fn try_take(&self) -> bool {
        self.state.get() == 0 && self.close()
    }

    #[inline(always)]
    pub fn is_lent(&self) -> bool {
        self.tag & LENT != 0
    }

    /// Opens a new loan. The lender of a shared one keeps a borrow, so that no one gets a mutable one.
    pub fn lend(&self, is_mutable: bool) {
        self.state.set((!is_mutable).into());
    }

    /// Closes a loan for good, and returns whether every borrow of it had ended.
    pub fn recall(&self, is_mutable: bool) -> bool {
        self.state.replace(DROPPED) & !(DROPPED | CLOSING) == u32::from(!is_mutable)
    }

    #[inline(always)]
    fn settle(&self, state: u32) -> bool {
        let due = state == CLOSING;
        self.state.set(if due { DROPPED } else { state });
        due
    }
}

/// The address of a block that holds a `T`. It is valid while some stack slot holds the userdata.
#[derive(Debug)]
pub(crate) struct Block<T> {
    pub header: NonNull<Header>,
    value: NonNull<T>,
    /// Invariant, since the value can be written: a subtype is another userdata type.
    of: PhantomData<*mut T>,
}

impl<T> Clone for Block<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Block<T> {}

impl<T: UserData> Block<T> {
    /// With room to align the value further than Lua aligns the block.
    pub const SIZE: usize = size_of::<Header>()
        + size_of::<T>()
        + align_of::<T>().saturating_sub(sys::USERDATA_ALIGNMENT);

    pub const LOAN_SIZE: usize = size_of::<Loan<T>>();

    #[inline(always)]
    fn tag(key: &'static TypeKey<T>) -> u32 {
        key.metatable().addr() as u32
    }

    /// # Safety
    ///
    /// `memory` is a fresh block of `SIZE` bytes.
    #[inline(always)]
    pub unsafe fn write(memory: *mut c_void, key: &'static TypeKey<T>, value: T) {
        // SAFETY: the block is not null, is aligned for the header, and has room for both parts.
        unsafe {
            let header = NonNull::new_unchecked(memory.cast::<Header>());
            header.write(Header {
                tag: Self::tag(key),
                state: Cell::new(0),
            });
            Self::value_of(header).write(value);
        }
    }

    /// Writes a loan of `value`, which is closed until [`Header::lend`].
    ///
    /// # Safety
    ///
    /// `memory` is a fresh block of `LOAN_SIZE` bytes.
    pub unsafe fn write_loan(
        memory: *mut c_void,
        key: &'static TypeKey<T>,
        value: NonNull<T>,
        is_mutable: bool,
    ) -> Self {
        let header = Header {
            tag: Self::tag(key) | LENT,
            state: Cell::new(DROPPED),
        };
        // SAFETY: the block is not null, is aligned for an address, and has the room.
        unsafe {
            let loan = NonNull::new_unchecked(memory.cast::<Loan<T>>());
            loan.write(Loan {
                header,
                value,
                is_mutable,
            });
            Block {
                header: loan.cast(),
                value,
                of: PhantomData,
            }
        }
    }

    /// Whether this is the loan of a shared reference.
    ///
    /// # Safety
    ///
    /// The block is live.
    pub unsafe fn is_read_only(self) -> bool {
        // SAFETY: a header with that mark is the start of a loan.
        unsafe {
            self.header.as_ref().is_lent() && !self.header.cast::<Loan<T>>().as_ref().is_mutable
        }
    }

    /// The block of the value at `index`, if it is a `T`. Needs two slots. `[-0, +0, -]`
    #[inline(always)]
    pub unsafe fn at(state: State, index: c_int, key: &'static TypeKey<T>) -> Option<Self> {
        // SAFETY: the caller gives a valid index and the slots.
        unsafe {
            if sys::lua_getmetatable(state, index) == 0 {
                return None;
            }
            sys::registry_get(state, key.metatable());
            let block = Self::matching(state, index, key, -2);
            sys::pop(state, 2);
            block
        }
    }

    /// The block of the value at `index`, if it is a `T`. `[-0, +0, -]`
    ///
    /// # Safety
    ///
    /// Of the top value and that at `other`, one is the value's metatable and one is `T`'s or nil.
    #[inline(always)]
    pub unsafe fn matching(
        state: State,
        index: c_int,
        key: &'static TypeKey<T>,
        other: c_int,
    ) -> Option<Self> {
        // SAFETY: only `Fresh<T>` and `NewLoan<T>` give a userdata this metatable, once it is whole.
        unsafe {
            // This is quicker than `lua_rawequal`. Nil's pointer is null, and a table's never is.
            if sys::lua_topointer(state, -1) != sys::lua_topointer(state, other) {
                return None;
            }
            Self::known(state, index, key)
        }
    }

    /// The block of the value at `index`, unless it is plain to see that it is no `T`. `[-0, +0, -]`
    ///
    /// # Safety
    ///
    /// The value is a `T`, or no full userdata, or the debug library has put it in the place of one.
    #[inline(always)]
    pub unsafe fn known(state: State, index: c_int, key: &'static TypeKey<T>) -> Option<Self> {
        // SAFETY: the header is read only if the block is large enough, which a light userdata's
        // never is.
        unsafe {
            let header = NonNull::new(sys::lua_touserdata(state, index).cast::<Header>())?;
            let size = sys::raw_len(state, index);
            let value = if size == Self::SIZE && header.as_ref().tag == Self::tag(key) {
                NonNull::new_unchecked(Self::value_of(header))
            } else {
                std::hint::cold_path();
                if size != Self::LOAN_SIZE || header.as_ref().tag != Self::tag(key) | LENT {
                    return None;
                }
                header.cast::<Loan<T>>().as_ref().value
            };
            Some(Block {
                header,
                value,
                of: PhantomData,
            })
        }
    }

    /// Where the value is, unless the header says that it is closed.
    #[inline(always)]
    pub fn value(self) -> *mut T {
        self.value.as_ptr()
    }

    #[inline(always)]
    fn value_of(header: NonNull<Header>) -> *mut T {
        let start = header.as_ptr().wrapping_add(1).cast::<T>();
        if align_of::<T>() <= sys::USERDATA_ALIGNMENT {
            return start;
        }
        start.map_addr(|address| address.next_multiple_of(align_of::<T>()))
    }

    /// Drops the value, which is user code, unless it is lent.
    ///
    /// # Safety
    ///
    /// The header is of a live block of this type, and has just said that the drop is due.
    pub unsafe fn drop_value(header: NonNull<Header>) {
        // SAFETY: the value is whole and not borrowed, and the header now refuses all access.
        unsafe {
            if !header.as_ref().is_lent() {
                Self::value_of(header).drop_in_place();
            }
        }
    }
}
