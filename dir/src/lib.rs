//! The Lua module `dir`.

#![forbid(unsafe_code)]

pub use dir::MODULE;

#[perilune::module]
mod dir {}
