//! A new user's slips get a short message that says what to do.

use crate::{ROOT, Scratch, assert_refused, outcome, printed};

#[test]
fn help_shows_the_way_to_a_module() {
    let scratch = Scratch::new();
    let help = printed(&mut scratch.perilune(&["--help"]));
    for step in [
        "perilune new greeter",
        "perilune test",
        "perilune build --lua 5.4",
        "Run a Lua script",
    ] {
        assert!(help.contains(step), "{help}");
    }
    assert_eq!(
        outcome(&mut scratch.perilune(&[])),
        (2, String::new(), help)
    );
    assert!(
        printed(&mut scratch.perilune(&["--version"])).contains(&perilune::VERSION.to_string())
    );
}

#[test]
fn a_missing_script_is_named() {
    let scratch = Scratch::new();
    scratch.write("here.lua", "");
    assert_refused(
        &mut scratch.perilune(&["run", "gone.lua"]),
        &["cannot open gone.lua", "give the path of a Lua script"],
    );
    assert_refused(
        &mut scratch.perilune(&["run", "."]),
        &["is a folder", "give the path of a Lua script"],
    );
    assert_refused(&mut scratch.perilune(&["run"]), &["<SCRIPT>", "--help"]);
    assert_refused(
        &mut scratch.perilune(&["here.lua"]),
        &["perilune run here.lua"],
    );
}

#[test]
fn an_unknown_version_gets_the_list() {
    let scratch = Scratch::new();
    for command in ["build", "test"] {
        let parts = ["'5.0'", "5.1, 5.2, 5.3, 5.4, 5.5, jit"];
        assert_refused(&mut scratch.perilune(&[command, "--lua", "5.0"]), &parts);
        assert_refused(
            scratch.perilune(&[command]).env("PERILUNE_LUA", "5.0"),
            &parts,
        );
    }
}

#[test]
fn without_cargo_the_message_says_where_to_get_it() {
    let scratch = Scratch::new();
    printed(&mut scratch.perilune(&["new", "greeter"]));
    for command in ["build", "test"] {
        let mut command = scratch.perilune(&[command, "greeter"]);
        assert_refused(
            command.env_remove("CARGO").env("PATH", scratch.path("")),
            &["cargo was not found; install Rust"],
        );
    }
}

#[test]
fn what_is_not_a_module_crate_is_told_apart() {
    let scratch = Scratch::new();
    for (folder, file) in [("library", "lib"), ("program", "main")] {
        scratch.write(
            &format!("{folder}/Cargo.toml"),
            "[package]\nname = 'plain'\nedition = '2024'\n[workspace]",
        );
        scratch.write(&format!("{folder}/src/{file}.rs"), "");
    }
    scratch.write("workspace/Cargo.toml", "[workspace]");
    for command in ["build", "test"] {
        for (folder, reason) in [
            ("gone", "gone is not a folder"),
            (".", "there is no Cargo.toml in ."),
            ("library", "it does not depend on `perilune`"),
            ("program", "it has no library"),
            ("workspace", "its Cargo.toml has no package"),
        ] {
            assert_refused(
                &mut scratch.perilune(&[command, folder]),
                &[reason, "`perilune new NAME`"],
            );
        }
    }
}

#[test]
fn a_workspace_offers_its_modules_by_paths_that_work_from_here() {
    let scratch = Scratch::new();
    for command in ["build", "test"] {
        assert_refused(
            &mut scratch.perilune(&[command, ROOT]),
            &["name one of these: ", &format!(" {ROOT}/lxp")],
        );
        assert_refused(
            scratch.perilune(&[command]).current_dir(ROOT),
            &["name one of these: ", " lxp", " examples/calls"],
        );
    }
}

#[test]
fn a_control_character_in_a_path_is_spelled_out() {
    let scratch = Scratch::new();
    for command in ["run", "build", "test", "new"] {
        assert_refused(
            &mut scratch.perilune(&[command, "a\nb\x1B[2J"]),
            &["a\\nb\\u{1b}[2J"],
        );
    }
    for slip in [&["a\rb"][..], &["build", "--lua", "a\rb"]] {
        assert_refused(&mut scratch.perilune(slip), &["'a\\rb'"]);
    }
}

#[test]
fn a_run_that_finds_no_test_fails() {
    let scratch = Scratch::new();
    printed(&mut scratch.perilune(&["new", "greeter"]));
    let mut from_inside = scratch.perilune(&["test", "--only", "other"]);
    assert_refused(
        from_inside.current_dir(scratch.path("greeter/src")),
        &["has 'other' in its name"],
    );
    std::fs::remove_dir_all(scratch.path("greeter/tests")).unwrap();
    assert_refused(
        &mut scratch.perilune(&["test", "greeter"]),
        &["there is no test in", "add a NAME.lua"],
    );
}

#[test]
fn a_crate_may_have_the_name_of_one_that_it_depends_on() {
    let scratch = Scratch::new();
    let dependencies = "[dependencies]
        inner = { package = 'twin', path = '../inner' }
        perilune = { path = '../toolkit' }";
    for (folder, name, version, rest) in [
        ("outer", "twin", "0.1.0", dependencies),
        ("inner", "twin", "1.0.0", ""),
        ("toolkit", "perilune", "0.1.0", ""),
    ] {
        let package = format!("name = '{name}'\nversion = '{version}'\nedition = '2024'");
        scratch.write(
            &format!("{folder}/Cargo.toml"),
            format!("[package]\n{package}\n{rest}"),
        );
        scratch.write(&format!("{folder}/src/lib.rs"), "");
    }
    scratch.write("outer/tests/any.lua", "");
    let mut command = scratch.perilune(&["test", "outer"]);
    command.env("CARGO_TARGET_DIR", "target");
    // Only a library that was built can be found to have no module.
    assert_refused(
        command.env("CARGO_TERM_QUIET", "true"),
        &["twin has no Lua module"],
    );
}
