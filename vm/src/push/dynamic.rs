//! Descriptions with their type erased, for data whose shape is only known at run time.

use std::ffi::c_int;

use super::{Stack, describes_itself};
use crate::frame::MAX_DEPTH;
use crate::{Error, IntoLua, Push, Result};

/// Any values, boxed: for lists of mixed types, and for types that contain themselves. Nesting them
/// more than 200 deep is an error.
///
/// ```
/// use perilune::{Dyn, IntoLua, Push, Seq};
///
/// struct Tree(Vec<Tree>);
///
/// impl<'l> IntoLua<'l> for Tree {
///     fn into_lua(self) -> impl Push<'l> {
///         Dyn::new(Seq(self.0))
///     }
/// }
/// ```
pub struct Dyn<'l>(Box<dyn Erased<'l> + 'l>);

impl<'l> Dyn<'l> {
    /// Boxes the description of `values`.
    pub fn new(values: impl IntoLua<'l> + 'l) -> Self {
        Dyn(Box::new(values.into_lua()))
    }
}

trait Erased<'l> {
    /// [`Push::push`], after making the room that the hidden type needs.
    unsafe fn push_erased(&mut self, stack: &mut Stack<'l>) -> Result<c_int>;
}

impl<'l, P: Push<'l>> Erased<'l> for P {
    unsafe fn push_erased(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        if stack.depth >= MAX_DEPTH {
            return Err(Error::too_deep());
        }
        stack.depth += 1;
        stack.margin += P::SLOTS;
        // SAFETY: the caller may raise, and the margin now covers this description too.
        let count = unsafe {
            stack.reserve(0);
            self.push(stack)
        };
        stack.margin -= P::SLOTS;
        stack.depth -= 1;
        count
    }
}

// SAFETY: the boxed description reserves its own slots, with the outer margin beyond them.
unsafe impl<'l> Push<'l> for Dyn<'l> {
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller's contract.
        unsafe { self.0.push_erased(stack) }
    }
}
describes_itself!(Dyn<'l>);

impl std::fmt::Debug for Dyn<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Dyn(..)")
    }
}
