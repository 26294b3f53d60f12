//! Functions that wait, tested from Lua in an embedded state, and a host that runs scripts as futures.

#![forbid(unsafe_code)]

mod callbacks;
mod calls;
mod endings;
mod gates;
mod hosted;
mod scheduling;
#[path = "../toolkit/support.rs"]
mod support;
