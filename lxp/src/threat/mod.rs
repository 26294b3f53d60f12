//! `lxp.threat`: tight limits for documents from strangers, checked on the engine's events.

mod guard;
mod rules;

pub use guard::Guard;
pub use module::MODULE;
pub use rules::Rules;

/// A parser that refuses documents past the limits in `callbacks.threat`.
#[perilune::module(name = "lxp.threat")]
mod module {}
