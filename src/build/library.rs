//! A built library.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use perilune::Version;

use super::definitions::Definitions;
use super::{Target, layout};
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
        command.args(["--lib", "--profile", profile, "--package", &package.id]);
        // Beside an rlib, a cdylib would get no link-time optimization. Where there is none anyway,
        // the crate's own types let plain cargo keep the build.
        if profile != "dev" || !cargo::has_library(&package.metadata, "cdylib") {
            command.arg("--crate-type=cdylib");
        }
        command.arg("--target-dir").arg(&package.target_folder);
        command.args(
            target
                .triple
                .iter()
                .map(|triple| format!("--target={triple}")),
        );
        cargo::link_dynamically(&mut command, target.triple.as_deref());
        let path = cargo::build(command, version, &target.link_flags(), &package.name)?;
        Self::read(&path, package, target.extension())
    }

    /// The library that cargo has built of `package`, whose files will get this extension.
    pub fn read(path: &Path, package: &Crate, extension: &'static str) -> Result<Self> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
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
            extension,
            definitions,
        })
    }

    /// Puts the library into `folder`, with what `require` needs to find each of its modules there.
    /// Returns the files.
    pub fn install(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let modules: Vec<_> = self.definitions.modules().collect();
        layout::install(&modules, folder, self.extension, |path| {
            fs::write(path, &self.bytes)?;
            fs::set_permissions(path, self.permissions.clone())
        })
    }
}
