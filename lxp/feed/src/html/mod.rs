//! The HTML that feeds carry: recognizing it, reducing it to text, and finding its links.

pub(crate) mod elements;
pub(crate) mod links;
pub(crate) mod markup;
mod references;
pub(crate) mod tags;
mod text;

pub(crate) use references::{break_lines, escape, quote, replace_c1, unescape};
pub use text::plain_text;
