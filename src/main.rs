//! The `perilune` command.

#![forbid(unsafe_code)]

mod run;

use std::process::ExitCode;

use clap::Parser;

/// Runs Lua scripts with `lxp` and `dir`, and makes native Lua modules from Rust crates.
#[derive(Parser)]
#[command(name = "perilune", version)]
enum Command {
    Run(run::Options),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(options) => run::run(&options),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("perilune: {error:#}");
        ExitCode::FAILURE
    })
}
