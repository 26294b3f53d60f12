//! Hands the tool what `lua-src` and `luajit-src` expect to find in a build script's environment.

fn main() {
    for name in [
        "TARGET",
        "HOST",
        "OUT_DIR",
        "CARGO_CFG_TARGET_POINTER_WIDTH",
    ] {
        let value = std::env::var(name).expect("cargo sets this for build scripts");
        println!("cargo:rustc-env={name}={value}");
    }
    println!("cargo:rustc-env=OPT_LEVEL=0");
}
