//! A handle to a userdata of a known type, and the borrows of its value.

use std::ffi::c_int;
use std::fmt;
use std::ops::{Deref, DerefMut};

use perilune_sys as sys;

use super::{Block, Header};
use crate::frame::SPARE;
use crate::handles::wraps_value;
use crate::push::One;
use crate::{Error, FromLua, IntoLua, Result, Upvalue, UserData, Value};

/// A handle to a userdata that holds a `T`, or did before it was closed.
///
/// A parameter of type `&T` or `&mut T` is borrowed for you. Take an `Obj` to reach the user values,
/// to close it, to return it, or to borrow it for only part of the call.
pub struct Obj<'l, T: UserData> {
    pub(super) value: Value<'l>,
    pub(crate) block: Block<T>,
}
wraps_value!(Obj<T: UserData>, block);

impl<T: UserData> Clone for Obj<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: UserData> Copy for Obj<'_, T> {}

impl<T: UserData> PartialEq for Obj<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.block.header == other.block.header
    }
}

impl<T: UserData> fmt::Debug for Obj<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:p}", T::NAME, self.block.header)
    }
}

impl<'l, T: UserData> FromLua<'l> for Obj<'l, T> {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        value
            .as_obj()
            .ok_or_else(|| Error::expected(T::NAME, value))
    }

    #[inline(always)]
    fn from_upvalue(upvalue: Upvalue<'l>) -> Result<Self> {
        let (key, value) = (T::key(), upvalue.convert::<Value>()?);
        if upvalue.bound == Some(key.metatable())
            // SAFETY: the slot is valid. The closure was made with a userdata of the type that has
            // this key, which is `T`, and `Upvalue::set` refuses to replace it.
            && let Some(block) = unsafe { Block::known(value.state(), value.index, key) }
        {
            return Ok(Obj { value, block });
        }
        Self::from_lua(value)
    }
}

impl<'l> Value<'l> {
    /// The value, if it is a userdata of the type `T`.
    #[inline(always)]
    pub fn as_obj<T: UserData>(self) -> Option<Obj<'l, T>> {
        let (key, state, frame) = (T::key(), self.state(), self.lua().frame);
        let is_own =
            frame.owner.get() == key.metatable() && frame.top.get() + SPARE < frame.limit.get();
        // SAFETY: the slot is valid. In a member of `T` the first upvalue is its metatable, and the
        // value's own takes a free slot, where it stays since that is cheaper than popping it.
        // Elsewhere the check uses two spare slots.
        let block = unsafe {
            if !is_own {
                Block::at(state, self.index, key)
            } else if sys::lua_getmetatable(state, self.index) == 0 {
                None
            } else {
                self.lua().adopt();
                Block::matching(state, self.index, key, sys::upvalue_index(1))
            }
        };
        block.map(|block| Obj { value: self, block })
    }
}

