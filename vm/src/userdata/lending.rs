//! Userdata that stand for a borrowed Rust value, for the length of one scope.

use std::ffi::c_int;
use std::ptr::NonNull;

use perilune_sys as sys;

use super::{Block, Header, metatable};
use crate::push::Stack;
use crate::{Error, Handle, Lua, Obj, Push, Result, TypeKey, UserData};

impl<'l> Lua<'l> {
    /// Lends `value` to Lua while `body` runs, in a [scope](Lua::scope) with `handles`.
    ///
    /// Scripts see a userdata with all of `T`'s members. Once `body` has returned, using one that
    /// they kept is an error. Nothing in Lua drops or takes the value: closing only ends the loan early.
    /// An `async` method that borrows it is an error, since its future could outlast the loan.
    ///
    /// ```
    /// # use perilune::*;
    /// #[userdata]
    /// struct World {
    ///     score: i64,
    /// }
    ///
    /// #[methods]
    /// impl World {
    ///     fn award(&mut self, points: i64) {
    ///         self.score += points;
    ///     }
    /// }
    ///
    /// fn frame<'l>(lua: Lua<'l>, world: &mut World, update: Callable<'l>) -> Result<()> {
    ///     lua.lend_mut(world, update, |_, world, update| update.call(world))
    /// }
    /// ```
    ///
    /// # Aborts
    ///
    /// If the value is still borrowed at the end, the process ends, since nothing else would be sound.
    /// That takes a [`Ref`](crate::Ref) that was leaked, or a method asleep in another fiber of a host.
    pub fn lend_mut<T: UserData, H: Handle<'l>, R>(
        self,
        value: &mut T,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, Obj<'s, T>, H::At<'s>) -> Result<R>,
    ) -> Result<R> {
        // SAFETY: the value is borrowed mutably until this returns.
        unsafe { self.lend_raw(value.into(), true, handles, body) }
    }

    /// [`Lua::lend_mut`] for a value that scripts may only read: what takes `&mut T` is an error.
    pub fn lend<T: UserData, H: Handle<'l>, R>(
        self,
        value: &T,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, Obj<'s, T>, H::At<'s>) -> Result<R>,
    ) -> Result<R> {
        // SAFETY: the value is borrowed until this returns.
        unsafe { self.lend_raw(value.into(), false, handles, body) }
    }

    /// # Safety
    ///
    /// Until this returns, `value` may be read, and if `is_mutable` be written, as through a reference.
    unsafe fn lend_raw<T: UserData, H: Handle<'l>, R>(
        self,
        value: NonNull<T>,
        is_mutable: bool,
        handles: H,
        body: impl for<'s> FnOnce(Lua<'s>, Obj<'s, T>, H::At<'s>) -> Result<R>,
    ) -> Result<R> {
        /// Ends the loan, also in a panic.
        struct Recall<'s>(&'s Header, bool);
        impl Drop for Recall<'_> {
            fn drop(&mut self) {
                if !self.0.recall(self.1) {
                    use std::io::Write;
                    let _ = writeln!(
                        std::io::stderr(),
                        "a value that was lent to Lua is still borrowed"
                    );
                    std::process::abort();
                }
            }
        }
        self.scope(handles, |lua, handles| {
            let mut loan = NewLoan {
                key: T::key(),
                value,
                is_mutable,
                block: None,
            };
            let slot = lua.put(&mut loan)?.get(0);
            let (Some(slot), Some(block)) = (slot, loan.block) else {
                return Err(Error::new("a loan was not made"));
            };
            // The block is closed until here, in case making it failed. Every borrow is counted in its
            // header, and none is left when `Recall` has closed it again, before the caller's own ends.
            let object = Obj { value: slot, block };
            object.header().lend(is_mutable);
            let _recall = Recall(object.header(), is_mutable);
            body(lua, object, handles)
        })
    }
}

/// The userdata of a loan that has not begun.
struct NewLoan<T: UserData> {
    key: &'static TypeKey<T>,
    value: NonNull<T>,
    is_mutable: bool,
    block: Option<Block<T>>,
}

// SAFETY: leaves one userdata, and owns nothing.
unsafe impl<'l, T: UserData> Push<'l> for NewLoan<T> {
    const SLOTS: c_int = 3;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let state = stack.state;
        // SAFETY: the caller gives the slots and may raise. The block has the size of a loan, and is
        // whole before its metatable lets anything take it for a `T`.
        unsafe {
            let memory = sys::new_userdata(state, Block::<T>::LOAN_SIZE, T::USER_VALUES.into());
            self.block = Some(Block::write_loan(
                memory,
                self.key,
                self.value,
                self.is_mutable,
            ));
            if sys::registry_get(state, self.key.metatable()) != sys::LUA_TTABLE {
                metatable::replace_with_new::<T>(stack, self.key);
            }
            sys::lua_setmetatable(state, -2);
        }
        Ok(1)
    }
}
