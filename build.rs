//! Lets the command's scripts require C modules on Unix, and open files by UTF-8 names on Windows.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-link-arg-bins=-rdynamic");
    }
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        // Its defaults make UTF-8 the code page, in which Lua's C library takes the names of files.
        let manifest = embed_manifest::new_manifest("Perilune")
            .remove_dependency("Microsoft.Windows.Common-Controls");
        embed_manifest::embed_manifest(manifest).expect("the manifest can be written");
    }
}
