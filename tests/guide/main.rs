//! Checks each block of code in the guides that `build.rs` lists.
//!
//! | Block | Check |
//! |---|---|
//! | Rust with a `pub mod` | It compiles, and the Lua blocks can require it. |
//! | Rust that starts with `// PATH` | Each of its paragraphs is in that file, comments aside. |
//! | Other Rust | Its `main` succeeds. |
//! | Lua | It runs without an error. |
//! | `lua neovim` | `tests/hosts/neovim` runs it. |

#![forbid(unsafe_code)]

use perilune_host::{Builder, State};

include!(concat!(env!("OUT_DIR"), "/blocks.rs"));

fn run_lua(code: &str) {
    let builder = MODULES
        .iter()
        .copied()
        .fold(State::builder(), Builder::preload);
    builder.build().unwrap().run::<()>("block", code).unwrap();
}

fn check_excerpt(block: &str) {
    let bare = |code: &str| -> String {
        let lines = code
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        lines.flat_map(str::split_whitespace).collect()
    };
    let (path, excerpt) = block[3..].split_once('\n').unwrap();
    let source = bare(&std::fs::read_to_string(format!("../../{path}")).unwrap());
    for paragraph in excerpt.split("\n\n") {
        assert!(
            source.contains(&bare(paragraph)),
            "{path} no longer has:\n{paragraph}"
        );
    }
}
