//! `perilune new`.

use std::fs;

use crate::{ROOT, Scratch, assert_refused, printed};

#[test]
fn a_name_gives_the_module_the_crate_and_the_rock() {
    for (folder, module, package, library, file) in [
        ("greeter", "greeter", "greeter", "greeter", "greeter"),
        (
            "mods/my-json2",
            "my_json2",
            "my-json2",
            "my_json2",
            "my_json2",
        ),
        (
            "acme.net.http/",
            "acme.net.http",
            "acme-net-http",
            "acme_net_http",
            "acme/net/http",
        ),
    ] {
        let scratch = Scratch::new();
        printed(&mut scratch.perilune(&["new", folder]));
        let has = |file: &str, text: String| {
            let content = scratch.read(&format!("{folder}/{file}"));
            assert!(
                content.contains(&text) && !content.contains("{{"),
                "{text} in {content}"
            );
        };
        has("Cargo.toml", format!("name = \"{package}\""));
        has("src/lib.rs", format!("module(name = \"{module}\")"));
        has(
            &format!("tests/{library}.lua"),
            format!("require \"{module}\""),
        );
        has("tests/scripts.rs", format!("{library}::MODULE"));
        has(
            &format!("{package}-0.1.0-1.rockspec"),
            format!("rock.lua {package} \"$(LIBDIR)/{file}.$(LIB_EXTENSION)\""),
        );
        has("rock.lua", "cargo rustc".into());
    }
}

#[test]
fn an_empty_folder_can_be_filled_from_inside() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("greeter")).unwrap();
    printed(
        scratch
            .perilune(&["new", "."])
            .current_dir(scratch.path("greeter")),
    );
    assert!(
        scratch
            .read("greeter/Cargo.toml")
            .contains("name = \"greeter\"")
    );
}

#[test]
fn the_toolkit_comes_from_this_commands_source_or_the_one_named() {
    let by_path = format!(
        "{{ path = \"{}/vm\" }}",
        fs::canonicalize(ROOT).unwrap().display()
    );
    for (options, source) in [
        (&[][..], format!("{{ path = \"{ROOT}/vm\" }}").as_str()),
        (&["--path", ROOT], &by_path),
        (&["--path", &format!("{ROOT}/vm")], &by_path),
        (&["--git", "file:///p"], r#"{ git = "file:///p" }"#),
        (
            &["--git", "file:///{{host}}\"\\\n", "--rev", "v1"],
            r#"{ git = "file:///{{host}}\"\\\n", rev = "v1" }"#,
        ),
    ] {
        let scratch = Scratch::new();
        printed(scratch.perilune(&["new", "greeter"]).args(options));
        let manifest = scratch.read("greeter/Cargo.toml");
        assert!(
            manifest.contains(&format!("\nperilune = {source}\n")),
            "{manifest}"
        );
    }
}

#[test]
fn a_bad_name_or_source_is_refused_and_nothing_is_made() {
    let scratch = Scratch::new();
    let spelling = [
        "9lives",
        "Greeter",
        "two words",
        "a..b",
        "a.",
        "_a",
        "a__b",
        "a.1",
        "grüß",
        "a\"b",
    ];
    for name in spelling {
        assert_refused(
            &mut scratch.perilune(&["new", name]),
            &["cannot name a module", "as in `greeter`"],
        );
    }
    for (arguments, message) in [
        (&[""][..], "a value is required"),
        (&["a\x1B[2J"], "'a\\u{1b}[2J' cannot name"),
        (&["end"], "a keyword of Lua; choose another name"),
        (&["string"], "a library of Lua; choose another name"),
        (&["type"], "taken in Rust; choose another name"),
        (&["perilune-host"], "taken in Rust; choose another name"),
        (&["greeter", "--path", "."], "name a checkout"),
        (
            &["greeter", "--git", "../perilune"],
            "for a folder, use --path",
        ),
    ] {
        assert_refused(scratch.perilune(&["new"]).args(arguments), &[message]);
    }
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn what_exists_is_left_alone() {
    let scratch = Scratch::new();
    scratch.write("folder/.hidden", "mine");
    scratch.write("file", "mine");
    assert_refused(
        &mut scratch.perilune(&["new", "folder"]),
        &["folder is not empty; choose another name"],
    );
    assert_refused(
        &mut scratch.perilune(&["new", "file"]),
        &["file exists and is not a folder"],
    );
    assert_eq!(scratch.path("folder").read_dir().unwrap().count(), 1);
    assert_eq!(scratch.read("file"), "mine");
}
