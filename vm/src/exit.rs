//! The ways in which a native function can end: with values, a yield, a call or a task.

use std::error::Error as StdError;
use std::ffi::c_int;
use std::mem::MaybeUninit;

use perilune_sys::{self as sys, State};

use crate::push::{Stack, Stash};
use crate::{Either, Error, IntoLua, Lua, Native, Push, Result, Value, relay};

/// What a native function may return: any [`IntoLua`] value, a `Result` whose error is raised,
/// [`Yield`], [`Call`], a [`Run`](crate::task::Run), or a [`Flow`] that chooses at run time.
///
/// The error of a `Result` is a string or any standard error that is `Send` and `Sync`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be returned to Lua",
    note = "return a type that implements `IntoLua`, or a `Result` of one",
    note = "mark your own type with `#[userdata]`, or derive `IntoLua` to make it a table"
)]
pub trait Return<'l> {
    #[doc(hidden)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>>;
}

/// Values, and what is done with them. Only this crate can pair the two.
#[derive(Debug)]
pub struct Exit<P> {
    pub(crate) values: P,
    pub(crate) then: Then,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Then {
    Return,
    Yield,
    /// The first value is called with the rest.
    Call,
    /// The values are a task's block and its locals, or whatever else this function takes to end with.
    Task(unsafe fn(State, c_int, &'static str, bool) -> c_int),
}

impl Then {
    /// Ends the C function of `F`, whose top `count` values are those of the [`Exit`]. It may raise or yield.
    #[inline(always)]
    pub unsafe fn run<F: Native>(self, state: State, count: c_int) -> c_int {
        // SAFETY: the caller owns nothing, and returns this result at once.
        unsafe {
            let is_relayed = || relay::NEEDED && F::YIELDS && relay::is_of_use(state);
            match self {
                Then::Return => count,
                Then::Yield => sys::yield_last(state, count),
                Then::Call if is_relayed() => relay::last_call(state, count),
                Then::Call => call_last(state, count - 1),
                Then::Task(start) => start(state, count, F::NAME, is_relayed()),
            }
        }
    }
}

/// Calls the function under `args` arguments, and returns all its results as the C function's own.
pub(crate) unsafe fn call_last(state: State, args: c_int) -> c_int {
    struct Results;
    impl sys::Continuation for Results {
        unsafe fn resume(state: State, _: c_int, below: c_int) -> c_int {
            // SAFETY: the state is live.
            unsafe { sys::lua_gettop(state) - below }
        }
    }
    // SAFETY: the caller owns nothing, so the call may raise or yield.
    unsafe {
        let below = sys::lua_gettop(state) - args - 1;
        sys::call_limited::<Results>(state, args, below);
        sys::lua_gettop(state) - below
    }
}

impl<'l, T: IntoLua<'l>> Return<'l> for T {
    #[inline(always)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        Ok(Exit {
            values: self.into_lua(),
            then: Then::Return,
        })
    }
}

impl<'l, T: Return<'l>, E: Into<Box<dyn StdError + Send + Sync>>> Return<'l> for Result<T, E> {
    #[inline(always)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        self.map_err(Error::wrap)?.into_exit()
    }
}

/// Yields these values from the running coroutine.
///
/// Returned from a function, it works on every Lua, and what the coroutine is resumed with becomes
/// the function's results. As a task's step that is the next step's reply, and before 5.2 it needs
/// [`Native::YIELDS`]. LuaJIT cannot do it while a finalizer runs, and raises.
#[derive(Clone, Copy, Debug)]
pub struct Yield<T>(pub T);

impl<'l, T: IntoLua<'l>> Return<'l> for Yield<T> {
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        Ok(Exit {
            values: self.0.into_lua(),
            then: Then::Yield,
        })
    }
}

/// Calls a handle with these arguments once your code has returned, so that no borrow is alive and
/// the callee may yield. Before Lua 5.2, that needs [`Native::YIELDS`].
///
/// Returned from a function, the results are the function's. As a task's step, they are the reply.
#[derive(Clone, Copy, Debug)]
pub struct Call<F, A>(pub F, pub A);

impl<'l, F: Into<Value<'l>>, A: IntoLua<'l>> Return<'l> for Call<F, A> {
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        Ok(Exit {
            values: (self.0.into(), self.1.into_lua()),
            then: Then::Call,
        })
    }
}

/// One of two ways to end a function, such as with values or with a [`Yield`].
#[derive(Clone, Copy, Debug)]
pub enum Flow<V, R> {
    /// Return these.
    Return(V),
    /// Go on with this.
    Then(R),
}

impl<'l, V: Return<'l>, R: Return<'l>> Return<'l> for Flow<V, R> {
    #[inline(always)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        Ok(match self {
            Flow::Return(first) => {
                let Exit { values, then } = first.into_exit()?;
                Exit {
                    values: Either::A(values),
                    then,
                }
            }
            Flow::Then(second) => {
                let Exit { values, then } = second.into_exit()?;
                Exit {
                    values: Either::B(values),
                    then,
                }
            }
        })
    }
}

/// The receipt of [`Args::finish`](crate::Args::finish).
#[derive(Debug)]
#[must_use = "return this from the function"]
pub struct Finished<'l> {
    /// The results, if they are still to push. Otherwise they are the top `count` values.
    stash: Option<&'l Stash>,
    count: c_int,
    then: Then,
    brand: std::marker::PhantomData<Lua<'l>>,
}

/// Frees the results from whatever they own or borrow: copies them if they are few and small, and
/// else pushes them now. The frame is busy for good, so that they stay on top.
///
/// # Safety
///
/// `stash` is the one of `lua`'s trampoline, valid for `'l`.
#[inline(always)]
pub(crate) unsafe fn settle<'l, P: Push<'l>>(
    lua: Lua<'l>,
    stash: *mut MaybeUninit<Stash>,
    mut exit: Exit<P>,
) -> Result<Finished<'l>> {
    if let Some(receipt) = exit.values.receipt() {
        return Ok(receipt);
    }
    lua.state();
    // SAFETY: a receipt that refers to the stash only exists once the frame is busy, and it is not.
    let stash = Stash::clear(unsafe { &mut *stash });
    let (stash, count) = if P::RAISES && exit.values.stash(stash) {
        (Some(&*stash), 0)
    } else {
        (None, lua.put(&mut exit.values)?.count)
    };
    lua.frame.busy.set(true);
    Ok(Finished {
        stash,
        count,
        then: exit.then,
        brand: std::marker::PhantomData,
    })
}

/// The results that a receipt stands for. [`Finished`] itself must be no [`Push`], since an `IntoLua`
/// could then put it among other values.
pub(crate) struct Settled<'l>(pub Finished<'l>);

// SAFETY: it is only ever all the values of an `Exit`, which user code cannot take apart. The brand
// leaves that to its own trampoline, and the frame has been busy since `count` values were on top.
unsafe impl<'l> Push<'l> for Settled<'l> {
    const SLOTS: c_int = Stash::VALUES as c_int;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        Ok(match self.0.stash {
            // SAFETY: the caller's contract.
            Some(stash) => unsafe { stash.push(stack) },
            None => self.0.count,
        })
    }

    #[inline(always)]
    fn receipt(&self) -> Option<Finished<'l>> {
        Some(Finished { ..self.0 })
    }
}

impl<'l> Return<'l> for Finished<'l> {
    #[inline(always)]
    fn into_exit(self) -> Result<Exit<impl Push<'l>>> {
        Ok(Exit {
            then: self.then,
            values: Settled(self),
        })
    }
}
