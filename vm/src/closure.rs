//! Functions made at run time: over Lua upvalues, over Rust closures, and over iterators.

use std::cell::RefCell;
use std::ffi::{c_int, c_void};

use perilune_sys::{self as sys, CFunction};

use crate::native::{bound_trampoline, trampoline};
use crate::push::{One, Stack};
use crate::relay::{self, Relayed};
use crate::userdata::Fresh;
use crate::{Args, Error, Finished, FromLua, IntoLua, Lua, Native, Nil, Obj, Push, Result};
use crate::{Return, UserData};

/// The most upvalues that a C closure can have.
const MOST_UPVALUES: c_int = 255;

/// The [`function`](macro@crate::function) `F` as a Lua value.
pub fn native<'l, F: Native>() -> impl IntoLua<'l> {
    bind::<F>(())
}

/// The [`function`](macro@crate::function) `F` as a Lua closure over `upvalues`: one value, or a
/// tuple. The collector sees them. `F` receives them, in order, in its `#[upvalue]` parameters.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn lookup<'l>(#[upvalue] table: Table<'l>, key: Value<'l>) -> Result<Value<'l>> {
///     table.get(key)
/// }
///
/// #[function]
/// fn getter<'l>(table: Table<'l>) -> impl IntoLua<'l> {
///     bind::<lookup>(table)
/// }
/// ```
pub fn bind<'l, F: Native>(upvalues: impl IntoLua<'l>) -> impl IntoLua<'l> {
    Relayed::<F, _>::new(Bound(trampoline::<F>, upvalues.into_lua()))
}

impl<'l, T: UserData> Obj<'l, T> {
    /// Like [`bind`], with this userdata as the one upvalue. `F` cannot replace it, so calls need
    /// not check its type.
    pub fn bind<F: Native>(self) -> impl IntoLua<'l> {
        Relayed::<F, _>::new(Bound(bound_trampoline::<F, T>, self.into_lua()))
    }
}

/// A C function, and upvalues with which it is sound.
pub(crate) struct Bound<U>(pub CFunction, pub U);

// SAFETY: pushes the upvalues, which the closure replaces.
unsafe impl<'l, U: Push<'l>> Push<'l> for Bound<U> {
    const SLOTS: c_int = 1 + U::SLOTS;

    #[inline]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives the slots and may raise.
        unsafe {
            let count = self.1.push(stack)?;
            if count > MOST_UPVALUES {
                return Err(Error::new(
                    "a closure has at most 255 upvalues; put them in a table",
                ));
            }
            sys::push_closure(stack.state, self.0, count);
        }
        Ok(1)
    }
}

impl<'l, U: Push<'l>> IntoLua<'l> for Bound<U> {
    #[inline]
    fn into_lua(self) -> impl Push<'l> {
        self
    }
}

/// An upvalue of the running closure, as an `#[upvalue]` parameter that can also be written.
#[derive(Clone, Copy, Debug)]
pub struct Upvalue<'l> {
    lua: Lua<'l>,
    index: c_int,
    /// The key of the userdata type that it is known to hold, for good.
    pub(crate) bound: Option<*const c_void>,
}

impl<'l> Upvalue<'l> {
    #[inline(always)]
    pub(crate) fn new(lua: Lua<'l>, number: c_int, bound: Option<*const c_void>) -> Self {
        // One past the most is still an acceptable index, and never holds a value.
        Upvalue {
            lua,
            index: sys::upvalue_index(number.min(MOST_UPVALUES + 1)),
            bound,
        }
    }

