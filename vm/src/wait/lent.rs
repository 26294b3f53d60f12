//! Borrows of a userdata that last as long as a future: `&self` in an `async fn`.

use std::ops::{Deref, DerefMut};

use crate::userdata::Block;
use crate::{Obj, Result, UserData};

macro_rules! lent {
    ($(#[$doc:meta])* $name:ident, $borrow:ident, $release:ident) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<T: UserData>(Block<T>);

        impl<T: UserData> $name<T> {
            /// # Safety
            ///
            /// It is used and dropped only in this call, or by a future that this call gives to
            /// [`begin`](super::begin) with `object` among the anchors.
            pub unsafe fn new(object: Obj<'_, T>) -> Result<Self> {
                object.check_owned("held across a wait")?;
                std::mem::forget(object.$borrow()?);
                Ok($name(object.block))
            }
        }

        impl<T: UserData> Deref for $name<T> {
            type Target = T;

            fn deref(&self) -> &T {
                // SAFETY: the anchor keeps the block, and its header counts this borrow.
                unsafe { &*self.0.value() }
            }
        }

        impl<T: UserData> Drop for $name<T> {
            fn drop(&mut self) {
                // SAFETY: the anchor keeps the block, also while the future's userdata is finalized.
                // The value is dropped only if the header says that this is due.
                unsafe {
                    if self.0.header.as_ref().$release() {
                        Block::<T>::drop_value(self.0.header);
                    }
                }
            }
        }
    };
}
lent! {
    /// A [`Ref`](crate::Ref) that outlasts its call.
    Lent, borrow, unshare
}
lent! {
    /// A [`RefMut`](crate::RefMut) that outlasts its call.
    LentMut, borrow_mut, unlock
}

impl<T: UserData> DerefMut for LentMut<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the anchor keeps the block, and its header says that this is the only borrow.
        unsafe { &mut *self.0.value() }
    }
}
