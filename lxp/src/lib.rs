//! The Lua module `lxp`.

#![forbid(unsafe_code)]

pub use lxp::MODULE;

#[perilune::module]
mod lxp {}
