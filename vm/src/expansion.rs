//! What the macros' expansions call. Not part of the API.
//!
//! A macro sees names, and not what they name. Where it must choose by a type, it calls an inherent
//! item, and the compiler falls back on the trait's item of the same name if the bounds do not hold.

use std::marker::PhantomData;

use crate::definition::Text;
pub use crate::exit::Exit;
pub use crate::task::{Stage, Staged};
use crate::{Args, Error, Finished, IntoClosure, IntoLua, Member, Native, Obj, Result, UserData};

/// What `#[export]` names: a function, or else an [`ExportedType`].
#[derive(Debug)]
pub struct Exported<T>(PhantomData<T>);

impl<F: Native> Exported<F> {
    /// The key in the module's table.
    pub const NAME: &'static str = F::NAME;
    /// Whether the module needs the table `async`.
    pub const WAITS: bool = F::WAITS;
    /// Its part of the module's definition.
    pub const DEFINITION: Text = F::DEFINITION;

    /// The value in the module's table.
    #[inline(always)]
    pub fn value<'l>() -> impl IntoLua<'l> {
        crate::native::<F>()
    }
}

/// The items of [`Exported`] for a userdata type: the table of its constructors, if it has any.
#[diagnostic::on_unimplemented(note = "only a `#[function]` or a `#[userdata]` can be exported")]
#[allow(missing_docs, reason = "they are those of `Exported`")]
pub trait ExportedType {
    const NAME: &'static str;
    const WAITS: bool;
    const DEFINITION: Text;

    fn value<'l>() -> impl IntoLua<'l>;
}

impl<T: UserData> ExportedType for Exported<T> {
    const NAME: &'static str = T::NAME;
    const WAITS: bool = T::WAITS;
    const DEFINITION: Text = match Member::<T>::HAS_CONSTRUCTORS {
        true => &[
            "---@type ",
            <T as UserData>::LUA_TYPE,
            ".Constructors\nM[\"",
            T::NAME,
            "\"] = nil\n",
        ],
        false => &[],
    };

    fn value<'l>() -> impl IntoLua<'l> {
        Member::<T>::HAS_CONSTRUCTORS.then(crate::class::<T>)
    }
}

/// Warns of a type that a macro made in a module, if it is `LEFT_OUT` of the exports.
#[derive(Debug)]
pub struct Unseen<const LEFT_OUT: bool>;

impl Unseen<true> {
    /// The warning.
    #[deprecated = "Lua does not get this type's constructors, since `#[module]` cannot see into a \
                    macro; write `#[export(TypeName)]` on the macro's call"]
    pub const fn check() {}
}

impl Unseen<false> {
    /// No warning.
    pub const fn check() {}
}

/// A module's Rust path, and the names of its exports in Lua.
pub type Exports = (&'static str, &'static [&'static str]);

/// Whether `path` is that of the module, which has no export called `name`.
pub const fn is_left_out((module, mut names): Exports, path: &str, name: &str) -> bool {
    use crate::module::is_same;
    while let [first, rest @ ..] = names
        && !is_same(first.as_bytes(), name.as_bytes())
    {
        names = rest;
    }
    names.is_empty() && is_same(module.as_bytes(), path.as_bytes())
}

/// A reference that a function returned, and the userdata of its type that the function borrowed.
#[derive(Debug)]
pub struct Returned<'l, R, T: UserData, const N: usize>(pub R, pub [Obj<'l, T>; N]);

impl<'l, R: IntoLua<'l>, T: UserData, const N: usize> Returned<'l, R, T, N> {
    /// A reference that has a conversion of its own keeps it.
    #[inline(always)]
    pub fn chain(self) -> Result<R> {
        Ok(self.0)
    }
}

/// [`Returned::chain`] for any other reference.
pub trait Chain<'l, T: UserData> {
    /// The userdata that holds what is referred to.
    fn chain(self) -> Result<Obj<'l, T>>;
}

impl<'l, R: std::ops::Deref<Target = T>, T: UserData, const N: usize> Chain<'l, T>
    for Returned<'l, R, T, N>
{
    #[inline(always)]
    fn chain(self) -> Result<Obj<'l, T>> {
        let Returned(reference, objects) = self;
        let is_it = |object: &Obj<T>| std::ptr::eq(object.block.value(), &*reference);
        objects
            .into_iter()
            .find(is_it)
            .ok_or_else(|| stray(T::NAME))
    }
}

#[cold]
fn stray(name: &str) -> Error {
    Error::new(format!(
        "the {name} that this function returned by reference is none of its arguments, so Lua has \
         no userdata for it; return it by value"
    ))
}

/// What [`borrowing!`](crate::borrowing) gives.
#[derive(Clone, Copy, Debug)]
pub struct Borrowing<F>(F);

/// Gives `body` its signature, in which all handles have one lifetime.
pub fn borrowing<F>(body: F) -> Borrowing<F>
where
    F: for<'l> FnMut(Args<'l>) -> Result<Finished<'l>> + 'static,
{
    Borrowing(body)
}

impl<F> IntoClosure<Borrowing<()>> for Borrowing<F>
where
    F: for<'l> FnMut(Args<'l>) -> Result<Finished<'l>> + 'static,
{
    fn call<'l>(&mut self, args: Args<'l>) -> Result<Finished<'l>> {
        (self.0)(args)
    }
}

/// Runs a closure's body. As an `FnOnce`, it may return what it borrows.
#[inline(always)]
pub fn once<R>(body: impl FnOnce() -> R) -> R {
    body()
}
