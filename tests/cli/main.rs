//! The `perilune` command as a user meets it. What compiles the toolkit is in `.ci/install-checks`.

mod dist;
mod new;
mod run;
mod slips;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// An empty folder outside the checkout, to run the command in.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Scratch(TempDir::new().unwrap())
    }

    fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(file)
    }

    fn write(&self, file: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), content).unwrap();
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    fn perilune(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_perilune"));
        for (name, _) in
            env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"LUA_"))
        {
            command.env_remove(name);
        }
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::null());
        command
    }

    /// `perilune run` for a script with this text.
    fn script(&self, source: impl AsRef<[u8]>) -> Command {
        self.write("script.lua", source);
        self.perilune(&["run", "script.lua"])
    }
}

/// The exit code, standard output and standard error.
fn outcome(command: &mut Command) -> (i32, String, String) {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        status.code().unwrap_or_else(|| panic!("{status}")),
        text(stdout),
        text(stderr),
    )
}

/// The standard output of a command that must succeed.
#[track_caller]
fn printed(command: &mut Command) -> String {
    let (code, out, errors) = outcome(command);
    assert_eq!(code, 0, "{command:?}: {errors}");
    out
}

/// Checks that the command fails with a short message that has each of `parts`.
#[track_caller]
fn assert_refused(command: &mut Command, parts: &[&str]) {
    let (code, out, errors) = outcome(command);
    assert!(
        code != 0 && out.is_empty(),
        "{command:?} gave {code}: {out}"
    );
    assert!(
        parts.iter().all(|part| errors.contains(part)),
        "{command:?}: {errors}"
    );
    assert!(errors.lines().count() <= 7, "{command:?}: {errors}");
}