    /// Converts the current value. An upvalue that the closure does not have is nil.
    #[inline(always)]
    pub fn get<T: FromLua<'l>>(self) -> Result<T> {
        T::from_upvalue(self)
    }

    #[inline(always)]
    pub(crate) fn convert<T: FromLua<'l>>(self) -> Result<T> {
        let state = self.lua.reserve(1)?;
        // SAFETY: the frame is that of the closure, and has the slot. The copy is fresh.
        unsafe {
            sys::lua_pushvalue(state, self.index);
            self.lua.adopt_all(1).take_one()
        }
    }

    /// Replaces the value, for this closure's later calls.
    pub fn set(self, value: impl IntoLua<'l>) -> Result<()> {
        if self.bound.is_some() {
            return Err(Error::new("the upvalue of `Obj::bind` cannot be replaced"));
        }
        let value = self.lua.put(&mut One(value.into_lua()))?;
        // SAFETY: the frame is that of the closure, the upvalue exists when it is written, and the
        // copy takes a spare slot. The slot that is given back is fresh.
        unsafe {
            value.consume(true, |value| {
                let state = value.lua.state();
                if sys::lua_type(state, self.index) == sys::LUA_TNONE {
                    return Err(Error::new("this closure has no such upvalue"));
                }
                sys::lua_pushvalue(state, value.first);
                sys::replace(state, self.index);
                Ok(())
            })
        }
    }
}

type Body = Box<dyn for<'l> Fn(Args<'l>) -> Result<Finished<'l>>>;

/// What a Rust closure captured. It is the first upvalue of the Lua function.
#[crate::userdata(name = "closure")]
pub(crate) struct Captured {
    name: &'static str,
    body: Body,
}

#[crate::methods]
impl Captured {}

impl Captured {
    pub(crate) fn new(
        name: &'static str,
        body: impl for<'l> Fn(Args<'l>) -> Result<Finished<'l>> + 'static,
    ) -> Self {
        let body = Box::new(body);
        Captured { name, body }
    }

    /// Runs the closure, whose errors get its name.
    #[inline]
    pub(crate) fn run<'l>(&self, args: Args<'l>) -> Result<Finished<'l>> {
        crate::raise::guard(|| (self.body)(args)).map_err(|mut error| {
            error.0.function = Some(self.name);
            error
        })
    }
}

impl std::fmt::Debug for Captured {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.name.fmt(f)
    }
}

impl Native for Captured {
    const NAME: &'static str = "closure";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        args.take_upvalue::<Obj<Captured>>()?.borrow()?.run(args)
    }
}

/// A Rust closure as a Lua function. What it captured is dropped when the function is collected.
///
/// Each closure has its own state; closures that capture clones of one `Rc` share it.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn counter(mut total: i64) -> Closure {
///     Closure::new("count", move |by: Option<i64>| {
///         total += by.unwrap_or(1);
///         total
///     })
/// }
/// ```
#[must_use]
pub struct Closure<U = ()> {
    captured: Captured,
    upvalues: U,
}

impl Closure {
    /// From a closure, which errors call `name`. If its arguments or results hold handles or borrow,
    /// write it inside [`borrowing!`](crate::borrowing).
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn setter(prefix: String) -> Closure {
    ///     Closure::new("set", borrowing!(move |table: Table, key: &str, value: Value| {
    ///         table.set(format!("{prefix}{key}"), value)
    ///     }))
    /// }
    /// ```
    pub fn new<A>(name: &'static str, body: impl IntoClosure<A>) -> Self {
        let body = RefCell::new(body);
        Self::with_args(name, move |args| exclusively(&body)?.call(args))
    }

    /// From a closure that reads its [`Args`] itself. Unlike that of [`new`](Self::new), it may be
    /// called again while it runs, so its state goes in a `Cell` or `RefCell`.
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn prefixer(prefix: String) -> Closure {
    ///     Closure::with_args("prefix", move |mut args| {
    ///         let text: &str = args.take()?;
    ///         args.finish(format!("{prefix}{text}"))
    ///     })
    /// }
    /// ```
    pub fn with_args(
        name: &'static str,
        body: impl for<'l> Fn(Args<'l>) -> Result<Finished<'l>> + 'static,
    ) -> Self {
        Closure {
            captured: Captured::new(name, body),
            upvalues: (),
        }
    }

    /// Gives it Lua values, one or a tuple, that [`Args::upvalue`] reaches and the collector sees.
    pub fn upvalues<U>(self, upvalues: U) -> Closure<U> {
        Closure {
            captured: self.captured,
            upvalues,
        }
    }
}

fn exclusively<T>(body: &RefCell<T>) -> Result<std::cell::RefMut<'_, T>> {
    body.try_borrow_mut()
        .map_err(|_| Error::new("this function cannot be called while it runs"))
}

