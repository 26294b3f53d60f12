//! `perilune build`.

mod definitions;
mod layout;
mod library;
mod system;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

pub use self::library::Library;
pub use self::system::Target;
use crate::cargo::Crate;
use crate::{lua, say};

/// Build a module crate in release mode: leaves NAME.so, and NAME.d.lua for lua-language-server
#[derive(clap::Args)]
pub struct Options {
    /// The module crate [default: the one that you are in]
    #[arg(value_name = "CRATE_DIR")]
    folder: Option<PathBuf>,

    #[command(flatten)]
    lua: lua::Choice,

    /// Where to leave the module
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,

    /// Where to leave the definitions [default: beside the module]
    #[arg(long, value_name = "DIR")]
    definitions: Option<PathBuf>,

    #[command(flatten)]
    target: Target,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let package = Crate::find(options.folder.as_deref())?;
    let version = options.lua.version;
    let library = Library::build(&package, version, "release", &options.target)?;
    for path in library.install(&options.out)? {
        say(&format!("Wrote {} for {version}", path.display()));
    }
    for path in library
        .definitions
        .write(options.definitions.as_ref().unwrap_or(&options.out))?
    {
        say(&format!("Wrote {}", path.display()));
    }
    Ok(ExitCode::SUCCESS)
}
