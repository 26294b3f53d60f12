//! Loops that the layer runs for you, for calling Lua many times and for building large tables.
//!
//! A [`Task`] is asked for one [`Step`] at a time. None of your frames or borrows is alive while the
//! step is carried out. So a callback may call back into your userdata, may yield, and costs what it
//! does in C: the whole task runs under one protected call. To yield in Lua 5.1 and LuaJIT, mark the
//! function that starts the task `#[function(yields)]`.
//!
//! ```
//! use perilune::task::{Done, Run, Step, Task, Turn};
//! use perilune::{Call, Callable, Either, Result, Return};
//!
//! /// Adds up what `f` returns, until that is nil.
//! struct Sum(f64);
//!
//! impl Task for Sum {
//!     type Locals<'l> = Callable<'l>;
//!
//!     fn step<'l>(&'l mut self, turn: Turn<'l>, f: Callable<'l>) -> Result<impl Step<'l>> {
//!         match turn.reply().to::<Option<f64>>()? {
//!             None if !turn.is_first() => return Ok(Either::A(Done(self.0))),
//!             term => self.0 += term.unwrap_or(0.0),
//!         }
//!         Ok(Either::B(Call(f, ())))
//!     }
//! }
//!
//! #[perilune::function]
//! fn sum<'l>(f: Callable<'l>) -> impl Return<'l> {
//!     Run(Sum(0.0), f)
//! }
//! ```

mod block;
mod builder;
mod detour;
mod driver;
mod stage;
mod start;
mod steps;
mod turn;

pub use perilune_macros::Step;
#[doc(hidden)]
pub use stage::{Stage, Staged};
pub use start::Run;
pub use steps::{Add, Again, Close, Done, Emit, Handler, Notify, Open, OpenWith, Step};
pub use turn::Turn;

use crate::{Callable, Either, FromArgs, Handle, IntoLua, Result, Return};

/// A loop, cut into steps. Start it by returning a [`Run`] from a function.
///
/// The task is dropped when it ends, or when its suspended coroutine is collected.
pub trait Task: Sized + 'static {
    /// The Lua values that every step gets: a handle, or a tuple of them.
    type Locals<'l>: Handle<'l> + FromArgs<'l>;

    /// Whether a [`Name`](crate::Name) in a step comes from the state's cache of strings.
    const CACHES_NAMES: bool = false;

    /// Says what to do next. Handles made here are released once that is done.
    ///
    /// A step that owns something costs one more protected call. To avoid that, keep the data in the
    /// task and return references to it.
    fn step<'l>(&'l mut self, turn: Turn<'l>, locals: Self::Locals<'l>) -> Result<impl Step<'l>>;

    /// Called when an error ends the task, whether a step or a callback caused it. The error then
    /// goes on to the caller, unchanged. A task that is abandoned in a suspended coroutine, or for
    /// whose start there is no memory, is only dropped. So is one whose callee raises in Lua 5.1 at a
    /// place where it could have [yielded](crate::Native::YIELDS), since no yield crosses a `pcall` there.
    fn abort<'l>(&mut self, locals: Self::Locals<'l>) {
        let _ = locals;
    }
}

/// Calls `function` with each item, a value or a tuple, as a task. Return this from your function.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn each<'l>(n: i64, f: Callable<'l>) -> impl Return<'l> {
///     for_each(f, (1..=n).map(|i| (i, "tick")))
/// }
/// ```
#[inline]
pub fn for_each<'l, I>(function: Callable<'l>, items: I) -> impl Return<'l>
where
    I: IntoIterator<Item: for<'s> IntoLua<'s>, IntoIter: 'static>,
{
    Run(ForEach(items.into_iter()), function)
}

struct ForEach<I>(I);

impl<I: Iterator<Item: for<'s> IntoLua<'s>> + 'static> Task for ForEach<I> {
    type Locals<'l> = Callable<'l>;

    #[inline(always)]
    fn step<'l>(&'l mut self, _: Turn<'l>, function: Callable<'l>) -> Result<impl Step<'l>> {
        Ok(self
            .0
            .next()
            .map_or(Either::B(Done(())), |item| Either::A(Emit(function, item))))
    }
}
