//! What differs between operating systems: how a module finds Lua's functions, and its file's name.

use std::env::consts;
use std::path::{self, PathBuf};

use perilune::Version;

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

    /// On Windows, the import library of Lua's DLL [default: lua54 or the like, where the linker finds it]
    #[arg(long, value_name = "FILE")]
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

    /// The flags for rustc. An ELF library may leave Lua's functions undefined without any.
    pub fn link_flags(&self, version: Version) -> Vec<String> {
        if self.is("-apple-", "macos") {
            vec![
                "-Clink-arg=-undefined".into(),
                "-Clink-arg=dynamic_lookup".into(),
            ]
        } else if !self.is("-windows", "windows") {
            Vec::new()
        } else if let Some(file) = &self.lua_lib {
            // Cargo runs the linker in another folder.
            let file = path::absolute(file).unwrap_or_else(|_| file.clone());
            vec![format!("-Clink-arg={}", file.display())]
        } else {
            let series = if version == Version::LuaJit {
                "5.1"
            } else {
                version.flag()
            };
            vec![format!("-ldylib=lua{}", series.replace('.', ""))]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_its_flags_and_extension() {
        let lazy = "-Clink-arg=-undefined -Clink-arg=dynamic_lookup";
        for (triple, version, lua_lib, flags, extension) in [
            ("x86_64-unknown-linux-gnu", Version::Lua54, None, "", "so"),
            ("aarch64-apple-darwin", Version::Lua54, None, lazy, "so"),
            (
                "x86_64-pc-windows-msvc",
                Version::Lua53,
                None,
                "-ldylib=lua53",
                "dll",
            ),
            (
                "x86_64-pc-windows-gnu",
                Version::LuaJit,
                None,
                "-ldylib=lua51",
                "dll",
            ),
            (
                "x86_64-pc-windows-msvc",
                Version::Lua54,
                Some("/l/lua.lib"),
                "-Clink-arg=/l/lua.lib",
                "dll",
            ),
        ] {
            let target = Target {
                triple: Some(triple.into()),
                lua_lib: lua_lib.map(Into::into),
            };
            assert_eq!(target.link_flags(version).join(" "), flags, "{triple}");
            assert_eq!(target.extension(), extension, "{triple}");
        }
    }
}
