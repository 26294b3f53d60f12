//! A host's state: its libraries, chunks, limits and errors.

use perilune::{Bytes, Closure, Table, VERSION, Value};
use perilune_host::{Error, ErrorKind, Library, State};

use crate::support::Token;

#[perilune::module(name = "host.greeting")]
mod greeting {
    #[function]
    fn hello(name: &str) -> String {
        format!("hello, {name}")
    }
}

#[track_caller]
fn failure(state: &mut State, script: impl AsRef<[u8]>) -> Error {
    state.run::<()>("script", script).unwrap_err()
}

#[track_caller]
fn assert_fails(state: &mut State, script: impl AsRef<[u8]>, expected: &str) {
    let message = failure(state, script).to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_state_has_only_the_chosen_libraries() {
    let present = |libraries: &[Library]| {
        let mut state = State::builder().libraries(libraries).build().unwrap();
        let names = ["print", "require", "string", "math", "io", "os", "debug"];
        let is_present = |name: &&str| state.run("probe", format!("return {name}")).unwrap();
        names
            .into_iter()
            .filter(is_present)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(present(&[]), "");
    assert_eq!(present(&[Library::Math, Library::String]), "string math");
    assert_eq!(present(&[Library::Package]), "require");
    assert_eq!(present(Library::DEFAULT), "print require string math io os");
    assert_eq!(
        present(Library::ALL),
        "print require string math io os debug"
    );
}

#[test]
fn raw_memory_stays_out_of_reach_without_the_ffi_library() {
    // In LuaJIT, such a literal loads the FFI, and a buffer hands out pointers.
    let script = r#"
        (loadstring or load)("return 1LL")
        return (pcall(require, "ffi")), (pcall(require, "string.buffer"))
    "#;
    assert_eq!(
        State::new()
            .unwrap()
            .run::<(bool, bool)>("script", script)
            .unwrap(),
        (false, false)
    );
    let mut open = State::builder().libraries(Library::ALL).build().unwrap();
    let is_jit = VERSION == perilune::Version::LuaJit;
    assert_eq!(
        open.run::<(bool, bool)>("script", script).unwrap(),
        (is_jit, is_jit)
    );
}

#[test]
fn a_chunk_gives_its_results_and_leaves_its_globals() {
    let mut state = State::new().unwrap();
    let results: (i64, Option<String>, Vec<f64>) =
        state.run("first", "x = 2 return 1, nil, { 0.5 }").unwrap();
    assert_eq!(results, (1, None, vec![0.5]));
    assert_eq!(
        state.enter(|lua| lua.globals()?.get::<i64>("x")).unwrap(),
        2
    );
}

#[test]
fn a_preloaded_module_can_be_required() {
    let mut state = State::builder().preload(greeting::MODULE).build().unwrap();
    let text: String = state
        .run("script", "return require('host.greeting').hello('you')")
        .unwrap();
    assert_eq!(text, "hello, you");
    let refused = State::builder()
        .libraries(&[Library::Base])
        .preload(greeting::MODULE)
        .build();
    assert!(
        refused
            .unwrap_err()
            .to_string()
            .contains("without the package library")
    );
}

/// Runs `body` with a new folder, which is the state's `folder` and its `package.path`.
fn with_folder(name: &str, state: &mut State, body: impl FnOnce(&mut State, &std::path::Path)) {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("{name}-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let pointed = state.enter(|lua| {
        lua.globals()?.set("folder", &*folder)?;
        lua.globals()?
            .field::<Table>("package")?
            .set("path", folder.join("?.lua"))
    });
    pointed.unwrap();
    body(state, &folder);
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn binary_chunks_are_loaded_only_on_request() {
    let dump = "return string.dump(function() return 7 end)";
    let Bytes(binary) = State::new().unwrap().run("dump", dump).unwrap();
    for accept in [false, true] {
        let mut state = State::builder().binary_chunks(accept).build().unwrap();
        with_folder("binary", &mut state, |state, folder| {
            std::fs::write(folder.join("seven.lua"), &binary).unwrap();
            state
                .enter(|lua| lua.globals()?.set("binary", &binary[..]))
                .unwrap();
            for chunk in [
                &binary[..],
                b"return assert((loadstring or load)(binary))()",
                b"return assert(load(binary:gmatch('.')))()",
                b"return assert(loadfile(folder .. '/seven.lua'))()",
                b"return dofile(folder .. '/seven.lua')",
                b"return (require 'seven')",
            ] {
                match accept {
                    true => assert_eq!(state.run::<i64>("script", chunk).unwrap(), 7),
                    false => assert_fails(state, chunk, "attempt to load a binary chunk"),
                }
            }
        });
    }
}

#[test]
fn source_loads_in_every_way_while_binary_chunks_are_refused() {
    with_folder("source", &mut State::new().unwrap(), |state, folder| {
        std::fs::write(
            folder.join("text.lua"),
            "\u{FEFF}#!/bin/lua\nreturn x or ... or 7",
        )
        .unwrap();
        std::fs::write(folder.join("broken.lua"), "#!/bin/lua\nreturn return").unwrap();
        let script = r#"
            assert(load(("return 1 + 20 + 300"):gmatch("."))() == 321)
            assert(require "text" == "text" and dofile(folder .. "/text.lua") == 7)
            if not setfenv then assert(loadfile(folder .. "/text.lua", "t", { x = 8 })() == 8) end
            assert(select(2, loadfile(folder .. "/none.lua")):find("cannot open"))
        "#;
        state.run::<()>("script", script).unwrap();
        assert_fails(state, "require 'broken'", "broken.lua:2:");
        assert_fails(state, "require 'none'", "none.lua'");
    });
}

#[test]
fn scripts_cannot_load_native_libraries_unless_allowed() {
    let script = "return package.loadlib ~= nil, #(package.searchers or package.loaders)";
    for (allow, expected) in [(false, (false, 2)), (true, (true, 4))] {
        let mut state = State::builder().c_modules(allow).build().unwrap();
        assert_eq!(state.run::<(bool, u8)>("script", script).unwrap(), expected);
    }
}

#[test]
fn memory_is_capped_and_the_state_survives() {
    const LIMIT: usize = 1 << 20;
    let mut state = State::builder().memory_limit(LIMIT).build().unwrap();
    for script in [
        "local t = {} for i = 1, 1e8 do t[i] = i end",
        "return ('x'):rep(2e6)",
    ] {
        assert_eq!(failure(&mut state, script).kind(), ErrorKind::Memory);
        assert!(state.memory_used() <= LIMIT);
        state.enter(|lua| lua.collect()).unwrap();
    }
    let large = state.enter(|lua| lua.make::<Value>(vec![0; LIMIT]).map(drop));
    assert_eq!(large.unwrap_err().kind(), ErrorKind::Memory);
    assert_eq!(
        state
            .run::<usize>("script", "return #('x'):rep(1e4)")
            .unwrap(),
        10_000
    );
}

#[test]
fn a_full_state_still_drops_its_values_when_it_closes() {
    let mut state = State::builder().memory_limit(1 << 18).build().unwrap();
    let held = Token::new();
    let closure = Closure::new("hold", move || size_of_val(&held));
    state
        .enter(|lua| lua.globals()?.set("hold", closure))
        .unwrap();
    failure(&mut state, "while true do list = { list } end");
    drop(state);
    assert_eq!(Token::alive(), 0);
}

#[test]
fn instructions_are_capped_for_each_entry() {
    let mut state = State::builder().instruction_limit(50_000).build().unwrap();
    for script in [
        "while true do end",
        "while true do pcall(function() while true do end end) end",
        "coroutine.wrap(function() while true do end end)()",
        "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
        "if jit then jit.on() end for _ = 1, 1e9 do end",
    ] {
        assert_fails(&mut state, script, "instruction limit exceeded");
        state
            .run::<()>("script", "for _ = 1, 20000 do end")
            .unwrap();
    }
}

#[test]
fn an_error_is_a_standard_error_with_a_traceback() {
    let script =
        "local function inner()\n error('deep')\n end\n function outer() inner() end\n outer()";
    let error = failure(&mut State::new().unwrap(), script);
    assert_eq!(error.kind(), ErrorKind::Lua);
    let traceback = error.traceback().unwrap().to_owned();
    for line in [
        "script:2: in function 'inner'",
        "script:4: in function 'outer'",
        "script:5: in main chunk",
    ] {
        assert!(traceback.contains(line), "{traceback}");
    }
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert_eq!(boxed.to_string(), "script:2: deep");
    assert_eq!(format!("{boxed:#}"), format!("script:2: deep\n{traceback}"));
}

#[test]
fn an_error_of_any_type_has_a_kind_and_a_message() {
    let mut state = State::new().unwrap();
    for (script, kind, message) in [
        ("return return", ErrorKind::Syntax, "script:1:"),
        (
            "error({})",
            ErrorKind::Lua,
            "(error object is a table value)",
        ),
        ("error(42, 0)", ErrorKind::Lua, "42"),
        (
            "error(setmetatable({}, { __tostring = function() return 'shown' end }))",
            ErrorKind::Lua,
            "shown",
        ),
        (
            "error(setmetatable({}, { __tostring = error }))",
            ErrorKind::Lua,
            "(error object is a table value)",
        ),
        (
            "local function f() return 1 + f() end f()",
            ErrorKind::Lua,
            "stack overflow",
        ),
    ] {
        let error = failure(&mut state, script);
        assert!(
            error.kind() == kind && error.to_string().contains(message),
            "{script}: {error:?}"
        );
    }
    let error = failure(&mut state, "error({ code = 7 })");
    let code = state.enter(|lua| error.value(lua)?.to::<Table>()?.get::<i64>("code"));
    assert_eq!(code.unwrap(), 7);
}

#[test]
fn an_error_object_keeps_its_traceback() {
    let script = "error(setmetatable({}, { __tostring = function() return 'shown' end }))";
    let error = failure(&mut State::new().unwrap(), script);
    assert!(
        error
            .traceback()
            .unwrap()
            .contains("script:1: in main chunk")
    );
}

#[test]
fn a_panic_in_the_host_passes_through_and_leaves_the_state_usable() {
    let mut state = State::new().unwrap();
    let entry = || state.enter::<()>(|lua| lua.scope((), |_, ()| panic!("in the host")));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(entry)).is_err());
    assert_eq!(state.run::<i64>("script", "return 1").unwrap(), 1);
}

#[test]
fn each_thread_runs_its_own_state() {
    let together = std::sync::Barrier::new(4);
    std::thread::scope(|threads| {
        for id in 0..4 {
            let together = &together;
            threads.spawn(move || {
                let mut state = State::builder().preload(greeting::MODULE).build().unwrap();
                state.enter(|lua| lua.globals()?.set("id", id)).unwrap();
                together.wait();
                for _ in 0..200 {
                    let script = "return require('host.greeting').hello(id)";
                    assert_eq!(
                        state.run::<String>("script", script).unwrap(),
                        format!("hello, {id}")
                    );
                    let error = failure(&mut state, "error({ id })");
                    let raised = state.enter(|lua| error.value(lua)?.to::<Vec<i32>>());
                    assert_eq!(raised.unwrap(), [id]);
                }
            });
        }
    });
}
