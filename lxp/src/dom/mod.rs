//! `lxp.dom`: the tree of `perilune-dom`, with its XPath, editing and writing.

mod content;
mod data;
mod fromdata;
mod iterators;
mod node;
mod parse;
mod query;
mod tree;
mod weight;
mod write;

pub use module::MODULE;
#[cfg(feature = "feed")]
pub use tree::{adopt, value};

/// A tree that loses nothing, with XPath, editing and writing.
#[perilune::module(name = "lxp.dom", definitions = include_str!("dom.d.lua"))]
mod module {
    #[export]
    use super::{content::new, fromdata::fromdata, parse::parse, query::compile};
}
