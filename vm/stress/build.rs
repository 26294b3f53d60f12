//! `PERILUNE_SYSTEM_LUA=liblua5.1.so.0` links that library instead of the Lua that we compile.

fn main() {
    println!("cargo::rerun-if-env-changed=PERILUNE_SYSTEM_LUA");
    println!("cargo::rustc-check-cfg=cfg(system_lua)");
    if let Ok(library) = std::env::var("PERILUNE_SYSTEM_LUA") {
        println!("cargo::rustc-cfg=system_lua");
        println!("cargo::rustc-link-arg=-Wl,--no-as-needed,-l:{library}");
    }
}
