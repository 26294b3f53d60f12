//! Compiles the Lua version that `perilune-sys` declares, and links it.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let version = env::var("DEP_PERILUNE_SYS_VERSION").expect("perilune-sys names the version");
    // A debug build gets Lua's own assertions on the use of its API.
    let checked = env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some();
    // This has the program export Lua's functions, which is where `perilune-sys` looks for them.
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let variable = match (
            version.as_str(),
            env::var("CARGO_CFG_TARGET_ENV").as_deref(),
        ) {
            ("jit", Ok("msvc")) => "CL",
            ("jit", _) => "TARGET_CFLAGS",
            _ => "CFLAGS",
        };
        // Without `LUA_LIB`, the interpreter that LuaJIT builds as well would want a DLL.
        add_flags(variable, "-DLUA_BUILD_AS_DLL -DLUA_LIB=");
    }
    let (folder, library) = if version == "jit" {
        // Its debug mode also asserts that its count of bytes ends at zero, which is not so once
        // memory has run out while it made a closure. So ask its Makefile for the API checks alone.
        if checked {
            add_flags("TARGET_CFLAGS", "-DLUA_USE_APICHECK");
        }
        let built = luajit_src::Build::new().debug(false).build();
        (built.lib_dir().to_owned(), built.libs()[0].clone())
    } else {
        let built = lua_src::Build::new()
            .debug(checked)
            .build(match version.as_str() {
                "5.1" => lua_src::Lua51,
                "5.2" => lua_src::Lua52,
                "5.3" => lua_src::Lua53,
                "5.4" => lua_src::Lua54,
                _ => lua_src::Lua55,
            });
        (built.lib_dir().to_owned(), built.libs()[0].clone())
    };
    println!("cargo::rustc-link-search=native={}", folder.display());
    // The whole archive, since C modules may need functions that the host itself never calls.
    println!("cargo::rustc-link-lib=static:+whole-archive={library}");
}

fn add_flags(variable: &str, flags: &str) {
    let before = env::var(variable).unwrap_or_default();
    // SAFETY: this program has one thread.
    unsafe { env::set_var(variable, format!("{before} {flags}")) };
}
