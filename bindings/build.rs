//! Chooses the Lua version for the whole build, from `PERILUNE_LUA`. Links no Lua.

use std::env;

const VERSIONS: [&str; 6] = ["5.1", "5.2", "5.3", "5.4", "5.5", "jit"];

fn main() {
    println!("cargo::rerun-if-env-changed=PERILUNE_LUA");
    let chosen = env::var("PERILUNE_LUA").unwrap_or_default();
    let version = if chosen.is_empty() { "5.4" } else { &chosen };
    if !VERSIONS.contains(&version) {
        println!(
            "cargo::error=PERILUNE_LUA is {version:?}; use one of {}",
            VERSIONS.join(", ")
        );
        return;
    }
    println!(
        "cargo::rustc-check-cfg=cfg(lua, values({}))",
        VERSIONS.map(|v| format!("{v:?}")).join(", ")
    );
    println!("cargo::rustc-check-cfg=cfg(since_52, since_53, since_54, elf)");
    println!("cargo::rustc-cfg=lua={version:?}");
    for (first, flag) in [
        ("5.2", "since_52"),
        ("5.3", "since_53"),
        ("5.4", "since_54"),
    ] {
        if version != "jit" && version >= first {
            println!("cargo::rustc-cfg={flag}");
        }
    }
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has_assembly =
        ["x86", "x86_64", "arm", "aarch64", "riscv64"].contains(&target("ARCH").as_str());
    if has_assembly && ["linux", "freebsd", "netbsd", "openbsd"].contains(&target("OS").as_str()) {
        println!("cargo::rustc-cfg=elf");
    }
    println!("cargo::metadata=version={version}");
}
