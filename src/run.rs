//! `perilune run`.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};

/// Run a Lua script, with `lxp` and `dir` ready to require
#[derive(clap::Args)]
pub struct Options {
    /// Leave out the built-in `lxp` and `dir`, so that `require` searches for them
    #[arg(long)]
    no_preload: bool,

    /// The script, or `-` for standard input, and its arguments
    #[arg(required = true, trailing_var_arg = true, value_names = ["SCRIPT", "ARG"], num_args = 1..)]
    script: Vec<OsString>,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let script = Path::new(&options.script[0]);
    if script != "-" {
        let advice = "give the path of a Lua script, or `-` for standard input";
        if script.is_dir() {
            bail!("{} is a folder; {advice}", script.display());
        } else if script.try_exists().is_ok_and(|exists| !exists) {
            bail!("cannot open {}: no such file; {advice}", script.display());
        }
    }
    let command_line: Vec<_> = env::args_os().collect();
    let position = command_line.len() - options.script.len();
    let modules = if options.no_preload {
        Vec::new()
    } else {
        [lxp::MODULES, &[dir::MODULE]].concat()
    };
    Ok(perilune_host::standalone(&command_line, position, &modules))
}
