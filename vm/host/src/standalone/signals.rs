//! Ctrl-C and broken pipes, as a C program has them.

use std::ffi::c_int;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};

use perilune_sys::{self as sys, raw};

/// The state that Ctrl-C interrupts, or null.
static TARGET: AtomicPtr<raw::lua_State> = AtomicPtr::new(null_mut());
/// How many signal handlers may be using [`TARGET`]: one can run on any thread.
static HANDLERS: AtomicUsize = AtomicUsize::new(0);
/// The thread that runs [`TARGET`].
#[cfg(unix)]
static RUNNER: AtomicUsize = AtomicUsize::new(0);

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
    /// The state runs on this thread, and the result is dropped here before the state is closed.
    pub unsafe fn raise_in(state: sys::State) -> Option<Self> {
        TARGET
            .compare_exchange(null_mut(), state, SeqCst, SeqCst)
            .ok()?;
        #[cfg(unix)]
        RUNNER.store(this_thread(), SeqCst);
        handle(on_interrupt as *const () as libc::sighandler_t);
        Some(Interrupts(()))
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        TARGET.store(null_mut(), SeqCst);
        while HANDLERS.load(SeqCst) != 0 {
            std::hint::spin_loop();
        }
        // Last, since a handler that passes the signal on sets itself again.
        handle(libc::SIG_DFL);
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

#[cfg(unix)]
fn this_thread() -> usize {
    // SAFETY: no precondition, and it may be called in a signal handler.
    unsafe { libc::pthread_self() as usize }
}

/// Sends the signal on to the state's thread, unless this is it. From Lua 5.4 on `lua_sethook` walks
/// the list of calls, which that thread could be freeing. Windows has no way to do so.
fn pass_on() -> bool {
    #[cfg(unix)]
    if RUNNER.load(SeqCst) != this_thread() {
        handle(on_interrupt as *const () as libc::sighandler_t);
        // SAFETY: that thread cannot get past dropping `Interrupts` while `HANDLERS` counts this one.
        unsafe { libc::pthread_kill(RUNNER.load(SeqCst) as libc::pthread_t, libc::SIGINT) };
        return true;
    }
    false
}

extern "C" fn on_interrupt(_: c_int) {
    HANDLERS.fetch_add(1, SeqCst);
    let state = TARGET.load(SeqCst);
    if !state.is_null() && !pass_on() {
        let always = raw::LUA_MASKCALL | raw::LUA_MASKRET | raw::LUA_MASKCOUNT;
        // SAFETY: `lua_sethook` is made to be called from a signal handler on the state's thread, and
        // the state stays open while `HANDLERS` counts this one.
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
