//! From Rust to Lua. User code returns a description of its values, and the layer pushes it.

mod choices;
mod dynamic;
mod names;
mod scalars;
mod stash;
mod tables;
mod tuples;

use std::ffi::c_int;
use std::marker::PhantomData;

use perilune_sys::{self as sys, State};

pub use choices::{Either, OneOf3, OneOf4, OneOf5, OneOf6, OneOf7, OneOf8};
pub use dynamic::Dyn;
pub use names::Name;
pub(crate) use names::Names;
pub use scalars::{Bytes, Nil};
pub(crate) use stash::Plain;
pub use stash::Stash;
pub use tables::{Map, NewTable, Seq};
pub(crate) use tuples::One;
pub use tuples::Spread;

use crate::frame::SPARE;
use crate::{Finished, Lua, Result};

/// A Rust value that can become any number of Lua values.
///
/// | Rust | Lua |
/// |---|---|
/// | `()`, a tuple, [`Spread`], [`Varargs`](crate::Varargs) | no value, several values |
/// | [`Nil`], `None` | `nil` |
/// | `bool`, integers, floats | the same; an integer that Lua's cannot hold is the nearest float |
/// | `&str`, `String`, `&[u8]`, [`Bytes`], `char`, paths | a string |
/// | `c"literal"` | a string, which from Lua 5.3 on is found by its address and so is faster |
/// | `Vec`, arrays, [`Seq`]; `HashMap`, `BTreeMap`, [`Map`]; [`NewTable`] | a table |
/// | a [`userdata`](macro@crate::userdata) type | a userdata |
/// | a handle | the value that it names |
///
/// Where one value is needed, as for a table's field, the first is taken, or nil. Derive this trait
/// for a struct, or describe your type by another:
///
/// ```
/// use perilune::{IntoLua, Push};
///
/// struct Celsius(f64);
///
/// impl<'l> IntoLua<'l> for Celsius {
///     fn into_lua(self) -> impl Push<'l> {
///         self.0.into_lua()
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot become a Lua value",
    note = "mark your own type with `#[userdata]`, or derive `IntoLua` to make it a table"
)]
pub trait IntoLua<'l> {
    /// The type that `perilune build` writes in definitions, such as `integer` or `(string|number)`.
    const LUA_TYPE: &'static str = "any";

    /// Describes the values. Nothing is made in Lua yet.
    fn into_lua(self) -> impl Push<'l>;
}

/// A description of Lua values, as [`IntoLua::into_lua`] gives it. Only this crate implements it.
///
/// # Safety
///
/// `push` must leave exactly the count that it returns, and use at most `SLOTS` slots beyond what it
/// reserves. Wherever it can raise, it must own nothing to drop: what it needs stays in `self`. It
/// must not panic, so user code runs under `guard`. Unless `RAISES` is set, it must not raise, fail,
/// run user code or let the collector run. If user code can get a value of the type, all this must hold
/// wherever it stands among other values.
pub unsafe trait Push<'l> {
    #[doc(hidden)]
    const SLOTS: c_int = 1;

    #[doc(hidden)]
    const RAISES: bool = true;

    /// Pushes the values, once.
    ///
    /// # Safety
    ///
    /// The stack has `SLOTS` free slots. If `RAISES`, the frame of `'l` is busy, and a Lua error may
    /// cross the callers.
    #[doc(hidden)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int>;

    /// Copies the values into `stash`, if they are plain and fit. Runs no user code.
    #[doc(hidden)]
    #[inline(always)]
    fn stash(&self, _stash: &mut Stash) -> bool {
        false
    }

    /// The receipt that this stands for, if its values were handed over already.
    #[doc(hidden)]
    #[inline(always)]
    fn receipt(&self) -> Option<Finished<'l>> {
        None
    }
}

/// Where a description is pushed: in the frame of `'l`, or in a protected call just above it.
#[derive(Debug)]
pub struct Stack<'l> {
    pub(crate) state: State,
    nested: bool,
    /// The slots of the whole description, which must stay free after any run of values.
    margin: c_int,
    depth: u32,
    pub(crate) names: Option<Names>,
    brand: PhantomData<Lua<'l>>,
}

impl Stack<'_> {
    /// For a description of `slots` slots, in the handles' own frame.
    #[inline(always)]
    pub(crate) fn new(state: State, slots: c_int) -> Self {
        Stack {
            state,
            nested: false,
            margin: slots + SPARE,
            depth: 0,
            names: None,
            brand: PhantomData,
        }
    }

    /// For a description of `slots` slots, in a fresh protected frame. Makes the room. `[-0, +0, e]`
    #[inline(always)]
    pub(crate) unsafe fn nested(state: State, slots: c_int) -> Self {
        let mut stack = Stack {
            nested: true,
            ..Self::new(state, slots)
        };
        if stack.margin > sys::LUA_MINSTACK {
            // SAFETY: the caller's frame is protected.
            unsafe { stack.reserve(0) };
        }
        stack
    }

    /// Makes room for `count` values that `SLOTS` does not cover. `[-0, +0, e]`
    #[inline(always)]
    pub(crate) unsafe fn reserve(&mut self, count: c_int) {
        let room = count.saturating_add(self.margin);
        // SAFETY: the caller may raise.
        unsafe { sys::check_stack_for_now(self.state, room, c"too many values") };
    }

    /// Pushes a copy of a handle's slot. `[-0, +1, -]`
    #[inline(always)]
    pub(crate) unsafe fn push_slot(&mut self, index: c_int) {
        // SAFETY: the brand says that the slot belongs to this frame, or if nested to its caller.
        unsafe {
            if self.nested {
                sys::push_caller_slot(self.state, index);
            } else {
                sys::lua_pushvalue(self.state, index);
            }
        }
    }
}

/// Implements [`IntoLua`] for types that are their own description.
macro_rules! describes_itself {
    ($($type:ty),* $(,)?) => {$(
        impl<'l> $crate::IntoLua<'l> for $type {
            #[inline(always)]
            fn into_lua(self) -> impl $crate::Push<'l> {
                self
            }
        }
    )*};
}
pub(crate) use describes_itself;
