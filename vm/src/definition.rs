//! What the macros need to describe a library for lua-language-server. Not part of the API.
//!
//! Each module and type leaves a fragment of text in the library, where `perilune build` finds it
//! without running any code. A fragment is [`MARK`], a line each for its kind, its name in Lua and
//! its Rust path, its annotations, and a NUL.

use std::marker::PhantomData;

use crate::{FromLua, IntoLua};

/// Starts a fragment. The number changes when the format does.
pub const MARK: &str = "\0perilune definition 1\n";

/// Text in pieces, since some of them are constants of other items.
pub type Text = &'static [&'static str];

/// `Taken::<T>::TYPE` is the Lua type that converts to `T`.
#[derive(Debug)]
pub struct Taken<T: ?Sized>(PhantomData<T>);

impl<T: FromLua<'static>> Taken<T> {
    /// Hides [`Unknown::TYPE`].
    pub const TYPE: &'static str = T::LUA_TYPE;
}

/// `Given::<T>::TYPE` is the Lua type that `T` converts to.
#[derive(Debug)]
pub struct Given<T: ?Sized>(PhantomData<T>);

impl<T: IntoLua<'static>> Given<T> {
    /// Hides [`Unknown::TYPE`].
    pub const TYPE: &'static str = T::LUA_TYPE;
}

/// Answers for a type that has no conversion, so that describing it adds no compile error.
pub trait Unknown {
    /// Any value.
    const TYPE: &'static str = "any";
}

impl<T: ?Sized> Unknown for Taken<T> {}
impl<T: ?Sized> Unknown for Given<T> {}

/// The size of the fragment that holds `texts`.
pub const fn size(texts: &[Text]) -> usize {
    write(texts, None)
}

/// The fragment that holds `texts`, whose [`size`] is `N`.
pub const fn fragment<const N: usize>(texts: &[Text]) -> [u8; N] {
    let mut bytes = [0; N];
    write(texts, Some(&mut bytes));
    bytes
}

/// Returns the size, with the final NUL, which `out` must hold already.
const fn write(mut texts: &[Text], mut out: Option<&mut [u8]>) -> usize {
    let mut size = 0;
    let mut pieces: Text = &[MARK];
    loop {
        while let [piece, rest @ ..] = pieces {
            if let Some(out) = &mut out {
                let place = out.split_at_mut(size).1.split_at_mut(piece.len()).0;
                place.copy_from_slice(piece.as_bytes());
            }
            (size, pieces) = (size + piece.len(), rest);
        }
        let [next, rest @ ..] = texts else {
            return size + 1;
        };
        (pieces, texts) = (next, rest);
    }
}
