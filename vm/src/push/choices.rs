//! Values whose type is chosen at run time, among a few. `#[derive(IntoLua)]`, `#[derive(Step)]` and
//! `#[derive(Return)]` give the alternatives names.

use std::ffi::c_int;

use super::{Stack, Stash};
use crate::task::{Stage, Staged, Step};
use crate::{Finished, IntoLua, Nil, Push, Result};

macro_rules! choice {
    ($(#[$doc:meta])* $choice:ident: $($name:ident),*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $choice<$($name),*> {
            $(
                #[doc = concat!("A value of the type `", stringify!($name), "`.")]
                $name($name),
            )*
        }

        // SAFETY: pushes one alternative, and claims the needs of the neediest.
        unsafe impl<'l, $($name: Push<'l>),*> Push<'l> for $choice<$($name),*> {
            const SLOTS: c_int = {
                let mut most = 0;
                $(if $name::SLOTS > most {
                    most = $name::SLOTS;
                })*
                most
            };
            const RAISES: bool = false $(|| $name::RAISES)*;

            #[inline(always)]
            unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
                // SAFETY: the caller's contract covers each alternative.
                unsafe {
                    match self {
                        $(Self::$name(value) => value.push(stack),)*
                    }
                }
            }

            #[inline(always)]
            fn stash(&self, stash: &mut Stash) -> bool {
                match self {
                    $(Self::$name(value) => value.stash(stash),)*
                }
            }

            #[inline(always)]
            fn receipt(&self) -> Option<Finished<'l>> {
                match self {
                    $(Self::$name(value) => value.receipt(),)*
                }
            }
        }

        impl<'l, $($name: IntoLua<'l>),*> IntoLua<'l> for $choice<$($name),*> {
            #[inline(always)]
            fn into_lua(self) -> impl Push<'l> {
                match self {
                    $(Self::$name(value) => $choice::$name(value.into_lua()),)*
                }
            }
        }

        // SAFETY: only passes on one alternative.
        unsafe impl<'l, $($name: Step<'l>),*> Step<'l> for $choice<$($name),*> {
            #[inline(always)]
            unsafe fn stage(self, stage: Stage<'l>) -> Result<Staged> {
                // SAFETY: the caller's contract. The step is moved, so this frame owns nothing.
                unsafe {
                    match self {
                        $(Self::$name(step) => step.stage(stage),)*
                    }
                }
            }
        }
    };
}

choice! {
    /// Values, or a task's step, of one of two types. As an argument, the first type that converts.
    Either: A, B
}
choice! {
    /// Values, or a task's step, of one of three types.
    OneOf3: A, B, C
}
choice! {
    /// Values, or a task's step, of one of four types.
    OneOf4: A, B, C, D
}
choice! {
    /// Values, or a task's step, of one of five types.
    OneOf5: A, B, C, D, E
}
choice! {
    /// Values, or a task's step, of one of six types.
    OneOf6: A, B, C, D, E, F
}
choice! {
    /// Values, or a task's step, of one of seven types.
    OneOf7: A, B, C, D, E, F, G
}
choice! {
    /// Values, or a task's step, of one of eight types.
    OneOf8: A, B, C, D, E, F, G, H
}

impl<'l, T: IntoLua<'l>> IntoLua<'l> for Option<T> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        match self {
            Some(value) => Either::A(value.into_lua()),
            None => Either::B(Nil),
        }
    }
}
