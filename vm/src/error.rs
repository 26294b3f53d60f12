//! The one error type, for errors made in Rust and for Lua's own passing through.

use std::error::Error as StdError;
use std::ffi::c_int;
use std::{fmt, io};

use crate::push::Stack;
use crate::{Either, IntoLua, Lua, Nil, Push, Root, Value};

/// A `Result` whose error is an [`Error`] by default.
pub type Result<T, E = Error> = std::result::Result<T, E>;

type Source = Box<dyn StdError + Send + Sync>;

/// Where an [`Error`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Lua raised it, or it was made from a Lua value.
    Lua,
    /// A chunk did not compile.
    Syntax,
    /// Lua ran out of memory, or of stack.
    Memory,
    /// A value had the wrong type or range.
    Conversion,
    /// Rust code panicked.
    Panic,
    /// Rust code made it.
    Other,
}

/// An error. When a function returns one, Lua sees it raised.
///
/// One made in Rust becomes a string, after the caller's position as with `luaL_error`. A value that
/// Lua raised passes through unchanged. `Display` gives the message, and with `{:#}` the traceback.
///
/// `?` makes one from a string or a [`Raisable`](crate::Raisable) error, and [`Error::wrap`] from any other.
pub struct Error(pub(crate) Box<Details>);

pub(crate) struct Details {
    pub kind: ErrorKind,
    pub message: Vec<u8>,
    /// Lua made the message or value, so it gets no prefix.
    pub verbatim: bool,
    /// The value that was raised, unless it was a string.
    pub value: Option<Root>,
    pub argument: Option<c_int>,
    /// The name to report, for a function that only has one at run time.
    pub function: Option<&'static str>,
    pub traceback: Option<String>,
    pub source: Option<Source>,
}

impl Error {
    /// An error with this message: text, or any bytes.
    #[cold]
    pub fn new(message: impl Into<Vec<u8>>) -> Self {
        Self::of(ErrorKind::Other, message)
    }

    /// Wraps any Rust error, which stays reachable as the `source`.
    #[cold]
    pub fn wrap(error: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        match error.into().downcast::<Error>() {
            Ok(own) => *own,
            Err(source) => {
                let mut message = source.to_string();
                if let Some(code) = source.downcast_ref().and_then(io::Error::raw_os_error) {
                    // As `strerror` words it, like Lua's own library.
                    let suffix = format!(" (os error {code})");
                    message.truncate(message.strip_suffix(&suffix).unwrap_or(&message).len());
                }
                let mut error = Self::new(message);
                error.0.source = Some(source);
                error
            }
        }
    }

    /// `bad argument #position to 'function' (message)`. A method's `self` is position 1.
    #[cold]
    pub fn argument(position: u16, message: impl Into<Vec<u8>>) -> Self {
        Self::conversion(message).at(position)
    }

    /// Blames the argument at `position`, if this is the error of a conversion or a borrow.
    #[cold]
    #[must_use]
    pub fn at(self, position: u16) -> Self {
        self.at_argument(position.into())
    }

    /// A value is not what a conversion needs. As an argument's fault, it gets the position.
    #[cold]
    pub fn conversion(message: impl Into<Vec<u8>>) -> Self {
        Self::of(ErrorKind::Conversion, message)
    }

    /// `EXPECTED expected, got TYPE`, for a conversion.
    #[cold]
    pub fn expected(expected: &str, got: Value<'_>) -> Self {
        Self::conversion(format!("{expected} expected, got {}", got.type_name()))
    }

    /// An error that raises exactly this value, as `error(value, 0)` does.
    #[cold]
    pub fn from_value(value: Value<'_>) -> Self {
        crate::raise::from_value(value)
    }

