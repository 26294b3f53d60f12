//! Waiting: `async fn` in a module, on any host's loop and in every Lua.
//!
//! ```
//! #[perilune::module]
//! mod files {
//!     use std::path::PathBuf;
//!
//!     use perilune::Bytes;
//!     use perilune::wait::{AsyncCallback, unblock};
//!
//!     /// Runs on a worker thread.
//!     #[function(blocking)]
//!     fn read(path: PathBuf) -> std::io::Result<Bytes> {
//!         std::fs::read(path).map(Bytes)
//!     }
//!
//!     /// Polled on Lua's thread.
//!     #[function]
//!     async fn size_if(path: PathBuf, wanted: AsyncCallback) -> perilune::Result<Option<u64>> {
//!         let size = unblock(move || path.metadata()).await?.len();
//!         Ok(wanted.call::<bool>(size).await?.then_some(size))
//!     }
//! }
//! ```
//!
//! To its caller such a function is like any other. It blocks, unless the script runs it through the
//! module's table `async`, or a Rust host runs the script as a future. `docs/waiting.md` has that side.
//!
//! | To | Use |
//! |---|---|
//! | Run blocking code from a future | [`unblock`] |
//! | Call Lua from a future or another thread | [`AsyncCallback`] |
//! | Make a waiting function at run time | [`AsyncClosure`] |
//! | Loop over a stream | `AsyncIter`, with the `stream` feature |
//! | Use tokio's timers and sockets | the `tokio` feature, and nothing else |

mod bell;
mod callback;
mod closure;
mod hosted;
mod lent;
mod oneshot;
mod pending;
mod pool;
#[cfg(feature = "tokio")]
mod runtime;
mod socket;
mod source;
mod work;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use callback::{AsyncCallback, SendError};
#[cfg(feature = "stream")]
pub use closure::AsyncIter;
pub use closure::{AsyncClosure, IntoAsyncClosure};
#[doc(hidden)]
pub use hosted::Hosted;
#[doc(hidden)]
pub use lent::{Lent, LentMut};
#[doc(hidden)]
pub use pending::begin;
pub use pool::unblock;
#[doc(hidden)]
pub use source::table;

/// No lock here is held while user code runs, so a poisoned one still guards whole data.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a userdata type with these `#[function]`s as methods. Unlike the attribute, it leaves no
/// definition in the library, which a module that never waits would carry.
macro_rules! private_userdata {
    ($type:ident, $values:literal $(, $method:ident)*) => {
        impl $crate::UserData for $type {
            const NAME: &'static str = stringify!($type);
            const USER_VALUES: u8 = $values;

            fn key() -> &'static $crate::TypeKey<Self> {
                static KEY: $crate::TypeKey<$type> = $crate::TypeKey::new();
                &KEY
            }
        }

        impl $crate::Methods for $type {
            const MEMBERS: &'static [$crate::Member<Self>] = &[$($crate::Member::method::<$method>()),*];
        }
    };
}
use private_userdata;
