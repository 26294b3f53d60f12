//! Runs a module crate's `tests/*.lua`, for `cargo test` and for `perilune test`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode, Stdio};
use std::{env, thread};

use perilune::raw::WARNINGS;
use perilune::{Error, Module, Result, VERSION, Version};

/// Names the script, in the process that [`test_scripts`] starts for it.
const SCRIPT: &str = "PERILUNE_TEST_SCRIPT";

/// What the test harness prints before a test's own output.
const BANNER: &str = "\nrunning 1 test\n";

/// Runs each `tests/*.lua` of the crate with `modules` preloaded, and panics unless all exit with 0.
///
/// Call it as the whole body of a `#[test]`: each script gets a process of its own, which runs that
/// test again. The scripts see what they do under `perilune test`.
///
/// ```no_run
/// # #[perilune::module] mod greeter {}
/// # /*
/// #[test]
/// # */
/// fn lua_scripts() {
///     perilune_host::test_scripts(&[greeter::MODULE]);
/// }
/// # fn main() {}
/// ```
#[track_caller]
pub fn test_scripts(modules: &[Module]) {
    let program = env::current_exe().expect("a test knows its own path");
    if let Some(script) = env::var_os(SCRIPT) {
        let code = crate::standalone(&[program.into(), script], 1, modules);
        process::exit((code != ExitCode::SUCCESS).into());
    }
    // The harness names a test's thread after it. Any other name would run nothing, and so pass.
    let test = thread::current().name().unwrap_or_default().to_owned();
    let listing = Command::new(&program)
        .args(["--list", "--exact", &test])
        .output();
    assert!(
        listing.is_ok_and(|listing| listing
            .stdout
            .starts_with(format!("{test}: test").as_bytes())),
        "call test_scripts from a #[test] function, on its own thread"
    );
    let rerun = |script: &Path| {
        let mut command = Command::new(&program);
        command.args([
            "--exact",
            &test,
            "--include-ignored",
            "--nocapture",
            "--quiet",
        ]);
        // As much stack as a main thread has.
        command.env(SCRIPT, script).env("RUST_MIN_STACK", "8388608");
        command
    };
    let folder = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(".".into());
    let scripts = Scripts::find(folder.as_ref(), "");
    match scripts.and_then(|scripts| scripts.run(VERSION, None, rerun, |line| println!("{line}"))) {
        Ok(passed) => assert!(passed, "a Lua test failed"),
        Err(error) => panic!("{error}"),
    }
}

/// The test scripts of a crate.
#[derive(Debug)]
pub struct Scripts {
    folder: PathBuf,
    names: Vec<OsString>,
}

impl Scripts {
    /// Those whose name contains `filter`. Finding none is an error.
    pub fn find(folder: &Path, filter: &str) -> Result<Self> {
        let tests = folder.join("tests");
        let unreadable =
            |error| Error::wrap(error).context(format!("cannot read {}", tests.display()));
        let mut names = Vec::new();
        if tests.exists() {
            for entry in tests.read_dir().map_err(unreadable)? {
                let name = entry.map_err(unreadable)?.file_name();
                let text = name.to_string_lossy();
                // Editors and macOS leave hidden files beside the real ones.
                if text.ends_with(".lua") && !text.starts_with('.') && text.contains(filter) {
                    names.push(name);
                }
            }
        }
        names.sort();
        let tests = tests.display();
        match (names.is_empty(), filter) {
            (false, _) => Ok(Scripts {
                folder: folder.to_owned(),
                names,
            }),
            (true, "") => Err(format!(
                "there is no test in {tests}; add a NAME.lua there, which passes unless it raises"
            )
            .into()),
            (true, _) => Err(format!("no script in {tests} has '{filter}' in its name").into()),
        }
    }

    /// Runs each script with the command that `interpreter` gives, where `require` looks first at the
    /// template `libraries`. Passes the report to `print` as it goes, and returns whether all passed.
    pub fn run(
        &self,
        version: Version,
        libraries: Option<&Path>,
        interpreter: impl Fn(&Path) -> Command,
        print: impl Fn(&str),
    ) -> Result<bool> {
        let mut failed = 0;
        for name in &self.names {
            let script = Path::new("tests").join(name);
            let mut command = interpreter(&script);
            set_paths(&mut command, libraries);
            command.env(WARNINGS.0, "1");
            let output = command
                .current_dir(&self.folder)
                .stdin(Stdio::null())
                .output();
            let output = output.map_err(|error| Error::wrap(error).context("cannot start Lua"))?;
            let shown = script.display().to_string().replace(char::is_control, "?");
            if output.status.success() {
                print(&format!("ok      {shown}"));
            } else {
                failed += 1;
                print(&format!("FAILED  {shown} ({})", output.status));
                let out = output
                    .stdout
                    .strip_prefix(BANNER.as_bytes())
                    .unwrap_or(&output.stdout);
                for stream in [out, &output.stderr] {
                    String::from_utf8_lossy(stream)
                        .lines()
                        .for_each(|line| print(&format!("    {line}")));
                }
            }
            let errors = String::from_utf8_lossy(&output.stderr);
            let warnings = errors
                .lines()
                .filter_map(|line| Some(line.split_once(WARNINGS.1)?.1));
            // A failure has shown them already.
            for warning in BTreeSet::from_iter(warnings.filter(|_| output.status.success())) {
                print(&format!(
                    "warning {}",
                    warning.replace(char::is_control, "?")
                ));
            }
        }
        print(&format!(
            "{} passed, {failed} failed, in {version}",
            self.names.len() - failed
        ));
        Ok(failed == 0)
    }
}

/// The crate comes first, then what the user's variables name. The system's own folders are left out
/// unless those ask for them, so that an installed release cannot stand in for the code under test.
fn set_paths(command: &mut Command, libraries: Option<&Path>) {
    for (name, _) in env::vars_os() {
        let is = |start: &str| name.as_encoded_bytes().starts_with(start.as_bytes());
        if is("LUA_INIT") || is("LUA_PATH_") || is("LUA_CPATH_") {
            command.env_remove(name);
        }
    }
    let libraries = libraries.unwrap_or(Path::new(""));
    for (name, own) in [
        ("LUA_PATH", Path::new("./?.lua;./?/init.lua")),
        ("LUA_CPATH", libraries),
    ] {
        let parts = [own.into(), env::var_os(name).unwrap_or_default()];
        let parts: Vec<OsString> = parts
            .into_iter()
            .filter(|part: &OsString| !part.is_empty())
            .collect();
        command.env(name, parts.join(";".as_ref()));
    }
}
