//! The Lua module `dir`, which lists and walks folders.
//!
//! It is also the worked example of a Perilune module. Read this file, then `open.rs`.

#![forbid(unsafe_code)]

#[cfg_attr(target_os = "linux", path = "entries/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "entries/portable.rs")]
mod entries;
mod kind;
mod open;
mod tree;
mod walk;

pub use dir::MODULE;

/// Lists and walks folders.
#[perilune::module]
mod dir {
    #[export]
    use crate::{open::open, walk::walk};
}
