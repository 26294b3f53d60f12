//! The toolkit, tested from Lua in an embedded state. A debug build has Lua's own API checks on.

#![forbid(unsafe_code)]

mod alternatives;
mod closures;
mod coroutines;
mod data;
mod deferred;
mod definitions;
mod embedding;
mod errors;
mod exports;
mod formats;
mod functions;
mod hosting;
mod jumps;
mod lending;
mod lifecycle;
mod metamethods;
mod roots;
mod scopes;
mod serde;
mod support;
mod tables;
mod tasks;
mod traps;
mod types;
mod userdata;
mod values;
mod yielding;
