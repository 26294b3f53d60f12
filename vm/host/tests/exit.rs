//! `os.exit` in an embedded state. Each test runs itself again, in a process that the script ends.

#![forbid(unsafe_code)]

use std::cell::RefCell;
use std::hint::black_box;
use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use perilune::{Callable, Result, function, native};
use perilune_host::State;

/// Runs `body` in another process, where it must exit with 7. Returns what that printed.
fn exits(body: fn()) -> String {
    if env::var_os("PERILUNE_TEST_EXIT").is_some() {
        body();
    }
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
        .env("PERILUNE_TEST_EXIT", "1")
        // With it, glibc overwrites what is freed.
        .env("MALLOC_PERTURB_", "165")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(7), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Uses its state once more as the thread ends.
struct Farewell(RefCell<State>);

impl Drop for Farewell {
    fn drop(&mut self) {
        assert!(self.0.get_mut().run::<()>("farewell", "").is_err());
    }
}

#[test]
fn a_state_in_a_thread_local_is_closed_once() {
    let printed = exits(|| {
        thread_local!(static STATE: RefCell<State> = State::new().unwrap().into());
        let script = r#"
            local function finalize() io.write("finalized") end
            kept = newproxy and newproxy(true) or setmetatable({}, { __gc = finalize })
            getmetatable(kept).__gc = finalize
            os.exit(7, true)
        "#;
        STATE.with_borrow_mut(|state| state.run::<()>("script", script).unwrap());
    });
    let closes = perilune::VERSION != perilune::Version::Lua51;
    assert_eq!(printed.matches("finalized").count(), usize::from(closes));
}

#[test]
fn a_state_that_a_script_has_left_by_exiting_cannot_be_entered() {
    exits(|| {
        thread_local!(static STATE: Farewell = Farewell(State::new().unwrap().into()));
        STATE.with(|own| {
            own.0
                .borrow_mut()
                .run::<()>("script", "os.exit(7, true)")
                .unwrap()
        });
    });
}

#[function]
fn read_beside(text: &[u8], f: Callable) -> Result<()> {
    /// Keeps the process alive for a while after the state is closed.
    struct Linger;
    impl Drop for Linger {
        fn drop(&mut self) {
            thread::sleep(Duration::from_millis(200));
        }
    }
    thread_local!(static LINGER: Linger = const { Linger });
    LINGER.with(|_| ());
    thread::scope(|scope| {
        scope.spawn(|| {
            while black_box(text).iter().all(|&byte| byte == b'x') {}
            std::process::abort();
        });
        f.call(())
    })
}

#[test]
fn what_another_thread_has_borrowed_outlasts_a_closing_exit() {
    exits(|| {
        let script = "(...)(('x'):rep(5000), function() os.exit(7, true) end)";
        let run = State::new().unwrap().enter(|lua| {
            lua.load("script", script)?
                .call::<()>(native::<read_beside>())
        });
        run.unwrap();
    });
}
