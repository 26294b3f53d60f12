//! The Lua module `dir`, which lists and walks folders.
//!
//! It is also the worked example of a Perilune module. Read this file, then `open.rs`.

#![forbid(unsafe_code)]

mod kind;
mod open;
mod walk;

pub use dir::MODULE;

/// Lists and walks folders.
#[perilune::module]
mod dir {
    #[export]
    use crate::{open::open, walk::walk};
}
