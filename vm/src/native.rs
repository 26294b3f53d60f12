//! Rust functions as Lua calls them: the trampoline, and the arguments that it hands over.

use std::ffi::{c_int, c_void};
use std::mem::{ManuallyDrop, MaybeUninit, needs_drop};

use perilune_sys::{self as sys, State};

use crate::exit::{Exit, Settled, Then, settle};
use crate::frame::Frame;
use crate::push::{Stack, Stash};
use crate::raise::{guard, raise};
use crate::read::Cursor;
use crate::{
    Either, Finished, FromArgs, FromLua, Lua, Push, Result, Return, Upvalue, UserData, Varargs,
};

/// A Rust function that Lua can call. [`function`](macro@crate::function) writes this for you:
///
/// ```
/// use perilune::{Args, Native, Result, Return};
///
/// struct Add;
///
/// impl Native for Add {
///     const NAME: &str = "add";
///
///     fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
///         let (a, b): (i64, i64) = args.take()?;
///         Ok(a.wrapping_add(b))
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(note = "put `#[perilune::function]` on the function")]
pub trait Native: 'static {
    /// The name that error messages use.
    const NAME: &'static str;

    /// Whether its task, or the callee of its [`Call`](crate::Call), may also yield in Lua 5.1 and LuaJIT.
    /// There Lua then gets a few lines of Lua around the function, which make those calls when it runs
    /// in a coroutine. From 5.2 on it changes nothing.
    const YIELDS: bool = false;

    /// Whether a module that exports it has the table `async`.
    #[doc(hidden)]
    const WAITS: bool = false;

    #[doc(hidden)]
    const DEFINITION: crate::definition::Text = &["M[\"", Self::NAME, "\"] = function(...) end\n"];

    /// Reads the arguments, and describes the results.
    fn call<'l>(args: Args<'l>) -> Result<impl Return<'l>>;
}

/// The arguments and upvalues of one call, read in order.
#[derive(Debug)]
pub struct Args<'l> {
    cursor: Cursor<'l>,
    upvalues_read: c_int,
    /// The key of the userdata type that the next upvalue is known to hold.
    bound: Option<*const c_void>,
    stash: *mut MaybeUninit<Stash>,
}

impl<'l> Args<'l> {
    /// The Lua of this call.
    #[inline(always)]
    pub fn lua(&self) -> Lua<'l> {
        self.cursor.values.lua
    }

    /// Every argument, read or not.
    #[inline(always)]
    pub fn all(&self) -> Varargs<'l> {
        self.cursor.values
    }

    /// Converts the next argument, or the next several for a tuple. Missing ones are nil.
    #[inline(always)]
    pub fn take<T: FromArgs<'l>>(&mut self) -> Result<T> {
        T::from_args(&mut self.cursor)
    }

    /// The position of the argument that was read last, as [`Error::argument`](crate::Error::argument) counts.
    #[inline(always)]
    pub fn position(&self) -> u16 {
        self.cursor.read as u16
    }

    /// The next upvalue, to read and write.
    #[inline(always)]
    pub fn upvalue(&mut self) -> Upvalue<'l> {
        self.upvalues_read = self.upvalues_read.saturating_add(1);
        Upvalue::new(self.lua(), self.upvalues_read, self.bound.take())
    }

    /// Converts the next upvalue.
    #[inline(always)]
    pub fn take_upvalue<T: FromLua<'l>>(&mut self) -> Result<T> {
        self.upvalue().get()
    }

    /// `Ok(results)`, with a type error reported where the function's result type is written.
    #[doc(hidden)]
    #[inline(always)]
    pub fn returning<R: Return<'l>>(self, results: R) -> Result<R> {
        Ok(results)
    }

    /// Hands over the results now, for when they borrow from something that this function owns,
    /// such as a [`Ref`](crate::Ref). Return what it gives; the call's handles are out of service.
    #[inline(always)]
    pub fn finish(self, results: impl Return<'l>) -> Result<Finished<'l>> {
        // SAFETY: the stash lives in the trampoline's frame, which outlives `'l`.
        unsafe { settle(self.lua(), self.stash, results.into_exit()?) }
    }
}

