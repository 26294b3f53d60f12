//! Ctrl-C in a program with several threads. It has a process of its own, since it gets a signal.

#![cfg(unix)]

use std::path::Path;
use std::process::ExitCode;

/// The system gives the signal to the main thread, which here only waits for the script's.
#[test]
fn ctrl_c_reaches_a_script_that_runs_on_another_thread() {
    let script = Path::new(env!("CARGO_TARGET_TMPDIR")).join("interrupt.lua");
    let source = r#"
        if jit then jit.off() end
        local ok, message = pcall(function()
          io.popen("kill -INT $PPID")
          while os.clock() < 20 do end
        end)
        assert(not ok and message == "interrupted!", message)
    "#;
    std::fs::write(&script, source).unwrap();
    let run = move || perilune_host::standalone(&["lua".into(), script.into()], 1, &[]);
    assert_eq!(std::thread::spawn(run).join().unwrap(), ExitCode::SUCCESS);
}
