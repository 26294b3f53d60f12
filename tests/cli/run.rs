//! `perilune run` behaves as the stock `lua` program.

use std::env::{self, consts};
use std::fs::File;

use perilune::{VERSION, Version};

use crate::{ROOT, Scratch, outcome, printed};

#[test]
fn the_readme_example_prints_an_outline_of_a_file_or_of_standard_input() {
    let scratch = Scratch::new();
    let (script, feed) = (
        format!("{ROOT}/examples/outline.lua"),
        format!("{ROOT}/examples/feed.xml"),
    );
    let outline = printed(&mut scratch.perilune(&["run", &script, &feed]));
    assert!(
        outline.starts_with("+ rss\n  + channel\n") && outline.ends_with("- rss\n"),
        "{outline}"
    );
    assert_eq!(
        printed(
            scratch
                .perilune(&["run", &script])
                .stdin(File::open(feed).unwrap())
        ),
        outline
    );
}

#[test]
fn a_script_gets_its_arguments_untouched() {
    let scratch = Scratch::new();
    for arguments in [
        &[][..],
        &["--help", "-h", "--no-preload"],
        &["--", "", "a b", "-"],
    ] {
        let mut command = scratch.script(
            "print(arg[-1], arg[0], #arg, table.concat(arg, '|'), table.concat({...}, '|'))",
        );
        let (count, all) = (arguments.len(), arguments.join("|"));
        assert_eq!(
            printed(command.args(arguments)),
            format!("run\tscript.lua\t{count}\t{all}\t{all}\n")
        );
    }
    assert_eq!(
        printed(scratch.script("print(select('#', ...))").args(["x"; 1000])),
        "1000\n"
    );
}

#[test]
fn a_dash_reads_the_script_from_standard_input() {
    let scratch = Scratch::new();
    scratch.write("input", "print(arg[0], ...)");
    let input = File::open(scratch.path("input")).unwrap();
    assert_eq!(
        printed(scratch.perilune(&["run", "-", "a"]).stdin(input)),
        "-\ta\n"
    );
}

#[test]
fn scripts_run_as_in_stock_lua() {
    let finalized = "local function f() print('finalized') end
        keep = newproxy and newproxy(true) or setmetatable({}, { __gc = f })
        getmetatable(keep).__gc = f ";
    let scratch = Scratch::new();
    for (source, code, out) in [
        (
            "#!/usr/bin/env -S perilune run\nprint(debug.getinfo(1, 'l').currentline)",
            0,
            "2\n",
        ),
        ("io.write('no line end')", 0, "no line end"),
        ("io.write('flushed') os.exit(3)", 3, "flushed"),
        ("return 5", 0, ""),
        (finalized, 0, "finalized\n"),
        (&format!("{finalized} error('after')"), 1, "finalized\n"),
        // How a script tells that it is the main one.
        (
            "print((pcall(debug.getlocal, 3, 1)), (pcall(debug.getlocal, 4, 1)))",
            0,
            "true\tfalse\n",
        ),
        (
            "print((loadstring or load)(string.dump(function() return 7 end))())",
            0,
            "7\n",
        ),
        (
            "print(type(require 'lxp'.new), type(require 'lxp.lom'.parse), type(require 'dir'.open))",
            0,
            "function\tfunction\tfunction\n",
        ),
    ] {
        let (actual_code, actual_out, errors) = outcome(&mut scratch.script(source));
        assert_eq!(
            (actual_code, actual_out.as_str()),
            (code, out),
            "{source}: {errors}"
        );
    }
}

#[test]
fn an_error_gives_its_message_a_traceback_and_the_exit_code_1() {
    let scratch = Scratch::new();
    for (source, message, has_traceback) in [
        (
            "local function f() error('boom') end\nf()",
            "script.lua:1: boom\n",
            true,
        ),
        (
            "debug, error = nil; local x = nil + 1",
            "script.lua:1: attempt to perform arithmetic",
            true,
        ),
        ("error({})", "(error object is a table value)\n", true),
        (
            "error(setmetatable({}, { __tostring = function() return 'shown' end }))",
            "shown\n",
            false,
        ),
        ("x = = 1", "script.lua:1: unexpected symbol", false),
    ] {
        let (code, _, errors) = outcome(&mut scratch.script(source));
        assert_eq!(code, 1, "{source}");
        assert!(
            errors.starts_with(&format!("perilune: {message}")),
            "{errors}"
        );
        assert_eq!(
            errors.contains("stack traceback:") && errors.contains("in main chunk"),
            has_traceback,
            "{errors}"
        );
        assert!(!errors.contains("setup"), "{errors}");
    }
    let (code, _, errors) =
        outcome(&mut scratch.script("local function f() return 1 + f() end f()"));
    assert!(code == 1 && errors.contains("stack overflow"), "{errors}");
}

