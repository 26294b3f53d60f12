//! What the runner of test scripts, and so `perilune test`, says of a script that passes.

#![cfg(debug_assertions)]
#![forbid(unsafe_code)]

use std::cell::RefCell;
use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

use perilune_host::scripts::Scripts;

#[perilune::module]
mod hoarder {
    use perilune::task::{Add, Close, Done, Open, Run, Step, Task, Turn};
    use perilune::*;

    #[function]
    fn hoard(f: Callable, rounds: usize) -> Result<()> {
        (0..rounds).try_for_each(|round| f.call::<Value>(round).map(drop))
    }

    /// Makes a list of 20,000 items, which the layer may keep on the stack.
    struct List(usize);

    impl Task for List {
        type Locals<'l> = ();

        fn step<'l>(&'l mut self, turn: Turn<'l>, (): ()) -> Result<impl Step<'l>> {
            self.0 += 1;
            Ok(match self.0 {
                1 => OneOf4::A(Open(())),
                ..=20_001 => OneOf4::B(Add(turn.lua().make::<Value>(self.0)?)),
                20_002 => OneOf4::C(Close),
                _ => OneOf4::D(Done(turn.reply())),
            })
        }
    }

    #[function]
    fn list<'l>() -> impl Return<'l> {
        Run(List(0), ())
    }
}

#[test]
fn a_call_that_holds_more_slots_than_lua_51_allows_gets_one_warning() {
    const SCRIPT: &str = "PERILUNE_TEST_WARNINGS";
    if let Some(script) = env::var_os(SCRIPT) {
        let code = perilune_host::standalone(&["lua".into(), script], 1, &[hoarder::MODULE]);
        return assert_eq!(code, std::process::ExitCode::SUCCESS);
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("warnings");
    fs::create_dir_all(folder.join("tests")).unwrap();
    let modest = "local m = require 'hoarder'; m.hoard(type, 7900); assert(#m.list() == 20000)";
    let wasteful = "local m = require 'hoarder'\nfor _ = 1, 3 do pcall(function() m.hoard(type, 9000) end) end";
    fs::write(folder.join("tests/modest.lua"), modest).unwrap();
    fs::write(folder.join("tests/wasteful.lua"), wasteful).unwrap();

    let interpreter = |script: &Path| {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["--exact", thread::current().name().unwrap()]);
        command.env(SCRIPT, script);
        command
    };
    let report = RefCell::new(Vec::new());
    let print = |line: &str| report.borrow_mut().push(line.replace('\\', "/"));
    let scripts = Scripts::find(&folder, "").unwrap();
    assert!(
        scripts
            .run(perilune::VERSION, None, interpreter, print)
            .unwrap()
    );
    let expected = [
        "ok      tests/modest.lua",
        "ok      tests/wasteful.lua",
        "warning tests/wasteful.lua:2: 'hoard' holds more values than the 8,000 slots of Lua 5.1 and LuaJIT allow; \
         make the handles of a long loop inside `Lua::scope`",
    ];
    assert_eq!(report.take().split_last().unwrap().1, expected);
}
