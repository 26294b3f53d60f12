//! Runs the example host with plugins that behave and that do not.

use std::env::{self, consts};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

/// The program's output, or what it said when it failed.
fn host(name: &str, plugin: &str, modules: &[String]) -> Result<String, String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("host")
        .join(name);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("plugin.lua"), plugin).unwrap();
    fs::write(folder.join("input"), "one two\n\nthree\n").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_host"));
    command.current_dir(&folder).arg("plugin.lua").args(modules);
    let output = command
        .stdin(File::open(folder.join("input")).unwrap())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    match output.status.code() {
        Some(0) => Ok(text(output.stdout)),
        Some(1) => Err(text(output.stderr)),
        _ => panic!("{output:?}"),
    }
}

/// The argument that offers the library of `examples/calls` as the module `name`.
fn calls_as(name: &str) -> [String; 1] {
    let file = format!("{}calls{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    [format!(
        "{name}={}",
        env::current_exe().unwrap().with_file_name(file).display()
    )]
}

#[test]
fn the_example_plugin_filters_its_input() {
    let output = host("example", include_str!("../plugin.lua"), &[]);
    assert_eq!(output.unwrap(), "1: one-two\n3: three\n");
}

#[test]
fn a_plugin_that_misbehaves_is_stopped_with_the_reason() {
    for (plugin, reason) in [
        (
            "return function() while true do end end",
            "instruction limit exceeded",
        ),
        (
            "return function() return ('x'):rep(1e8) end",
            "not enough memory",
        ),
        (
            "return function() os.exit(0) end",
            "plugin.lua:1: attempt to index",
        ),
        (
            "return function()\n error('no') end",
            "no\nstack traceback:",
        ),
        ("require 'calls'", "module 'calls' not found"),
    ] {
        let message = host("misbehaving", plugin, &[]).unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_native_module_is_loaded_from_the_path_that_the_host_names() {
    let plugin = "assert(package.cpath == '') return require('calls').head";
    assert_eq!(
        host("native", plugin, &calls_as("calls")).unwrap(),
        "one \n\nthre\n"
    );
}

#[test]
fn a_hyphen_in_a_modules_name_sets_off_a_version() {
    for name in ["calls-2.1", "v2-calls"] {
        let plugin = format!("return require('{name}').head");
        host("hyphen", &plugin, &calls_as(name)).unwrap();
    }
}

#[test]
fn a_native_module_that_cannot_be_loaded_is_explained() {
    for (modules, reason) in [
        (calls_as("other"), "luaopen_other"),
        (["calls=missing.so".into()], "missing.so"),
    ] {
        let message = host("unloadable", "", &modules).unwrap_err();
        assert!(
            message.contains("cannot load module") && message.contains(reason),
            "{message}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_path_that_is_not_utf8_is_no_panic() {
    use std::os::unix::ffi::OsStrExt;
    let output = Command::new(env!("CARGO_BIN_EXE_host"))
        .arg(std::ffi::OsStr::from_bytes(b"caf\xE9.lua"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        output
            .stderr
            .starts_with("host: caf\u{FFFD}.lua: ".as_bytes())
    );
}
