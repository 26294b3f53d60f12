//! What `perilune dist` refuses before it builds. Whole releases are in `.ci/shipping`.

use std::process::Command;

use crate::{Scratch, assert_refused, printed};

fn with_a_crate() -> Scratch {
    let scratch = Scratch::new();
    printed(&mut scratch.perilune(&["new", "greeter"]));
    scratch
}

fn dist(scratch: &Scratch, options: &[&str]) -> Command {
    let mut command = scratch.perilune(&["dist", "greeter"]);
    command.args(options).env_remove("CARGO_ENCODED_RUSTFLAGS");
    command
}

#[test]
fn a_release_that_could_not_work_is_refused_and_nothing_is_made() {
    let scratch = with_a_crate();
    assert_refused(
        &mut dist(&scratch, &["--url", "example.org/files"]),
        &["starts with https:// or http://"],
    );
    assert_refused(
        &mut dist(&scratch, &["--target", "x86_64-linux"]),
        &["cannot ship for 'x86_64-linux'", "aarch64-apple-darwin"],
    );
    for flags in ["-Ctarget-cpu=native", "-C target-cpu=native -g"] {
        assert_refused(
            dist(&scratch, &[]).env("RUSTFLAGS", flags),
            &["would crash on older processors"],
        );
    }
    assert!(!scratch.path("dist").exists());
}

#[test]
fn what_belongs_to_another_is_left_alone() {
    let scratch = with_a_crate();
    for (file, out, message) in [
        ("file", "file", "file is not a folder"),
        ("dist/install.lua", "dist", "not the installer of greeter"),
    ] {
        scratch.write(file, "mine");
        assert_refused(&mut dist(&scratch, &["--out", out]), &[message, "--out"]);
        assert_eq!(scratch.read(file), "mine");
    }
}
