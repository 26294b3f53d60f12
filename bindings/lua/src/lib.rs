//! Links the real Lua into a host program, in the version that `PERILUNE_LUA` chose.
//!
//! A process must hold one Lua only, so no module may depend on this crate. Hosts get it through
//! `perilune-host`.