/// The C function behind `F`.
pub(crate) unsafe extern "C-unwind" fn trampoline<F: Native>(state: State) -> c_int {
    // SAFETY: Lua has just called this function.
    unsafe { run::<F>(state, || First::Any) }
}

/// The C function behind `F` as a member of `T`. Its one upvalue must be the metatable of `T`, which
/// spares the check of `self` a look into the registry.
pub(crate) unsafe extern "C-unwind" fn member_trampoline<F: Native, T: UserData>(
    state: State,
) -> c_int {
    // SAFETY: Lua has just called this function, with that upvalue.
    unsafe { run::<F>(state, || First::Metatable(T::key().metatable())) }
}

/// The C function behind `F` as a closure whose first upvalue must be a userdata of the type `T`.
pub(crate) unsafe extern "C-unwind" fn bound_trampoline<F: Native, T: UserData>(
    state: State,
) -> c_int {
    // SAFETY: Lua has just called this function, with that upvalue.
    unsafe { run::<F>(state, || First::Object(T::key().metatable())) }
}

/// What a trampoline knows of its first upvalue, with the key of the userdata type.
enum First {
    Any,
    Metatable(*const c_void),
    Object(*const c_void),
}

/// The body of a trampoline. `first` is user code.
///
/// User code runs inside `guard`, where whatever could raise is protected. Results that own nothing
/// are pushed after it, when no frame is left that a Lua error must not cross.
#[inline(always)]
unsafe fn run<F: Native>(state: State, first: impl FnOnce() -> First) -> c_int {
    let mut stash = MaybeUninit::uninit();
    let stash = &raw mut stash;
    // SAFETY: Lua has just called this function, so its frame is current and has `LUA_MINSTACK`
    // free slots. `F::call` is generic over the lifetime. After `guard` this frame owns only an
    // error, which `raise` takes, or a description with nothing to drop.
    unsafe {
        let count = sys::lua_gettop(state);
        let frame = Frame::new(state, count, sys::LUA_MINSTACK);
        let lua = Lua::new(&frame);
        let outcome = guard(|| {
            let (upvalues_read, bound) = match first() {
                First::Any => (0, None),
                First::Metatable(key) => {
                    frame.owner.set(key);
                    // The metatable is not the function's to overwrite.
                    (1, None)
                }
                First::Object(key) => (0, Some(key)),
            };
            let cursor = Cursor::arguments(Varargs {
                lua,
                first: 1,
                count,
            });
            let exit = F::call(Args {
                cursor,
                upvalues_read,
                bound,
                stash,
            })?
            .into_exit()?;
            disown(lua, stash, exit)
        });
        crate::root::release(state);
        let pushed = match outcome {
            Ok((values, then)) => push_last(&frame, values).map(|count| (count, then)),
            Err(error) => Err(error),
        };
        match pushed {
            Ok((count, then)) => sys::returning(then.run::<F>(state, count)),
            Err(error) => raise(state, error, F::NAME),
        }
    }
}

type Disowned<'l, P> = ManuallyDrop<Either<P, Settled<'l>>>;

/// Leaves a description that owns nothing: this one, or what is left after pushing it now.
#[inline(always)]
unsafe fn disown<'l, P: Push<'l>>(
    lua: Lua<'l>,
    stash: *mut MaybeUninit<Stash>,
    exit: Exit<P>,
) -> Result<(Disowned<'l, P>, Then)> {
    let then = exit.then;
    let values = if needs_drop::<P>() {
        // SAFETY: the caller passes the trampoline's stash.
        Either::B(Settled(unsafe { settle(lua, stash, exit) }?))
    } else {
        Either::A(exit.values)
    };
    Ok((ManuallyDrop::new(values), then))
}

/// Pushes the results without protection. `[-0, +n, e]`
#[inline(always)]
unsafe fn push_last<'l, P: Push<'l>>(frame: &Frame, mut values: ManuallyDrop<P>) -> Result<c_int> {
    frame.busy.set(true);
    // SAFETY: the caller owns nothing, and the frame is current, with room once it is grown.
    unsafe {
        let mut stack = Stack::new(frame.state, P::SLOTS);
        if P::SLOTS > crate::frame::SPARE && frame.top.get() + P::SLOTS > frame.limit.get() {
            stack.reserve(0);
        }
        values.push(&mut stack)
    }
}
