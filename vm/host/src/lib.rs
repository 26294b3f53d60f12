//! Embed Lua in a Rust program.
//!
//! This crate links the real Lua, in the version that `PERILUNE_LUA` chose, so a module must not
//! depend on it, except for its tests. Inside [`State::enter`], everything of [`perilune`] works.
//!
//! ```
//! use perilune::Closure;
//! use perilune_host::State;
//!
//! let mut state = State::builder().memory_limit(1 << 20).instruction_limit(100_000).build()?;
//! state.enter(|lua| lua.globals()?.set("double", Closure::new("double", |n: i64| 2 * n)))?;
//! assert_eq!(state.run::<i64>("example", "return double(21)")?, 42);
//! assert!(state.run::<()>("example", "while true do end").is_err());
//! # Ok::<(), perilune::Error>(())
//! ```

use perilune_lua as _;

mod builder;
mod exiting;
mod instructions;
mod interpreter;
mod libraries;
mod limits;
mod loading;
mod running;
#[doc(hidden)]
pub mod scripts;
mod standalone;
mod state;

pub use builder::Builder;
pub use instructions::resume_within;
pub use libraries::Library;
pub use perilune::{Error, ErrorKind, Result};
pub use running::Running;
pub use scripts::test_scripts;
pub use standalone::standalone;
pub use state::State;
