//! The errors that `?` turns into an [`Error`].

use std::{array, cell, char, convert, env, ffi, fmt, io, net, num, path, str, string, sync, time};

use crate::Error;

/// An error that `?` converts to an [`Error`], as [`Error::wrap`] does.
///
/// Those of the standard library are. Rust does not let one error type take every other, so mark your
/// own, and for another crate's write `.map_err(Error::wrap)?`.
///
/// ```
/// # use std::fmt;
/// #[derive(Debug)]
/// struct Overdrawn;
/// # impl fmt::Display for Overdrawn {
/// #     fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result { f.write_str("overdrawn") }
/// # }
/// impl std::error::Error for Overdrawn {}
/// impl perilune::Raisable for Overdrawn {}
///
/// fn withdraw(balance: u32, sum: &str) -> perilune::Result<u32> {
///     Ok(balance.checked_sub(sum.parse()?).ok_or(Overdrawn)?)
/// }
/// ```
// For `?`, the compiler shows only the label.
#[diagnostic::on_unimplemented(
    label = "write `.map_err(perilune::Error::wrap)?`, or for an error of your own `impl perilune::Raisable for {Self} {{}}`"
)]
pub trait Raisable: std::error::Error + Send + Sync + 'static {}

impl<E: Raisable> From<E> for Error {
    fn from(error: E) -> Self {
        Self::wrap(error)
    }
}

macro_rules! raisable {
    ($($type:ty),* $(,)?) => {$(
        impl Raisable for $type {}
    )*};
}
raisable!(
    array::TryFromSliceError,
    cell::BorrowError,
    cell::BorrowMutError,
    char::CharTryFromError,
    char::DecodeUtf16Error,
    char::ParseCharError,
    char::TryFromCharError,
    convert::Infallible,
    env::JoinPathsError,
    env::VarError,
    ffi::FromBytesUntilNulError,
    ffi::FromBytesWithNulError,
    ffi::FromVecWithNulError,
    ffi::IntoStringError,
    ffi::NulError,
    fmt::Error,
    io::Error,
    net::AddrParseError,
    num::ParseFloatError,
    num::ParseIntError,
    num::TryFromIntError,
    path::StripPrefixError,
    std::alloc::LayoutError,
    std::collections::TryReserveError,
    std::fs::TryLockError,
    std::thread::AccessError,
    str::ParseBoolError,
    str::Utf8Error,
    string::FromUtf8Error,
    string::FromUtf16Error,
    sync::mpsc::RecvError,
    sync::mpsc::RecvTimeoutError,
    sync::mpsc::TryRecvError,
    time::SystemTimeError,
    time::TryFromFloatSecsError,
);

impl<T: Send + Sync + 'static> Raisable for sync::mpsc::SendError<T> {}
impl<T: Send + Sync + 'static> Raisable for sync::mpsc::TrySendError<T> {}

/// These hold a guard, which can be neither kept nor sent. So only their message is.
macro_rules! from_lock {
    ($($type:ident),*) => {$(
        impl<T> From<sync::$type<T>> for Error {
            fn from(error: sync::$type<T>) -> Self {
                Self::new(error.to_string())
            }
        }
    )*};
}
from_lock!(PoisonError, TryLockError);
