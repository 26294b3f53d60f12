//! A built library, and the files that `require` needs in order to find its modules.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use perilune::Version;

use super::Target;
use super::definitions::Definitions;
use crate::cargo::{self, Crate};

pub struct Library {
    bytes: Vec<u8>,
    permissions: fs::Permissions,
    pub extension: &'static str,
    pub definitions: Definitions,
}

impl Library {
    /// Builds the crate with one of cargo's profiles.
    pub fn build(
        package: &Crate,
        version: Version,
        profile: &str,
        target: &Target,
    ) -> Result<Self> {
        let mut command = cargo::command(&package.folder, "rustc");
        // Beside an rlib, a cdylib would get no link-time optimization.
        command.args([
            "--lib",
            "--crate-type=cdylib",
            "--profile",
            profile,
            "--package",
            &package.id,
        ]);
        command.args(
            target
                .triple
                .iter()
                .map(|triple| format!("--target={triple}")),
        );
        let path = cargo::build(command, version, &target.link_flags(version), &package.name)?;
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let definitions = Definitions::read(&bytes)?;
        ensure!(
            definitions.modules().next().is_some(),
            "{} has no Lua module; put `#[perilune::module]` on a `mod` in it",
            package.name
        );
        let permissions = path.metadata()?.permissions();
        Ok(Library {
            bytes,
            permissions,
            extension: target.extension(),
            definitions,
        })
    }

    /// Puts the library where `folder/?.so` finds each of its modules. Returns the files.
    pub fn install(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let modules: Vec<_> = self.definitions.modules().collect();
        let mut written: Vec<PathBuf> = Vec::new();
        for file in files(&modules) {
            let path = folder.join(file).with_extension(self.extension);
            self.place(&path, written.first())
                .with_context(|| format!("cannot write {}", path.display()))?;
            written.push(path);
        }
        Ok(written)
    }

    fn place(&self, path: &Path, first: Option<&PathBuf>) -> std::io::Result<()> {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        // Writing into the old file would crash a program that has it loaded.
        let fresh = path.with_extension(format!("{}.new", std::process::id()));
        // Links are loaded as one library, so the modules share their userdata types.
        let written = match first.map(|first| fs::hard_link(first, &fresh)) {
            Some(Ok(())) => Ok(()),
            _ => fs::write(&fresh, &self.bytes)
                .and_then(|()| fs::set_permissions(&fresh, self.permissions.clone())),
        };
        written
            .and_then(|()| fs::rename(&fresh, path))
            .inspect_err(|_| drop(fs::remove_file(&fresh)))
    }
}

/// The files, without extension. `require "a.b"` also looks into the library of `a`, so a module
/// needs a file of its own only if that is not this one.
fn files(modules: &[&str]) -> Vec<String> {
    let is_inside = |name: &str| {
        name.split_once('.')
            .is_some_and(|(root, _)| modules.contains(&root))
    };
    modules
        .iter()
        .filter(|name| !is_inside(name))
        .map(|name| name.replace('.', "/"))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_module_has_a_file_unless_its_root_module_is_in_the_library() {
        for (modules, files) in [
            (&["a"][..], &["a"][..]),
            (&["a", "a.b", "a.b.c"], &["a"]),
            (&["a.b", "a.b.c"], &["a/b", "a/b/c"]),
            (&["a", "ab.c", "z"], &["a", "ab/c", "z"]),
        ] {
            assert_eq!(super::files(modules), files);
        }
    }
}
