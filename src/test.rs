//! `perilune test`.

use std::env::consts::EXE_SUFFIX;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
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
    let mut package = Crate::find(options.folder.as_deref())?;
    let version = options.lua.version;
    if !cargo::is_usual(version) {
        // So that this and plain cargo do not undo each other's work.
        let own = format!("perilune/lua-{}", version.flag());
        package.target_folder.push(own);
    }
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
    let template = searchable(&modules, &package.folder)?
        .join("?")
        .with_extension(library.extension);

    let is_static = cfg!(all(unix, target_feature = "crt-static"));
    let (program, arguments): (_, &[&str]) = if version == VERSION && !is_static {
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

/// A path to `folder` that fits in `LUA_CPATH`, which has no escape for `?` and `;`. Where the whole
/// path has one, the way there from `start` may not.
fn searchable(folder: &Path, start: &Path) -> Result<PathBuf> {
    let fits = |path: &Path| !path.to_string_lossy().contains(['?', ';']);
    if fits(folder) {
        return Ok(folder.to_owned());
    }
    let (real, start) = (folder.canonicalize()?, start.canonicalize()?);
    let pairs = real.iter().zip(&start);
    let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    let up = start.iter().skip(shared).map(|_| "..".as_ref());
    let way: PathBuf = up.chain(real.iter().skip(shared)).collect();
    ensure!(
        fits(&way),
        "Lua cannot search {}, which has `?` or `;` in its path; set CARGO_TARGET_DIR to another folder",
        folder.display()
    );
    Ok(way)
}

/// Builds a `lua` program from the crate's own toolkit, for when this command has another version of
/// Lua, or was linked statically and so loads no library.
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
    cargo::link_dynamically(&mut command, None);
    // On Windows `perilune-lua` has the program export Lua's functions.
    let exports = Vec::from_iter(cfg!(unix).then(|| "-Clink-arg=-rdynamic".into()));
    let built = cargo::build(command, version, &exports, "an interpreter")?;
    // The next build, for another version, replaces that file.
    let kept = folder.join(format!("lua{}{EXE_SUFFIX}", version.flag()));
    let _ = fs::remove_file(&kept);
    fs::copy(built, &kept).with_context(|| format!("cannot write {}", kept.display()))?;
    Ok(kept)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_path_for_lua_has_no_mark_of_a_template() {
        let scratch = tempfile::tempdir().unwrap();
        let made = |path: &str| {
            let path = scratch.path().join(path);
            fs::create_dir_all(&path).unwrap();
            path
        };
        for (folder, start, expected) in [
            ("plain/target", "why?/crate", Some(made("plain/target"))),
            ("why?/crate/target", "why?/crate", Some("target".into())),
            ("a;b/target", "a;b/mods/crate", Some("../../target".into())),
            ("why?/target", "plain", None),
        ] {
            let found = searchable(&made(folder), &made(start));
            assert_eq!(found.ok(), expected, "{folder}");
        }
    }
}
