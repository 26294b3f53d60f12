//! Runs the Lua test scripts of each module, in the Lua version that this build is for.
//!
//! | Test | Script | Interpreter |
//! |---|---|---|
//! | `embedded::…` | `CRATE/tests/*.lua` | `perilune run` |
//! | `stock::…`, ignored | the same | Debian's, loading the built libraries |
//! | `peers::…`, ignored | `CRATE/tests/peers/*.lua` | Debian's, or `perilune run` where it has none |
//!
//! `.ci/prepare` installs and unpacks what the ignored ones need. Without it they fail.

use std::env::{self, consts};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};
use perilune::{VERSION, Version};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const EMBEDDED: &[&str] = &[env!("CARGO_BIN_EXE_perilune"), "run"];

/// Each variable that tells the peer suites where their input is, and its default.
const INPUTS: [(&str, &str); 3] = [
    ("PERILUNE_SHARED", "../shared"),
    ("PERILUNE_XMLCONF", "target/inputs/xmlconf"),
    ("PERILUNE_DOCUMENTS", "target/documents"),
];

fn main() -> ExitCode {
    let root = Path::new(ROOT);
    let mut crates = vec![root.join("lxp"), root.join("dir")];
    crates.extend(entries(&root.join("examples")));

    let mut trials = Vec::new();
    for folder in &crates {
        for script in scripts(&folder.join("tests")) {
            trials.push(trial("embedded", EMBEDDED, folder, &script));
            trials.extend(
                stock().map(|lua| trial("stock", lua, folder, &script).with_ignored_flag(true)),
            );
        }
        for script in scripts(&folder.join("tests/peers")) {
            trials.push(
                trial("peers", stock().unwrap_or(EMBEDDED), folder, &script)
                    .with_ignored_flag(true),
            );
        }
    }
    assert!(!trials.is_empty(), "no test script was found");
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Debian's interpreter for this version.
fn stock() -> Option<&'static [&'static str]> {
    match VERSION {
        Version::Lua51 => Some(&["lua5.1"]),
        Version::Lua52 => Some(&["lua5.2"]),
        Version::Lua53 => Some(&["lua5.3"]),
        Version::Lua54 => Some(&["lua5.4"]),
        Version::LuaJit => Some(&["luajit"]),
        _ => None,
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = folder.read_dir().into_iter().flatten();
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn scripts(folder: &Path) -> impl Iterator<Item = PathBuf> {
    entries(folder)
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "lua"))
}

fn trial(kind: &str, interpreter: &'static [&'static str], folder: &Path, script: &Path) -> Trial {
    let name = format!("{kind}::{}", script.strip_prefix(ROOT).unwrap().display());
    let (folder, script) = (
        folder.to_owned(),
        script.strip_prefix(folder).unwrap().to_owned(),
    );
    Trial::test(name, move || run(interpreter, &folder, &script))
}

fn run(interpreter: &[&str], folder: &Path, script: &Path) -> Result<(), Failed> {
    // The modules are dependencies of this test, so cargo has put their libraries beside it.
    let libraries = env::current_exe()?.with_file_name(format!(
        "{}?{}",
        consts::DLL_PREFIX,
        consts::DLL_SUFFIX
    ));
    let mut command = Command::new("sh");
    // Some scripts use up every descriptor, which is slow if there are a million.
    command
        .args(["-c", "ulimit -n 1024 2>/dev/null; exec \"$@\"", "sh"])
        .args(interpreter)
        .arg(script);
    for (name, _) in env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"LUA_"))
    {
        command.env_remove(name);
    }
    command
        .env("LUA_PATH", "./?.lua")
        .env("LUA_CPATH", libraries);
    for (name, default) in INPUTS {
        command.env(
            name,
            Path::new(ROOT).join(env::var_os(name).unwrap_or(default.into())),
        );
    }
    let output = command.current_dir(folder).stdin(Stdio::null()).output()?;
    if output.status.success() {
        return Ok(());
    }
    let (out, errors) = (
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr),
    );
    Err(format!("{}\n{out}{errors}", output.status).into())
}
