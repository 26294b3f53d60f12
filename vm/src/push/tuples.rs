//! Several values, none, or exactly one.

use std::ffi::c_int;

use perilune_sys as sys;

use super::{Stack, Stash, describes_itself};
use crate::raise::guard;
use crate::{IntoLua, Push, Result};

// SAFETY: pushes nothing.
unsafe impl<'l> Push<'l> for () {
    const SLOTS: c_int = 0;
    const RAISES: bool = false;

    #[inline(always)]
    unsafe fn push(&mut self, _: &mut Stack<'l>) -> Result<c_int> {
        Ok(0)
    }

    #[inline(always)]
    fn stash(&self, _: &mut Stash) -> bool {
        true
    }
}
describes_itself!(());

macro_rules! tuple {
    ($($name:ident $field:tt),*) => {
        // SAFETY: the parts are pushed in turn, and their slots and counts are added up.
        unsafe impl<'l, $($name: Push<'l>),*> Push<'l> for ($($name,)*) {
            const SLOTS: c_int = 0 $(+ $name::SLOTS)*;
            const RAISES: bool = false $(|| $name::RAISES)*;

            #[inline(always)]
            unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
                let mut count = 0;
                // SAFETY: the caller's contract covers each part.
                $(count += unsafe { self.$field.push(stack) }?;)*
                Ok(count)
            }

            #[inline(always)]
            fn stash(&self, stash: &mut Stash) -> bool {
                true $(&& self.$field.stash(stash))*
            }
        }

        impl<'l, $($name: IntoLua<'l>),*> IntoLua<'l> for ($($name,)*) {
            #[inline(always)]
            fn into_lua(self) -> impl Push<'l> {
                ($(self.$field.into_lua(),)*)
            }
        }
    };
}
crate::for_tuples!(tuple);

/// A description cut or padded to exactly one value.
#[derive(Debug)]
pub struct One<P>(pub(crate) P);

// SAFETY: leaves exactly one value, in a slot that is counted even if the part needs none.
unsafe impl<'l, P: Push<'l>> Push<'l> for One<P> {
    const SLOTS: c_int = if P::SLOTS > 1 { P::SLOTS } else { 1 };
    const RAISES: bool = P::RAISES;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller's contract; only the part's own values are popped.
        unsafe {
            match self.0.push(stack)? {
                0 => sys::lua_pushnil(stack.state),
                1 => {}
                count => sys::pop(stack.state, count - 1),
            }
        }
        Ok(1)
    }
}

/// A user's iterator of descriptions, advanced while Lua errors may pass. The current item lives
/// here and not in a local, so that the owner of the whole description drops it.
#[derive(Debug)]
pub struct Lazy<I: Iterator> {
    iterator: I,
    current: Option<I::Item>,
}

impl<I: Iterator> Lazy<I> {
    #[inline(always)]
    pub(crate) fn new(iterator: I) -> Self {
        Lazy {
            iterator,
            current: None,
        }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self) -> Result<Option<&mut I::Item>> {
        guard(|| {
            self.current = self.iterator.next();
            Ok(())
        })?;
        Ok(self.current.as_mut())
    }
}

/// The items of an iterator as so many values, like `table.unpack`.
#[derive(Clone, Copy, Debug)]
pub struct Spread<I>(pub I);

// SAFETY: makes room before each item, and so leaves the margin free after the last.
unsafe impl<'l, I: Iterator<Item: Push<'l>>> Push<'l> for Lazy<I> {
    const SLOTS: c_int = <I::Item>::SLOTS;

    #[inline]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let mut count = 0;
        while let Some(item) = self.advance()? {
            // SAFETY: the caller may raise, and `self` owns the item.
            unsafe {
                stack.reserve(Self::SLOTS);
                count += item.push(stack)?;
            }
        }
        Ok(count)
    }
}

impl<'l, I: IntoIterator<Item: IntoLua<'l>>> IntoLua<'l> for Spread<I> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        Lazy::new(self.0.into_iter().map(IntoLua::into_lua))
    }
}

// SAFETY: forwards to the description, which its owner drops.
unsafe impl<'l, P: Push<'l>> Push<'l> for &mut One<P> {
    const SLOTS: c_int = <One<P>>::SLOTS;
    const RAISES: bool = P::RAISES;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller's contract.
        unsafe { One::push(self, stack) }
    }
}
