//! Ctrl-C and broken pipes, as a C program has them.

use std::ffi::c_int;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};

use perilune_sys::{self as sys, raw};

/// The state that Ctrl-C interrupts, or null.
static TARGET: AtomicPtr<raw::lua_State> = AtomicPtr::new(null_mut());
/// How many signal handlers may be using [`TARGET`]: one can run on any thread.
static HANDLERS: AtomicUsize = AtomicUsize::new(0);

/// Rust ignores `SIGPIPE`, and `print` ignores failure, so `script | head` would never end.
pub fn end_on_broken_pipe() {
    #[cfg(unix)]
    // SAFETY: restores the system's default action.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
    }
}

/// While it lives, the first Ctrl-C raises `interrupted!`, and a second one ends the process.
pub struct Interrupts(());

impl Interrupts {
    /// Gives nothing if another state has Ctrl-C already.
    ///
    /// # Safety
    ///
    /// The result is dropped before the state is closed.
    pub unsafe fn raise_in(state: sys::State) -> Option<Self> {
        TARGET
            .compare_exchange(null_mut(), state, SeqCst, SeqCst)
            .ok()?;
        handle(on_interrupt as *const () as libc::sighandler_t);
        Some(Interrupts(()))
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        handle(libc::SIG_DFL);
        TARGET.store(null_mut(), SeqCst);
        while HANDLERS.load(SeqCst) != 0 {
            std::hint::spin_loop();
        }
    }
}

/// Sets what the next `SIGINT` does. A system call that it interrupts fails, so a read stops waiting.
fn handle(handler: libc::sighandler_t) {
    // SAFETY: the handler is the default or `on_interrupt`, and zeroes are a valid `sigaction`.
    unsafe {
        cfg_select! {
            unix => {
                let mut action: libc::sigaction = std::mem::zeroed();
                action.sa_sigaction = handler;
                action.sa_flags = libc::SA_RESETHAND as _;
                libc::sigaction(libc::SIGINT, &action, null_mut());
            }
            _ => { libc::signal(libc::SIGINT, handler); }
        }
    }
}

extern "C" fn on_interrupt(_: c_int) {
    HANDLERS.fetch_add(1, SeqCst);
    let state = TARGET.load(SeqCst);
    if !state.is_null() {
        let always = raw::LUA_MASKCALL | raw::LUA_MASKRET | raw::LUA_MASKCOUNT;
        // SAFETY: `lua_sethook` is made to be called from a signal handler, and the state stays open
        // while `HANDLERS` counts this one.
        unsafe { sys::lua_sethook(state, Some(stop), always, 1) };
    }
    HANDLERS.fetch_sub(1, SeqCst);
}

unsafe extern "C-unwind" fn stop(state: sys::State, _: *mut sys::lua_Debug) {
    // SAFETY: a hook has `LUA_MINSTACK` slots and may raise, and this one owns nothing.
    unsafe {
        sys::lua_sethook(state, None, 0, 0);
        sys::push_bytes(state, b"interrupted!");
        sys::lua_error(state);
    }
}
