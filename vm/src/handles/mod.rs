//! Handles: `Copy` names for the values in a call's stack slots.

mod function;
mod string;
mod table;
mod thread;
mod typed;
mod value;
mod varargs;

pub use function::{Callable, Function};
pub use string::Str;
pub use table::{Pairs, Table};
pub use thread::{Resumed, Thread, ThreadStatus};
pub use typed::TypedValue;
pub use value::{Kind, Value};
pub use varargs::Varargs;

use crate::Lua;

/// A handle, an `Option` of one, or a tuple of these: what a [scope](Lua::scope) or a
/// [task](crate::task::Task::Locals) can be given. Only this crate implements it.
///
/// # Safety
///
/// The type holds nothing but handles of `'l`, by value.
pub unsafe trait Handle<'l>: Copy {
    /// The same handles, in another frame of the same call.
    type At<'s>;

    /// # Safety
    ///
    /// `lua` must be a scope of the handles' own frame.
    #[doc(hidden)]
    unsafe fn rebind<'s>(self, lua: Lua<'s>) -> Self::At<'s>;
}

// SAFETY: holds nothing.
unsafe impl<'l> Handle<'l> for () {
    type At<'s> = ();

    unsafe fn rebind<'s>(self, _: Lua<'s>) {}
}

// SAFETY: holds a handle, or nothing.
unsafe impl<'l, H: Handle<'l>> Handle<'l> for Option<H> {
    type At<'s> = Option<H::At<'s>>;

    unsafe fn rebind<'s>(self, lua: Lua<'s>) -> Self::At<'s> {
        // SAFETY: the caller's contract.
        self.map(|handle| unsafe { handle.rebind(lua) })
    }
}

macro_rules! tuple {
    ($($name:ident $field:tt),*) => {
        // SAFETY: holds only handles.
        unsafe impl<'l, $($name: Handle<'l>),*> Handle<'l> for ($($name,)*) {
            type At<'s> = ($($name::At<'s>,)*);

            unsafe fn rebind<'s>(self, lua: Lua<'s>) -> Self::At<'s> {
                // SAFETY: the caller's contract.
                unsafe { ($(self.$field.rebind(lua),)*) }
            }
        }
    };
}
crate::for_tuples!(tuple);

/// Gives a handle that wraps a `value` field, and maybe more that it copies, what all handles have.
macro_rules! wraps_value {
    ($name:ident $(<$parameter:ident: $bound:path>)? $(, $extra:ident)*) => {
        impl<'l $(, $parameter: $bound)?> $name<'l $(, $parameter)?> {
            /// This handle, without its type.
            #[inline(always)]
            pub fn value(self) -> $crate::Value<'l> {
                self.value
            }
        }

        impl<'l $(, $parameter: $bound)?> From<$name<'l $(, $parameter)?>> for $crate::Value<'l> {
            #[inline(always)]
            fn from(handle: $name<'l $(, $parameter)?>) -> Self {
                handle.value
            }
        }

        impl<'l $(, $parameter: $bound)?> $crate::IntoLua<'l> for $name<'l $(, $parameter)?> {
            #[inline(always)]
            fn into_lua(self) -> impl $crate::Push<'l> {
                self.value
            }
        }

        // SAFETY: holds a handle, and facts about the value that its slot keeps alive.
        unsafe impl<'l $(, $parameter: $bound)?> $crate::Handle<'l> for $name<'l $(, $parameter)?> {
            type At<'s> = $name<'s $(, $parameter)?>;

            #[inline(always)]
            unsafe fn rebind<'s>(self, lua: $crate::Lua<'s>) -> Self::At<'s> {
                // SAFETY: the caller's contract.
                $name { value: unsafe { self.value.rebind(lua) } $(, $extra: self.$extra)* }
            }
        }
    };
}
pub(crate) use wraps_value;

/// Implements `FromLua` for a handle that only needs its value to be of one kind.
macro_rules! of_kind {
    ($name:ident, $expected:literal) => {
        impl<'l> $crate::FromLua<'l> for $name<'l> {
            #[inline(always)]
            fn from_lua(value: $crate::Value<'l>) -> $crate::Result<Self> {
                let value = value.with_known_kind();
                if value.kind() == $crate::Kind::$name {
                    Ok($name { value })
                } else {
                    Err($crate::Error::expected($expected, value))
                }
            }
        }
    };
}
use of_kind;
