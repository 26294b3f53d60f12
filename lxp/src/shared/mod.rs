//! What the Lua modules share: sources, options, limits, failures, and building, walking and
//! writing trees.

pub mod attr;
pub mod failure;
pub mod guard;
pub mod limits;
pub mod markup;
pub mod options;
pub mod reader;
pub mod rules;
pub mod separator;
pub mod source;
pub mod tree;
pub mod walk;
