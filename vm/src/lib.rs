//! Native Lua modules in safe Rust, at the cost of hand-written C.
//!
//! ```
//! #[perilune::module]
//! mod tally {
//!     /// A running total.
//!     #[userdata]
//!     pub struct Tally {
//!         total: i64,
//!     }
//!
//!     #[methods]
//!     impl Tally {
//!         fn add(&mut self, by: Option<i64>) -> i64 {
//!             self.total += by.unwrap_or(1);
//!             self.total
//!         }
//!     }
//!
//!     #[function]
//!     fn new(start: i64) -> Tally {
//!         Tally { total: start }
//!     }
//! }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Export functions and types | [`macro@module`], [`macro@function`], [`macro@userdata`], [`macro@methods`] |
//! | Take arguments | [`FromLua`], [`Varargs`], [`Rest`], and the handles: [`Value`], [`Table`], [`Str`], [`Callable`], [`Obj`] |
//! | Give results | [`IntoLua`], [`NewTable`], [`Seq`], [`Map`], [`Bytes`], [`Either`], [`OrNil`] |
//! | Choose among types | [`TypedValue`] to `match` on; an enum that derives [`IntoLua`](derive@IntoLua), [`Return`](derive@Return) or [`Step`](derive@task::Step) |
//! | Convert any serde type | `Serde`, with the `serde` feature |
//! | Keep nulls and empty lists, or read and write any serde format | [`data`] |
//! | Make functions at run time | [`Closure`], [`borrowing!`], [`bind`], [`Iter`], [`Deferred`] |
//! | Call Lua | [`Callable::call`], or [`for_each`] and [`task`] for many calls and for yields |
//! | Wait for I/O or a thread | `async fn`, `#[function(blocking)]`: see [`wait`] |
//! | Keep a Lua value | a user value of [`Obj`], an [`Upvalue`], a [`Root`] or [`TypedRoot`], or [`Lua::set_named`] |
//! | Embed Lua | the `perilune-host` crate |
//!
//! A Lua error never crosses your code: whatever can raise one returns a [`Result`] instead. A panic
//! becomes a Lua error. Safe code cannot cause undefined behaviour through this crate, as long as
//! scripts leave the `debug` library, hand-made bytecode and LuaJIT's `ffi` alone, and in Lua 5.5 no
//! coroutine closes itself from inside [`Callable::call`], a metamethod or a finalizer. A C host must
//! keep each state on one thread. `docs/architecture.md` lists the rarer exceptions.

// Lets the macros' expansions work inside this crate too.
extern crate self as perilune;

mod closure;
mod collector;
mod context;
pub mod data;
mod deferred;
#[doc(hidden)]
pub mod definition;
mod error;
mod exit;
#[doc(hidden)]
pub mod expansion;
mod frame;
mod handles;
mod module;
mod native;
mod push;
mod raisable;
mod raise;
pub mod raw;
mod read;
mod relay;
mod root;
mod scope;
#[cfg(feature = "serde")]
mod serde;
mod slots;
pub mod task;
mod trace;
mod userdata;
pub mod wait;

pub use closure::{Closure, IntoClosure, Iter, Upvalue, bind, native};
pub use collector::CollectorMode;
pub use deferred::Deferred;
pub use error::{Error, ErrorKind, OrNil, Result};
pub use exit::{Call, Finished, Flow, Return, Yield};
pub use frame::Lua;
pub use handles::{
    Callable, Function, Handle, Kind, Pairs, Resumed, Str, Table, Thread, ThreadStatus, TypedValue,
    Value, Varargs,
};
pub use module::Module;
pub use native::{Args, Native};
pub use perilune_macros::{
    FromLua, IntoLua, Return, borrowing, function, methods, module, userdata,
};
pub use perilune_sys::{VERSION, Version};
pub use push::{
    Bytes, Dyn, Either, IntoLua, Map, Name, NewTable, Nil, OneOf3, OneOf4, OneOf5, OneOf6, OneOf7,
    OneOf8, Push, Seq, Spread,
};
pub use raisable::Raisable;
pub use read::{FromArgs, FromLua, Rest, Slot};
pub use root::{Root, TypedRoot};
#[cfg(feature = "serde")]
pub use serde::Serde;
pub use task::for_each;
pub use trace::CallSite;
pub use userdata::{Member, Methods, Obj, Ref, RefMut, TypeKey, UserData, WithValues, class};

/// Calls `$each!` once for every size of tuple that converts to and from Lua values.
macro_rules! for_tuples {
    ($each:ident) => {
        $each!(A 0);
        $each!(A 0, B 1);
        $each!(A 0, B 1, C 2);
        $each!(A 0, B 1, C 2, D 3);
        $each!(A 0, B 1, C 2, D 3, E 4);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10);
        $each!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11);
    };
}
use for_tuples;
