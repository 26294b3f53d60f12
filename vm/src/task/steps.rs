//! What a task can ask the layer to do.

use super::stage::{Callee, Stage, Staged};
use crate::push::One;
use crate::{Call, IntoLua, Kind, Nil, Result, Table, Value, Yield};

/// One step of a [`Task`](super::Task). Choose among several with [`Either`](crate::Either), or
/// with an enum that [derives](derive@super::Step) this trait.
///
/// | Step | Does | The next step's reply |
/// |---|---|---|
/// | [`Emit`] | calls | none |
/// | [`Notify`] | calls a table's handler, if it has one | none |
/// | [`Call`] | calls | the results |
/// | [`Yield`] | yields | what the coroutine is resumed with |
/// | [`Open`], [`OpenWith`], [`Add`] | build nested tables | none |
/// | [`Close`] | ends the innermost open table | the table, if it was the outermost |
/// | [`Again`] | nothing | none |
/// | [`Done`] | returns from the function | |
///
/// # Safety
///
/// Only this crate and its derive implement it: `stage` must hand the step to `Stage::set`, and do nothing else.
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
    /// There is a callee. Its results are dropped.
    Emit,
    /// There is a callee.
    Call,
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

/// [`Emit`] for a [`Handler`], and [`Again`] if there is none. It costs less than to read the table
/// in the step.
#[derive(Clone, Copy, Debug)]
pub struct Notify<'l, A>(pub Handler<'l>, pub A);

/// A callback that is looked up each time, so that scripts may replace it between two calls.
#[derive(Clone, Copy, Debug)]
pub struct Handler<'l> {
    /// The table of callbacks.
    pub table: Table<'l>,
    /// The callback's key. A string is best made once, as one of the task's locals.
    pub key: Value<'l>,
    /// Says what to call, if anything, when `rawget(table, key)` is no function. It gets the table,
    /// the key and that value. It runs as a part of the step: the step's loans are still open, and
    /// what it calls cannot yield.
    pub otherwise: Otherwise<'l>,
}

pub(super) type Otherwise<'l> = fn(Table<'l>, Value<'l>, Value<'l>) -> Result<Option<Value<'l>>>;

impl<'l> Handler<'l> {
    /// What [`Notify`] would call now.
    #[inline]
    pub fn find(self) -> Result<Option<Value<'l>>> {
        match self.table.raw_get::<Value>(self.key)? {
            found if found.kind() == Kind::Function => Ok(Some(found)),
            found => (self.otherwise)(self.table, self.key, found),
        }
    }
}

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
    ($([$($generics:tt)*] $type:ty: $action:ident, |$step:pat_param| $callee:expr, $values:expr;)*) => {$(
        // SAFETY: each action gets the values that it asks for. User code runs in the closure, or as
        // a handler's `otherwise`, and `set` guards both.
        unsafe impl<'l, $($generics)*> Step<'l> for $type {
            #[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn stage(self, stage: Stage<'l>) -> Result<Staged> {
                // SAFETY: the caller's contract.
                unsafe { stage.set(Action::$action, self, |$step| ($callee, $values)) }
            }
        }
    )*};
}
steps! {
    [F: Into<Value<'l>>, A: IntoLua<'l>] Emit<F, A>: Emit, |Emit(f, args)| Callee::Value(f.into()), args.into_lua();
    [A: IntoLua<'l>] Notify<'l, A>: Emit, |Notify(handler, args)| Callee::Handler(handler), args.into_lua();
    [F: Into<Value<'l>>, A: IntoLua<'l>] Call<F, A>: Call, |Call(f, args)| Callee::Value(f.into()), args.into_lua();
    [V: IntoLua<'l>] Yield<V>: Yield, |Yield(values)| Callee::None, values.into_lua();
    [F: IntoLua<'l>] Open<F>: Open, |Open(fields)| Callee::None, (Nil, fields.into_lua());
    [T: IntoLua<'l>] OpenWith<T>: OpenWith, |OpenWith(table)| Callee::None, One(table.into_lua());
    [V: IntoLua<'l>] Add<V>: Add, |Add(values)| Callee::None, values.into_lua();
    [] Close: Close, |Close| Callee::None, ();
    [] Again: Again, |Again| Callee::None, ();
    [V: IntoLua<'l>] Done<V>: Done, |Done(values)| Callee::None, values.into_lua();
}
