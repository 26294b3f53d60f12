//! What a task can ask the layer to do.

use std::ffi::c_int;

use super::stage::{Stage, Staged};
use crate::push::One;
use crate::{Call, IntoLua, Nil, Result, Value, Yield};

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
///
/// # Safety
///
/// Only this crate implements it: `stage` must hand the step to `Stage::set`, and do nothing else.
#[diagnostic::on_unimplemented(note = "to end the task with values, wrap them in `Done`")]
pub unsafe trait Step<'l> {
    /// A choice is resolved before anything is described, so each alternative has its own code.
    ///
    /// # Safety
    ///
    /// The caller is the driver, and owns nothing else, so this may raise.
    #[doc(hidden)]
    unsafe fn stage(self, stage: Stage<'l>) -> Result<Staged>;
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
        // SAFETY: each action gets the values that it asks for, and user code runs in the closure.
        unsafe impl<'l, $($generics)*> Step<'l> for $type {
            #[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn stage(self, stage: Stage<'l>) -> Result<Staged> {
                // SAFETY: the caller's contract.
                unsafe { stage.set(self, |$step| ($action, $values)) }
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
