//! `host PLUGIN.lua [MODULE=LIBRARY...]` filters standard input, line by line, through a Lua plugin.
//!
//! The plugin has no `io` or `os`, limited memory and time, and only the native modules named here.

#![forbid(unsafe_code)]

use std::io::{self, Write};
use std::process::ExitCode;

use perilune::{Callable, Root};
use perilune_host::{Error, Library, Result, State};

/// What this program offers its plugins.
#[perilune::module(name = "host.text")]
mod text {
    /// The words of a line.
    #[function]
    fn words(line: &str) -> Vec<&str> {
        line.split_whitespace().collect()
    }
}

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    // The alternate form adds Lua's traceback.
    eprintln!("host: {error:#}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    const USAGE: &str = "usage: host PLUGIN.lua [MODULE=LIBRARY...]";
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().ok_or(USAGE)?;
    let shown = path.to_string_lossy();
    let source = std::fs::read(&path).map_err(|error| Error::wrap(error).context(&*shown))?;

    let mut state = State::builder()
        .libraries(&[
            Library::Base,
            Library::Package,
            Library::String,
            Library::Table,
            Library::Math,
        ])
        .preload(text::MODULE)
        .memory_limit(16 << 20)
        .instruction_limit(1_000_000)
        .build()?;
    for argument in arguments {
        let argument = argument.to_str().ok_or("MODULE=LIBRARY must be UTF-8")?;
        let (name, library) = argument.split_once('=').ok_or(USAGE)?;
        state.load_module(name, library)?;
    }

    // A root keeps the function between entries, and each entry has its own count of instructions.
    let filter: Root = state.run(&shown, source)?;
    for (number, line) in (1_u64..).zip(io::stdin().lines()) {
        let line = line?;
        let result: Option<String> =
            state.enter(|lua| filter.get::<Callable>(lua)?.call((line, number)))?;
        if let Some(replacement) = result {
            writeln!(io::stdout(), "{replacement}")?;
        }
    }
    Ok(())
}
