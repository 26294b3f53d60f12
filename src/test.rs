//! `perilune test`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result};
use perilune::{VERSION, Version};
use perilune_host::scripts::Scripts;

use crate::build::{Library, Target};
use crate::cargo::{self, Crate};
use crate::lua;
use crate::source::Source;

/// Build a module crate and run its tests/*.lua. Needs no Lua on the system
#[derive(clap::Args)]
pub struct Options {
    /// The module crate [default: the one that you are in]
    #[arg(value_name = "CRATE_DIR")]
    folder: Option<PathBuf>,

    #[command(flatten)]
    lua: lua::Choice,

    /// Run only the scripts whose name contains this
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true
    )]
    only: String,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let package = Crate::find(options.folder.as_deref())?;
    let version = options.lua.version;
    let scripts = Scripts::find(&package.folder, &options.only)?;
    let library = Library::build(&package, version, "dev", &Target::default())?;

    let modules = package
        .target_folder
        .join("perilune/modules")
        .join(version.flag())
        .join(&package.name);
    // A module that the crate no longer has must not be found.
    if modules.exists() {
        fs::remove_dir_all(&modules)
            .with_context(|| format!("cannot empty {}", modules.display()))?;
    }
    library.install(&modules)?;
    let template = modules.join("?").with_extension(library.extension);

    let (program, arguments): (_, &[&str]) = if version == VERSION {
        (env::current_exe()?, &["run", "--no-preload"])
    } else {
        (interpreter(&package, version)?, &[])
    };
    let passed = scripts.run(
        version,
        Some(&template),
        |script| {
            let mut command = Command::new(&program);
            command.args(arguments).arg(script);
            command
        },
        |line| drop(writeln!(io::stdout(), "{line}")),
    )?;
    Ok(if passed {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Builds a `lua` program of another version than this command's, from the crate's own toolkit.
fn interpreter(package: &Crate, version: Version) -> Result<PathBuf> {
    const MAIN: &str = "fn main() -> std::process::ExitCode {
    perilune_host::standalone(&std::env::args_os().collect::<Vec<_>>(), 1, &[])
}
";
    let source = Source::of(&package.dependency("perilune")?)?;
    let manifest = format!(
        "[package]\nname = \"perilune-test-lua\"\nedition = \"2024\"\n\n[workspace]\n\n[dependencies]\n{}\n{}",
        source.dependency("perilune-host")?,
        source.patches()?
    );
    let folder = package.target_folder.join("perilune/interpreter");
    let prepare = || {
        fs::create_dir_all(folder.join("src"))?;
        for (file, text) in [("Cargo.toml", manifest.as_str()), ("src/main.rs", MAIN)] {
            // Writing it again would have cargo build it again.
            if fs::read(folder.join(file)).ok().as_deref() != Some(text.as_bytes()) {
                fs::write(folder.join(file), text)?;
            }
        }
        // With the crate's versions of the dependencies, most are built already.
        fs::copy(
            package.workspace.join("Cargo.lock"),
            folder.join("Cargo.lock"),
        )
    };
    prepare().with_context(|| format!("cannot write in {}", folder.display()))?;
    let mut command = cargo::command(&package.folder, "rustc");
    command
        .arg("--manifest-path")
        .arg(folder.join("Cargo.toml"));
    command.arg("--target-dir").arg(&package.target_folder);
    let built = cargo::build(
        command,
        version,
        &["-Clink-arg=-rdynamic".into()],
        "an interpreter",
    )?;
    // The next build, for another version, replaces that file.
    let kept = folder.join(format!("lua{}", version.flag()));
    let _ = fs::remove_file(&kept);
    fs::copy(built, &kept).with_context(|| format!("cannot write {}", kept.display()))?;
    Ok(kept)
}
