//! What differs between operating systems: how a module finds Lua's functions, and its file's name.

use std::env::consts;
use std::path::PathBuf;

#[derive(Default, clap::Args)]
pub struct Target {
    /// Build for another system, as cargo's --target does
    #[arg(
        long = "target",
        value_name = "TRIPLE",
        env = "CARGO_BUILD_TARGET",
        hide_env_values = true
    )]
    pub triple: Option<String>,

    /// Has no effect: on Windows a module finds Lua's functions when it is loaded
    #[arg(long, value_name = "FILE", hide = true)]
    lua_lib: Option<PathBuf>,
}

impl Target {
    fn is(&self, in_triple: &str, system: &str) -> bool {
        self.triple
            .as_ref()
            .map_or(consts::OS == system, |triple| triple.contains(in_triple))
    }

    /// What `package.cpath` expects, which on macOS is not the system's own `dylib`.
    pub fn extension(&self) -> &'static str {
        if self.is("-windows", "windows") {
            "dll"
        } else {
            "so"
        }
    }

    /// The flags for rustc. Only the linker of macOS has to be told that Lua's functions come later.
    pub fn link_flags(&self) -> Vec<String> {
        if self.is("-apple-", "macos") {
            vec![
                "-Clink-arg=-undefined".into(),
                "-Clink-arg=dynamic_lookup".into(),
            ]
        } else {
            Vec::new()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_its_flags_and_extension() {
        let lazy = "-Clink-arg=-undefined -Clink-arg=dynamic_lookup";
        for (triple, flags, extension) in [
            ("x86_64-unknown-linux-gnu", "", "so"),
            ("aarch64-apple-darwin", lazy, "so"),
            ("x86_64-pc-windows-msvc", "", "dll"),
        ] {
            let target = Target {
                triple: Some(triple.into()),
                lua_lib: Some("lua54.lib".into()),
            };
            assert_eq!(target.link_flags().join(" "), flags, "{triple}");
            assert_eq!(target.extension(), extension, "{triple}");
        }
    }
}
