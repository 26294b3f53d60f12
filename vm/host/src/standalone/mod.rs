//! Runs a script as the stock `lua` program does.

mod signals;

use std::env::consts;
use std::ffi::{OsString, c_int};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use perilune::{Module, VERSION, raw};
use perilune_sys as sys;

use crate::{Library, exiting, libraries};

/// Runs the script `command_line[script]` as the stock `lua` program does, with `modules` preloaded.
///
/// The script has every standard library, `arg`, and `LUA_INIT`, `LUA_PATH` and `LUA_CPATH`; `-` is
/// standard input. An error goes to standard error with its traceback, and gives the exit code 1.
///
/// Call it as the last thing in `main`. From then on a broken pipe ends the process, and until it
/// returns Ctrl-C raises an error in the script. C modules load if the program exports Lua's
/// functions, as [`State::load_module`](crate::State::load_module) explains.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     let command_line: Vec<_> = std::env::args_os().collect();
///     perilune_host::standalone(&command_line, 1, &[])
/// }
/// ```
pub fn standalone(command_line: &[OsString], script: usize, modules: &[Module]) -> ExitCode {
    let fail = |message: &[u8]| {
        let program = command_line
            .first()
            .and_then(|path| Path::new(path).file_name());
        let program = program.map_or(&b"lua"[..], |name| name.as_encoded_bytes());
        // There is nowhere left to report that this failed.
        let _ = io::stderr().write_all(&[program, b": ", message, b"\n"].concat());
        ExitCode::FAILURE
    };
    if script >= command_line.len() {
        return fail(b"no script was given");
    }
    signals::end_on_broken_pipe();
    // SAFETY: no precondition. Unlike a `State`, it has Lua's own allocator and warning function.
    let state = unsafe { sys::raw::luaL_newstate() };
    // SAFETY: a new state has its `LUA_MINSTACK` slots.
    if state.is_null() || !unsafe { raw::prepare(state) } {
        return fail(b"cannot create a Lua state: not enough memory");
    }
    // SAFETY: the state is prepared and idle, stays on this thread, and is not used once closed.
    unsafe {
        exiting::adopt(state);
        let opened = raw::enter(state, |lua| {
            libraries::open(lua, Library::ALL)?;
            modules.iter().try_for_each(|&module| lua.preload(module))
        });
        let code = match opened.map(|()| run(state, command_line, script)) {
            Ok(sys::LUA_OK) => ExitCode::SUCCESS,
            Ok(_) if sys::lua_type(state, -1) == sys::LUA_TSTRING => fail(sys::to_bytes(state, -1)),
            Ok(_) => fail(b"(error object is not a string)"),
            Err(error) => fail(error.message()),
        };
        sys::lua_close(state);
        code
    }
}

/// Runs `LUA_INIT` and the script. Returns the status, and on failure leaves the message.
///
/// They run right above one C function, since scripts count the levels of the stack to tell whether
/// they are the main one.
///
/// # Safety
///
/// `state` is a prepared, idle main thread.
unsafe fn run(state: sys::State, command_line: &[OsString], script: usize) -> c_int {
    // SAFETY: the state runs on this thread, and outlives this call.
    let _interrupts = unsafe { signals::Interrupts::raise_in(state) };
    let words = c_int::try_from(command_line.len()).unwrap_or(c_int::MAX);
    // SAFETY: the job only borrows, and makes room for the command line. The setup returns three
    // functions, and each loader leaves nothing, or a function and its arguments.
    unsafe {
        sys::protect(state, 0, &mut || {
            if sys::load(state, include_bytes!("setup.lua"), c"=setup") != sys::LUA_OK {
                return sys::lua_error(state);
            }
            sys::push_bytes(state, VERSION.flag().as_bytes());
            sys::push_bytes(state, consts::ARCH.as_bytes());
            sys::push_integer(state, script as i64);
            sys::check_stack(state, words, c"too many arguments to script");
            for word in command_line {
                sys::push_bytes(state, word.as_encoded_bytes());
            }
            sys::call(state, 3 + words, 3);
            let top = sys::lua_gettop(state);
            let (handler, loaders) = (top - 2, [top - 1, top]);
            for loader in loaders {
                sys::lua_pushvalue(state, loader);
                sys::call(state, 0, sys::LUA_MULTRET);
                let values = sys::lua_gettop(state) - top;
                if values > 0 && sys::pcall(state, values - 1, 0, handler) != sys::LUA_OK {
                    return sys::lua_error(state);
                }
            }
            0
        })
    }
}
