//! The `perilune` command.

#![forbid(unsafe_code)]

mod build;
mod cargo;
mod dist;
mod lua;
mod new;
mod run;
mod source;
mod test;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

const START: &str = "\
To make a module:
  perilune new greeter && cd greeter
  perilune test
  perilune build --lua 5.4
  lua5.4 -e 'print(require(\"greeter\").greet(\"world\"))'";

/// Make native Lua modules in Rust, and run Lua scripts with `lxp` and `dir`
#[derive(Parser)]
#[command(name = "perilune", version = lua::version_line(), after_help = START)]
enum Command {
    New(new::Options),
    Test(test::Options),
    Build(build::Options),
    Dist(dist::Options),
    Run(run::Options),
}

fn main() -> ExitCode {
    // `lua` takes a script without a subcommand.
    if let Some(word) = std::env::args_os().nth(1)
        && let Some(script) = word.to_str().filter(|word| word.ends_with(".lua"))
    {
        say(&format!(
            "perilune: to run a script, use `perilune run {script}`"
        ));
        return ExitCode::from(2);
    }
    let command = match Command::try_parse() {
        Ok(command) => command,
        // clap would repeat a wrong word with its control characters.
        Err(error) if error.use_stderr() => {
            error.to_string().lines().for_each(say);
            return ExitCode::from(2);
        }
        Err(help) => help.exit(),
    };
    let outcome = match command {
        Command::New(options) => new::run(&options),
        Command::Test(options) => test::run(&options),
        Command::Build(options) => build::run(&options),
        Command::Dist(options) => dist::run(&options),
        Command::Run(options) => run::run(&options),
    };
    outcome.unwrap_or_else(|error| {
        // The causes, as `strerror` words them.
        let causes = error
            .chain()
            .map(|cause| match cause.downcast_ref::<io::Error>() {
                Some(_) => cause.to_string().split(" (os error").take(1).collect(),
                None => cause.to_string(),
            });
        say(&format!(
            "perilune: {}",
            causes.collect::<Vec<_>>().join(": ")
        ));
        ExitCode::FAILURE
    })
}

/// Prints a line on standard error. A control character, which a path may hold, is spelled out.
fn say(message: &str) {
    let show = |c: char| match c {
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    // There is nowhere left to report that this failed.
    let _ = writeln!(
        io::stderr(),
        "{}",
        message.chars().map(show).collect::<String>()
    );
}
