//! Native modules take Lua's functions from the program, so it has to export them.

fn main() {
    if std::env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-link-arg-bins=-rdynamic");
        println!("cargo::rustc-link-arg-tests=-rdynamic");
    }
}