#[test]
fn lua_init_runs_first() {
    let scratch = Scratch::new();
    scratch.write("init.lua", "x = 'file'");
    let run = |init| outcome(scratch.script("print(x)").env("LUA_INIT", init));
    assert_eq!(run("x = 'text'").1, "text\n");
    assert_eq!(run("@init.lua").1, "file\n");
    let (code, out, errors) = run("error('early')");
    assert!(
        code == 1 && out.is_empty() && errors.contains("LUA_INIT:1: early"),
        "{errors}"
    );

    let own = format!("LUA_INIT_{}", VERSION.flag().replace('.', "_"));
    let expected = if matches!(VERSION, Version::Lua51 | Version::LuaJit) {
        "1\n"
    } else {
        "2\n"
    };
    assert_eq!(
        printed(
            scratch
                .script("print(x)")
                .env("LUA_INIT", "x = 1")
                .env(own, "x = 2")
        ),
        expected
    );
}

#[test]
fn lua_path_replaces_or_extends_the_default() {
    let scratch = Scratch::new();
    scratch.write("lib/found.lua", "return 'found'");
    let run = |path| {
        printed(
            scratch
                .script("print((require 'found'), package.path)")
                .env("LUA_PATH", path),
        )
    };
    assert_eq!(run("lib/?.lua"), "found\tlib/?.lua\n");
    assert!(run("lib/?.lua;;").contains("/usr/share/lua/5."));
}

#[test]
fn c_modules_load_from_lua_cpath_but_the_built_in_ones_come_first() {
    let scratch = Scratch::new();
    let libraries = env::current_exe().unwrap().with_file_name(format!(
        "{}?{}",
        consts::DLL_PREFIX,
        consts::DLL_SUFFIX
    ));
    assert_eq!(
        printed(
            scratch
                .script("print(type((require 'calls')))")
                .env("LUA_CPATH", libraries)
        ),
        "table\n"
    );

    scratch.write("dir.lua", "return 'a file'");
    assert_eq!(
        printed(&mut scratch.script("print(type((require 'dir')))")),
        "table\n"
    );
    assert_eq!(
        printed(&mut scratch.perilune(&["run", "--no-preload", "script.lua"])),
        "string\n"
    );
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsStr;
    use std::io::Read;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use crate::{Scratch, printed};

    /// Starts a script, and waits for the next byte that it prints.
    fn start(scratch: &Scratch, source: &str) -> Child {
        // LuaJIT's compiled loops call no hook.
        let source = format!("if jit then jit.off() end io.stdout:setvbuf('no') {source}");
        let mut child = scratch
            .script(source)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        wait_for_byte(&mut child);
        child
    }

    fn wait_for_byte(child: &mut Child) {
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    }

    fn interrupt(child: &Child) {
        printed(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]));
    }

    #[test]
    fn arguments_need_not_be_utf8() {
        let scratch = Scratch::new();
        let mut command = scratch.script("print((...):byte(1, -1))");
        assert_eq!(
            printed(command.arg(OsStr::from_bytes(b"\xFFa"))),
            "255\t97\n"
        );
    }

    #[test]
    fn a_broken_pipe_ends_the_script_silently() {
        let scratch = Scratch::new();
        let mut child = start(&scratch, "for _ = 1, 1e6 do print('line') end");
        child.stdout = None;
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.signal(), output.stderr),
            (Some(13), Vec::new())
        );
    }

    #[test]
    fn ctrl_c_raises_an_error() {
        let scratch = Scratch::new();
        let child = start(&scratch, "io.write('.') while os.clock() < 20 do end");
        interrupt(&child);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            output
                .stderr
                .starts_with(b"perilune: interrupted!\nstack traceback:"),
            "{output:?}"
        );
    }

    #[test]
    fn a_second_ctrl_c_ends_a_script_that_caught_the_first() {
        let scratch = Scratch::new();
        let mut child = start(
            &scratch,
            "for _ = 1, 3 do pcall(function() io.write('.') while os.clock() < 20 do end end) end",
        );
        interrupt(&child);
        wait_for_byte(&mut child);
        interrupt(&child);
        assert_eq!(child.wait().unwrap().signal(), Some(2));
    }
}
