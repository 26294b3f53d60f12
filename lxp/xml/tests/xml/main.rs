//! The parser, tested through its public interface.

mod conformance;
mod encodings;
mod errors;
mod events;
mod generate;
#[cfg(feature = "gzip")]
mod gzip;
mod hostile;
mod invariants;
mod properties;
mod recovery;
mod streaming;
mod trace;
