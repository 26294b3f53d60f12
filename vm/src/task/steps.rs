//! What a task can ask the layer to do.

use std::ffi::c_int;
use std::marker::PhantomData;

use crate::push::One;
use crate::{Call, IntoLua, Lua, Nil, Push, Value, Yield};

/// One step of a [`Task`](super::Task). Choose among several with [`Either`](crate::Either) or
/// [`OneOf3`](crate::OneOf3) and its kin.
///
/// | Step | Does | The next step's reply |
/// |---|---|---|
/// | [`Emit`] | calls | none |
/// | [`Call`] | calls | the results |
/// | [`Yield`] | yields | what the coroutine is resumed with |
/// | [`Open`], [`OpenWith`], [`Add`] | build nested tables | none |
/// | [`Close`] | ends the innermost open table | the table, if it was the outermost |
/// | [`Again`] | nothing | none |
/// | [`Done`] | returns from the function | |
#[diagnostic::on_unimplemented(note = "to end the task with values, wrap them in `Done`")]
pub trait Step<'l> {
    #[doc(hidden)]
    fn into_move(self) -> Move<'l, impl Push<'l>>;
}

/// Values, and what is done with them. Only this crate can pair the two.
#[derive(Debug)]
pub struct Move<'l, P> {
    pub(super) values: P,
    pub(super) action: Action,
    brand: PhantomData<Lua<'l>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Calls the value in this slot, and drops the results.
    Emit(c_int),
    /// Calls the value in this slot.
    Call(c_int),
    Yield,
    /// The values are a nil that holds the table's place, then its keys and values.
    Open,
    /// There is exactly one value.
    OpenWith,
    Add,
    /// There are no values.
    Close,
    Again,
    Done,
}

impl<'l, P> Move<'l, P> {
    #[inline(always)]
    fn new(action: Action, values: P) -> Self {
        Move {
            values,
            action,
            brand: PhantomData,
        }
    }

    /// `wrap` must describe the same values.
    #[inline(always)]
    pub(crate) fn map<Q>(self, wrap: impl FnOnce(P) -> Q) -> Move<'l, Q> {
        Move::new(self.action, wrap(self.values))
    }
}

/// Calls a handle with these arguments, and drops the results.
#[derive(Clone, Copy, Debug)]
pub struct Emit<F, A>(pub F, pub A);

/// Starts a table, inside the innermost open one if there is any. The values are its fields: key,
/// value, key, value.
///
/// Its items wait on Lua's stack until [`Close`], so that it is made at its final size. There is no
/// limit on depth or width.
#[derive(Clone, Copy, Debug)]
pub struct Open<F>(pub F);

/// Like [`Open`], but for this table, whose list the items are appended to.
#[derive(Clone, Copy, Debug)]
pub struct OpenWith<T>(pub T);

/// Appends these values to the list of the innermost open table.
#[derive(Clone, Copy, Debug)]
pub struct Add<V>(pub V);

/// Ends the innermost open table, and appends it to the one around it. The outermost becomes the
/// next step's reply instead.
#[derive(Clone, Copy, Debug)]
pub struct Close;

/// Does nothing but release the step's handles and loans.
#[derive(Clone, Copy, Debug)]
pub struct Again;

/// Ends the task. The values are the function's results.
#[derive(Clone, Copy, Debug)]
pub struct Done<V>(pub V);

macro_rules! steps {
    ($([$($generics:tt)*] $type:ty: |$step:ident| $action:expr, $values:expr;)*) => {$(
        impl<'l, $($generics)*> Step<'l> for $type {
            #[inline(always)]
            fn into_move(self) -> Move<'l, impl Push<'l>> {
                let $step = self;
                Move::new($action, $values)
            }
        }
    )*};
}
steps! {
    [F: Into<Value<'l>>, A: IntoLua<'l>] Emit<F, A>: |step| Action::Emit(step.0.into().index), step.1.into_lua();
    [F: Into<Value<'l>>, A: IntoLua<'l>] Call<F, A>: |step| Action::Call(step.0.into().index), step.1.into_lua();
    [V: IntoLua<'l>] Yield<V>: |step| Action::Yield, step.0.into_lua();
    [F: IntoLua<'l>] Open<F>: |step| Action::Open, (Nil, step.0.into_lua());
    [T: IntoLua<'l>] OpenWith<T>: |step| Action::OpenWith, One(step.0.into_lua());
    [V: IntoLua<'l>] Add<V>: |step| Action::Add, step.0.into_lua();
    [] Close: |_step| Action::Close, ();
    [] Again: |_step| Action::Again, ();
    [V: IntoLua<'l>] Done<V>: |step| Action::Done, step.0.into_lua();
}