impl<'l, U: IntoLua<'l>> IntoLua<'l> for Closure<U> {
    fn into_lua(self) -> impl Push<'l> {
        Bound(
            bound_trampoline::<Captured, Captured>,
            (self.captured, self.upvalues).into_lua(),
        )
    }
}

impl<U> std::fmt::Debug for Closure<U> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Closure").field(&self.captured).finish()
    }
}

/// A closure that [`Closure::new`] takes: `FnMut`, with the argument types `A`.
#[diagnostic::on_unimplemented(
    note = "write the type of each argument; for handles and borrowed strings, put the closure in `perilune::borrowing!(...)`"
)]
pub trait IntoClosure<A>: 'static {
    #[doc(hidden)]
    fn call<'l>(&mut self, args: Args<'l>) -> Result<Finished<'l>>;
}

macro_rules! arity {
    ($($name:ident $field:tt),*) => {
        impl<Body, R, $($name),*> IntoClosure<($($name,)*)> for Body
        where
            Body: FnMut($($name),*) -> R + 'static,
            R: for<'l> Return<'l>,
            $($name: for<'l> crate::FromArgs<'l>,)*
        {
            fn call<'l>(&mut self, mut args: Args<'l>) -> Result<Finished<'l>> {
                let _values: ($($name,)*) = args.take()?;
                args.finish(self($(_values.$field),*))
            }
        }
    };
}
arity!();
crate::for_tuples!(arity);

/// A Rust iterator, for a generic `for`. An item is a value, a tuple, or a `Result` to raise.
///
/// The iterator is dropped at its end, on `break` or an error from Lua 5.4 on, and otherwise when it
/// is collected. The function that it gives also works when called alone.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn countdown(from: i64) -> Iter {
///     Iter::new((1..=from).rev())
/// }
/// ```
#[derive(Debug)]
#[must_use]
pub struct Iter(Items);

type Next = Box<dyn for<'l> FnMut(Args<'l>) -> Option<Result<Finished<'l>>>>;

#[crate::userdata(name = "iterator")]
struct Items(Next);

#[crate::methods]
impl Items {}

impl std::fmt::Debug for Items {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}

impl Iter {
    /// Takes over `items`.
    pub fn new(items: impl IntoIterator<Item: for<'l> Return<'l>, IntoIter: 'static>) -> Self {
        let mut items = items.into_iter();
        Iter(Items(Box::new(move |args| {
            items.next().map(|item| args.finish(item))
        })))
    }
}

impl Native for Items {
    const NAME: &'static str = "for iterator";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let items: Obj<Items> = args.take_upvalue()?;
        if !items.is_closed() {
            if let Some(item) = (items.borrow_mut()?.0)(args) {
                return item.map(crate::Flow::Then);
            }
            items.close();
        }
        Ok(crate::Flow::Return(Nil))
    }
}

/// The four values of a generic `for`: the function, two nils, and the value to close.
pub(crate) struct ForLoop<T: UserData>(Fresh<T, ()>);

impl<T: UserData> ForLoop<T> {
    pub fn new(iterator: T) -> Self {
        ForLoop(Fresh::new(iterator, ()))
    }
}

// SAFETY: leaves four values, in the slots that it claims.
unsafe impl<'l, T: UserData + Native> Push<'l> for ForLoop<T> {
    const SLOTS: c_int = 5;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let state = stack.state;
        // SAFETY: the caller gives the slots and may raise. Once pushed, Lua owns the iterator.
        unsafe {
            self.0.push(stack)?;
            sys::lua_pushvalue(state, -1);
            sys::push_closure(state, bound_trampoline::<T, T>, 1);
            if relay::NEEDED && T::YIELDS {
                relay::wrap(state);
            }
            sys::lua_pushnil(state);
            sys::lua_pushnil(state);
            sys::lua_pushvalue(state, -4);
            sys::remove(state, -5);
        }
        Ok(4)
    }
}

impl<'l> IntoLua<'l> for Iter {
    fn into_lua(self) -> impl Push<'l> {
        ForLoop::new(self.0)
    }
}
