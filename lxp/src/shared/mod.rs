//! What the Lua modules share: sources, options, failures, and building and walking trees.

pub mod failure;
pub mod limits;
pub mod options;
pub mod reader;
pub mod separator;
pub mod source;
pub mod tree;
pub mod walk;
