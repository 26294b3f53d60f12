//! `perilune run`.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};

/// Run a Lua script, with `lxp` and `dir` ready to require
#[derive(clap::Args)]
pub struct Options {
    /// The script, or `-` for standard input, and its arguments
    #[arg(required = true, trailing_var_arg = true, value_names = ["SCRIPT", "ARG"], num_args = 1..)]
    script: Vec<OsString>,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let script = Path::new(&options.script[0]);
    if script != "-" {
        let advice = "give the path of a Lua script, or `-` for standard input";
        match script.metadata() {
            Ok(found) if found.is_dir() => bail!("{} is a folder; {advice}", script.display()),
            Ok(_) => {}
            Err(error) => bail!("cannot open {}: {error}; {advice}", script.display()),
        }
    }
    let command_line: Vec<_> = env::args_os().collect();
    let position = command_line.len() - options.script.len();
    let modules = [lxp::MODULES, &[dir::MODULE]].concat();
    Ok(perilune_host::standalone(&command_line, position, &modules))
}