    #[cold]
    pub(crate) fn of(kind: ErrorKind, message: impl Into<Vec<u8>>) -> Self {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            verbatim: false,
            value: None,
            argument: None,
            function: None,
            traceback: None,
            source: None,
        }))
    }

    #[cold]
    pub(crate) fn stack_overflow() -> Self {
        Self::of(
            ErrorKind::Memory,
            "stack overflow (too many values in one call, or not enough memory)",
        )
    }

    #[cold]
    pub(crate) fn too_deep() -> Self {
        let limit = crate::frame::MAX_DEPTH;
        Self::conversion(format!(
            "value is cyclic, or nested more than {limit} levels deep"
        ))
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Blames an argument, if this is the fault of a conversion.
    #[cold]
    pub(crate) fn at_argument(mut self, position: c_int) -> Self {
        if self.0.kind == ErrorKind::Conversion {
            self.0.argument = Some(position);
        }
        self
    }

    /// Names the part of a value that failed to convert. A path too long to help is left as it is.
    #[cold]
    pub(crate) fn in_conversion(self, part: impl FnOnce() -> String) -> Self {
        let helps = self.0.kind == ErrorKind::Conversion && self.0.message.len() < 200;
        if helps { self.context(part()) } else { self }
    }

    /// Puts `context` and a colon before the message. What Lua raised stays unchanged.
    #[cold]
    #[must_use]
    pub fn context(mut self, context: impl Into<Vec<u8>>) -> Self {
        if !self.0.verbatim {
            self.0.message = [&context.into(), &b": "[..], &self.0.message].concat();
        }
        self
    }

    /// Where the error came from.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, which need not be UTF-8.
    pub fn message(&self) -> &[u8] {
        &self.0.message
    }

    /// The operating system's code, if an `io::Error` is among the sources.
    pub fn errno(&self) -> Option<i32> {
        std::iter::successors(self.source(), |&error| error.source())
            .find_map(|error| error.downcast_ref::<io::Error>()?.raw_os_error())
    }

    /// The Lua stack where the error was raised. Errors that reach a host have one, and so have those
    /// of [`Thread::resume`](crate::Thread::resume), with the frames of the coroutine first.
    pub fn traceback(&self) -> Option<&str> {
        self.0.traceback.as_deref()
    }

    /// The value that Lua raised, or else the message.
    pub fn value<'l>(&self, lua: Lua<'l>) -> Result<Value<'l>> {
        match &self.0.value {
            Some(root) => root.get(lua),
            None => lua.make(self.message()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = String::from_utf8_lossy(&self.0.message);
        match self.0.argument {
            Some(position) => write!(f, "bad argument #{position} ({message})")?,
            None => f.write_str(&message)?,
        }
        match self.traceback() {
            Some(traceback) if f.alternate() => write!(f, "\n{traceback}"),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:#}")
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

impl From<Source> for Error {
    fn from(error: Source) -> Self {
        Self::wrap(error)
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

// SAFETY: pushes exactly one value, using the slots that `Root` asks for, and only borrows.
unsafe impl<'l> Push<'l> for Error {
    const SLOTS: c_int = Root::SLOTS;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller's contract. A value of another state falls back to its message.
        unsafe {
            if !self
                .0
                .value
                .as_ref()
                .is_some_and(|root| root.try_push(stack.state))
            {
                perilune_sys::push_bytes(stack.state, &self.0.message);
            }
        }
        Ok(1)
    }
}

/// As a value, an error is what Lua raised, or else its message.
impl<'l> IntoLua<'l> for Error {
    fn into_lua(self) -> impl Push<'l> {
        self
    }
}

/// Reports a failure as Lua's `io` library does, `nil, message, errno`, instead of raising it.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn read(path: &std::path::Path) -> OrNil<Bytes, std::io::Error> {
///     OrNil(std::fs::read(path).map(Bytes))
/// }
/// ```
#[derive(Debug)]
pub struct OrNil<T, E = Error>(pub Result<T, E>);

impl<'l, T: IntoLua<'l>, E: Into<Source>> IntoLua<'l> for OrNil<T, E> {
    fn into_lua(self) -> impl Push<'l> {
        let failure = |error: Error| match error.errno() {
            Some(errno) => Either::A((Nil, error, errno)),
            None => Either::B((Nil, error)),
        };
        match self.0 {
            Ok(value) => Either::A(value),
            Err(error) => Either::B(failure(Error::wrap(error))),
        }
        .into_lua()
    }
}
