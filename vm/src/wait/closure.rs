//! Waiting functions that are made at run time: from an async closure, or from a stream.

use std::rc::Rc;

use super::{begin, private_userdata};
use crate::closure::{Bound, Captured};
use crate::native::bound_trampoline;
use crate::relay::Relayed;
use crate::{Args, Finished, Flow, FromArgs, IntoLua, Native, Nil, Obj, Push, Result, Return};

/// What the function has as its upvalue. Once that is closed, it returns nil.
#[derive(Debug)]
struct Waiting(Captured);
private_userdata!(Waiting, 0);

impl Native for Waiting {
    const NAME: &'static str = "closure";
    const YIELDS: bool = true;

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let waiting: Obj<Waiting> = args.take_upvalue()?;
        if waiting.is_closed() {
            return Ok(Flow::Return(Nil));
        }
        waiting.borrow()?.0.run(args).map(Flow::Then)
    }
}

/// An async Rust closure as a Lua function that waits. Many calls may be under way at once, so its
/// state goes in a `Cell` or `RefCell`.
///
/// ```
/// # use perilune::function;
/// use perilune::wait::{AsyncClosure, unblock};
///
/// #[function]
/// fn finder(folder: std::path::PathBuf) -> AsyncClosure {
///     AsyncClosure::new("exists", async move |name: String| {
///         let path = folder.join(name);
///         unblock(move || path.exists()).await
///     })
/// }
/// ```
#[derive(Debug)]
#[must_use]
pub struct AsyncClosure(Waiting);

impl AsyncClosure {
    /// From a closure whose arguments and results are owned. Errors call it `name`.
    pub fn new<A>(name: &'static str, body: impl IntoAsyncClosure<A>) -> Self {
        let body = Rc::new(body);
        let captured = Captured::new(name, move |args| Rc::clone(&body).begin(name, args));
        AsyncClosure(Waiting(captured))
    }
}

impl<'l> IntoLua<'l> for AsyncClosure {
    const LUA_TYPE: &'static str = "function";

    fn into_lua(self) -> impl Push<'l> {
        Relayed::<Waiting, _>::new(Bound(
            bound_trampoline::<Waiting, Waiting>,
            self.0.into_lua(),
        ))
    }
}

/// A closure that [`AsyncClosure::new`] takes: `AsyncFn`, with the argument types `A`.
#[diagnostic::on_unimplemented(
    note = "write the type of each argument, and use owned types: `String`, `Bytes`, `Root`, `AsyncCallback`"
)]
pub trait IntoAsyncClosure<A>: 'static {
    #[doc(hidden)]
    fn begin<'l>(self: Rc<Self>, name: &'static str, args: Args<'l>) -> Result<Finished<'l>>;
}

macro_rules! arity {
    ($($name:ident $field:tt),*) => {
        impl<Body, R, $($name),*> IntoAsyncClosure<($($name,)*)> for Body
        where
            Body: AsyncFn($($name),*) -> R + 'static,
            R: for<'l> Return<'l> + 'static,
            $($name: for<'l> FromArgs<'l> + 'static,)*
        {
            fn begin<'l>(self: Rc<Self>, name: &'static str, mut args: Args<'l>) -> Result<Finished<'l>> {
                let _values: ($($name,)*) = args.take()?;
                let exit = begin(args.lua(), name, &[], async move { self($(_values.$field),*).await })?;
                args.finish(exit)
            }
        }
    };
}
arity!();
crate::for_tuples!(arity);

/// A stream, for a generic `for`: [`Iter`](crate::Iter) for items that are waited for.
///
/// Lua 5.1 lets no iterator of a `for` yield, so there the loop blocks.
///
/// ```
/// # use perilune::function;
/// use perilune::wait::AsyncIter;
///
/// fn lines(stream: impl futures_core::Stream<Item = std::io::Result<String>> + 'static) -> AsyncIter {
///     AsyncIter::new(stream)
/// }
/// ```
#[cfg(feature = "stream")]
#[derive(Debug)]
#[must_use]
pub struct AsyncIter(Waiting);

#[cfg(feature = "stream")]
impl AsyncIter {
    /// Takes over `items`.
    #[expect(
        clippy::await_holding_refcell_ref,
        reason = "the borrow keeps a second caller out"
    )]
    pub fn new(items: impl futures_core::Stream<Item: for<'l> Return<'l>> + 'static) -> Self {
        let items = std::cell::RefCell::new(Some(Box::pin(items)));
        let next = async move || {
            let mut items = items
                .try_borrow_mut()
                .map_err(|_| "the iterator is waiting already")?;
            let Some(stream) = &mut *items else {
                return Ok(Flow::Return(Nil));
            };
            let item = std::future::poll_fn(|context| stream.as_mut().poll_next(context)).await;
            items.take_if(|_| item.is_none());
            Ok::<_, &str>(item.map_or(Flow::Return(Nil), Flow::Then))
        };
        AsyncIter(AsyncClosure::new("for iterator", next).0)
    }
}

#[cfg(feature = "stream")]
impl<'l> IntoLua<'l> for AsyncIter {
    const LUA_TYPE: &'static str = "(fun(): ...)";

    fn into_lua(self) -> impl Push<'l> {
        crate::closure::ForLoop::new(self.0)
    }
}
