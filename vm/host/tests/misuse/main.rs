//! Code that must not compile, and where the compiler must say so.
//!
//! In each file of `cases/`, exactly the lines that end in `//~` get an error. Text after the mark
//! must be in its message: it is only ever our own, since the compiler's wording changes.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The library that cargo built for this test, which is the newest of its name.
fn library(folder: &Path, name: &str) -> PathBuf {
    let is_build = |path: &PathBuf| {
        let file = path.file_name().unwrap().to_string_lossy();
        file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib")
    };
    let builds = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(is_build);
    builds
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap()
}

fn check(case: &str, uses: &str) {
    let path = format!("tests/misuse/cases/{case}.rs");
    let libraries = env::current_exe().unwrap().parent().unwrap().to_owned();
    let output = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args([
            &path,
            "--edition=2024",
            "--crate-type=lib",
            "--emit=metadata",
            "--error-format=short",
        ])
        .args(["--allow=warnings", "--out-dir", env!("CARGO_TARGET_TMPDIR")])
        .arg(format!("-Ldependency={}", libraries.display()))
        .arg(format!(
            "--extern={uses}={}",
            library(&libraries, uses).display()
        ))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let errors: Vec<(usize, &str)> = said
        .lines()
        .filter_map(|line| line.strip_prefix(&path)?.strip_prefix(':')?.split_once(':'))
        .map(|(number, message)| (number.parse().unwrap(), message))
        .collect();
    let source = std::fs::read_to_string(&path).unwrap();
    let marks: Vec<(usize, &str)> = (1..)
        .zip(source.lines())
        .filter_map(|(number, line)| Some((number, line.split_once("//~")?.1.trim())))
        .collect();

    let lines = |list: &[(usize, &str)]| list.iter().map(|entry| entry.0).collect::<BTreeSet<_>>();
    assert_eq!(lines(&errors), lines(&marks), "\n{said}");
    assert!(!errors.is_empty(), "{said}");
    // A case whose names have gone out of date would fail on the right line for the wrong reason.
    for code in ["E0061", "E0412", "E0425", "E0432", "E0433", "E0599"] {
        assert!(!said.contains(code), "{said}");
    }
    for (number, text) in marks {
        let says_it = |error: &(usize, &str)| error.0 == number && error.1.contains(text);
        assert!(
            errors.iter().any(says_it),
            "line {number} lacks {text:?}:\n{said}"
        );
    }
}

#[test]
fn a_handle_or_borrowed_string_cannot_outlive_its_call_or_scope() {
    check("outliving", "perilune");
}

#[test]
fn only_the_handles_that_a_scope_returns_outlive_it() {
    check("scopes", "perilune");
}

#[test]
fn nothing_of_a_loan_outlives_it() {
    check("loans", "perilune");
}

#[test]
fn a_question_mark_that_does_not_convert_says_what_to_write() {
    check("errors", "perilune");
}

#[test]
fn a_handle_or_borrowed_string_cannot_leave_its_state() {
    check("states", "perilune_host");
}

#[test]
fn a_handle_cannot_cross_to_another_thread() {
    check("threads", "perilune");
}

#[test]
fn a_state_cannot_cross_to_another_thread() {
    check("sending", "perilune_host");
}

#[test]
fn the_receipt_of_finish_cannot_stand_among_other_values() {
    check("receipts", "perilune");
}

#[test]
fn a_macro_reports_a_misuse_on_the_authors_line() {
    check("attributes", "perilune");
}

#[test]
fn what_cannot_live_while_a_function_waits_is_refused_with_the_type_to_use() {
    check("waiting", "perilune");
}

#[test]
fn a_function_that_waits_cannot_keep_what_it_borrows() {
    check("lending", "perilune");
}

#[test]
fn a_userdata_cannot_pass_for_one_of_a_supertype() {
    check("variance", "perilune");
}

#[test]
fn two_exports_cannot_have_one_name() {
    check("exports", "perilune");
}

#[test]
fn a_type_that_does_not_convert_is_reported_on_the_authors_line() {
    check("types", "perilune");
}

#[test]
fn a_closure_a_typed_root_or_a_variant_cannot_make_a_handle_last() {
    check("borrowing", "perilune");
}

#[test]
fn alternatives_and_generic_types_that_cannot_work_are_refused() {
    check("derives", "perilune");
}

#[test]
fn a_type_that_a_macro_hides_from_its_module_gets_a_warning() {
    check("unseen", "perilune");
}
