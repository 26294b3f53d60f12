//! The limit of Lua 5.1 and LuaJIT on the handles of one call, which tests on other Luas would miss.

use std::ffi::c_int;
use std::io::Write;

use perilune_sys::{self as sys, State};

use crate::Error;

/// Those Luas allow a call 8,000 slots, of which the layer keeps a few free.
pub(crate) const PORTABLE: c_int = 7_960;

/// From 5.2 on only the whole stack has a limit, of a million slots. Lua meets it first, in a call.
const NEARLY_ALL: c_int = 990_000;

/// The environment variable that asks a debug build for warnings, and what each line of one starts with.
pub const WARNINGS: (&str, &str) = ("PERILUNE_WARNINGS", "perilune: warning: ");

const ADVICE: &str = "make the handles of a long loop inside `Lua::scope`";

/// The error for a frame with `top` values that cannot grow.
#[cold]
pub(crate) fn overflow(top: c_int) -> Error {
    if top < PORTABLE {
        return Error::stack_overflow();
    }
    let message = format!("stack overflow (too many values in one call; {ADVICE})");
    Error::of(crate::ErrorKind::Memory, message)
}

/// What Lua raised in a call from a frame with `top` values, unless those values were the cause.
pub(crate) fn explain(error: Error, top: c_int) -> Error {
    // Not `str::contains`, whose searchers every module would then carry.
    const WORDS: &[u8] = b"stack overflow";
    let mut parts = error.message().windows(WORDS.len());
    let is_cause = top > NEARLY_ALL && parts.any(|part| part == WORDS);
    if is_cause { overflow(top) } else { error }
}

/// Says that the running function has passed the limit, if warnings are asked for. `[-0, +0, -]`
#[cold]
#[cfg_attr(not(debug_assertions), expect(dead_code))]
pub(crate) unsafe fn warn(state: State) {
    let (variable, prefix) = WARNINGS;
    if std::env::var_os(variable).is_none() {
        return;
    }
    // SAFETY: looking at frames neither raises nor touches the stack.
    let (own, site) = unsafe { (sys::frame_info(state, 0), crate::trace::call_site(state)) };
    let site = site.map(|site| format!("{site}: ")).unwrap_or_default();
    let name = own.and_then(|own| own.name);
    let name = name.map_or("a native function".into(), |name| format!("'{name}'"));
    let line = format!(
        "{prefix}{site}{name} holds more values than the 8,000 slots of Lua 5.1 and LuaJIT allow; {ADVICE}"
    );
    // A warning that cannot be written is no reason to fail the call.
    let _ = writeln!(std::io::stderr(), "{}", line.replace(char::is_control, "?"));
}