impl<'l, T: UserData> Obj<'l, T> {
    #[inline(always)]
    pub(crate) fn header(self) -> &'l Header {
        // SAFETY: the handle's slot keeps the block alive for `'l`, and Lua never moves one.
        unsafe { self.block.header.as_ref() }
    }

    /// Why a borrow was refused.
    #[cold]
    pub(crate) fn refusal(self) -> Error {
        Error::conversion(match T::CLOSED {
            _ if self.header().is_lent() && self.is_closed() => {
                format!("{} is no longer lent", T::NAME)
            }
            // SAFETY: the handle's slot keeps the block alive.
            _ if unsafe { self.block.is_read_only() } => {
                format!("{} is lent only for reading", T::NAME)
            }
            _ if !self.is_closed() => format!("{} is already in use", T::NAME),
            Some(message) => message.to_owned(),
            None => format!("{} is closed", T::NAME),
        })
    }

    /// Fails if the value is lent, and so cannot be `used` beyond this call.
    pub(crate) fn check_owned(self, used: &str) -> Result<()> {
        if self.header().is_lent() && !self.is_closed() {
            let message = format!("{} is lent, and cannot be {used}", T::NAME);
            return Err(Error::conversion(message));
        }
        Ok(())
    }

    /// Borrows the value. Fails if it is closed, or borrowed mutably.
    #[inline(always)]
    pub fn borrow(self) -> Result<Ref<'l, T>> {
        if self.header().try_share() {
            Ok(Ref(self))
        } else {
            Err(self.refusal())
        }
    }

    /// Borrows the value mutably. Fails if it is closed, or borrowed at all.
    #[inline(always)]
    pub fn borrow_mut(self) -> Result<RefMut<'l, T>> {
        if self.header().try_lock() {
            Ok(RefMut(self))
        } else {
            Err(self.refusal())
        }
    }

    /// Moves the value out, and leaves the userdata closed. Fails if it is closed, borrowed or lent.
    pub fn take(self) -> Result<T> {
        self.check_owned("taken")?;
        if !self.header().try_take() {
            return Err(self.refusal());
        }
        // SAFETY: the value was live and not borrowed, and the header now refuses all access.
        Ok(unsafe { self.block.value().read() })
    }

    /// Drops the value: now, or if it is borrowed, when the last borrow ends. It may be repeated.
    #[inline]
    pub fn close(self) {
        self.drop_if(self.header().close());
    }

    #[inline(always)]
    fn drop_if(self, due: bool) {
        if due {
            // SAFETY: every caller passes what this block's header has just said.
            unsafe { Block::<T>::drop_value(self.block.header) };
        }
    }

    /// Whether the value was closed or taken.
    #[inline(always)]
    pub fn is_closed(self) -> bool {
        self.header().is_closed()
    }

    fn check_user_value(number: u8) -> Result<c_int> {
        if (1..=T::USER_VALUES).contains(&number) {
            Ok(number.into())
        } else {
            Err(Error::new(format!(
                "{} has no user value {number}",
                T::NAME
            )))
        }
    }

    /// User value `number`, counted from 1. The collector sees these, so a cycle through one is
    /// freed. They outlast `close`. `#[userdata(user_values(...))]` gives each a name and a type.
    #[inline]
    pub fn user_value<V: FromLua<'l>>(self, number: u8) -> Result<V> {
        let (lua, number) = (self.value.lua(), Self::check_user_value(number)?);
        let state = lua.reserve(1)?;
        // SAFETY: the userdata has this value, one slot is reserved and another is spare.
        unsafe {
            sys::get_user_value(state, self.value.index, number);
            lua.adopt_all(1).take_one()
        }
    }

    /// Sets user value `number`, counted from 1.
    #[inline]
    pub fn set_user_value(self, number: u8, value: impl IntoLua<'l>) -> Result<()> {
        let number = Self::check_user_value(number)?;
        let value = self.value.lua().put(&mut One(value.into_lua()))?;
        // SAFETY: the userdata has this value, the copy and the store use three spare slots, and
        // the slot that is given back is fresh.
        unsafe {
            value.consume(true, |value| {
                sys::lua_pushvalue(value.lua.state(), value.first);
                sys::set_user_value(value.lua.state(), self.value.index, number);
            });
        }
        Ok(())
    }
}

/// A shared borrow of a userdata's value.
#[derive(Debug)]
pub struct Ref<'l, T: UserData>(Obj<'l, T>);

/// A mutable borrow of a userdata's value.
#[derive(Debug)]
pub struct RefMut<'l, T: UserData>(Obj<'l, T>);

macro_rules! guard {
    ($name:ident, $borrow:ident, $release:ident) => {
        impl<T: UserData> Deref for $name<'_, T> {
            type Target = T;

            #[inline(always)]
            fn deref(&self) -> &T {
                // SAFETY: the header counts this borrow, so the value is live and no one else writes.
                unsafe { &*self.0.block.value() }
            }
        }

        impl<T: UserData> Drop for $name<'_, T> {
            #[inline(always)]
            fn drop(&mut self) {
                self.0.drop_if(self.0.header().$release());
            }
        }

        impl<'l, T: UserData> FromLua<'l> for $name<'l, T> {
            #[inline(always)]
            fn from_lua(value: Value<'l>) -> Result<Self> {
                Obj::from_lua(value)?.$borrow()
            }
        }
    };
}
guard!(Ref, borrow, unshare);
guard!(RefMut, borrow_mut, unlock);

impl<T: UserData> DerefMut for RefMut<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the header says that this is the only borrow of a live value.
        unsafe { &mut *self.0.block.value() }
    }
}
