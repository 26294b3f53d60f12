//! Changing a tree. A change that would make it ill-formed is refused, and changes nothing.

mod checks;
mod collect;
mod copy;
mod draft;
mod links;
mod places;
mod values;

pub use collect::Spare;
pub use draft::{Draft, Drafted};
pub use places::{Content, Place};
