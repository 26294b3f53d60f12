//! The folder of a release: its archives and rocks, their sums, and the installer that carries them.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{fs, process};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

use super::{field, prefix, quoted};
use crate::cargo::Crate;

const INSTALLER: &str = include_str!("install.lua");

/// The line of the installer that the release's own table replaces.
const BLANK: &str = "local release = {}\n";

/// Nothing reaches the disk before `write`, so a failed build leaves the folder as it was.
pub struct Folder<'a> {
    path: &'a Path,
    package: &'a Crate,
    fresh: Vec<(String, Vec<u8>)>,
}

impl<'a> Folder<'a> {
    pub fn open(path: &'a Path, package: &'a Crate) -> Result<Self> {
        ensure!(
            path.is_dir() || !path.exists(),
            "{} is not a folder; choose another with --out",
            path.display()
        );
        let installer = path.join("install.lua");
        let is_ours = |old: Vec<u8>| String::from_utf8_lossy(&old).contains(&heading(package));
        ensure!(
            fs::read(&installer).map_or(true, is_ours),
            "{} is not the installer of {}; move it, or choose another folder with --out",
            installer.display(),
            package.name
        );
        Ok(Folder {
            path,
            package,
            fresh: Vec::new(),
        })
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.fresh.push((name, bytes));
    }

    /// Returns the files.
    pub fn write(mut self, url: Option<&str>) -> Result<Vec<PathBuf>> {
        let shown = self.path.display();
        let mut sums = self
            .earlier_sums()
            .with_context(|| format!("cannot read {shown}"))?;
        sums.extend(
            self.fresh
                .iter()
                .map(|(name, bytes)| (name.clone(), sum(bytes))),
        );
        let lines = sums.iter().map(|(name, sum)| format!("{sum}  {name}\n"));
        self.add("SHA256SUMS".into(), lines.collect::<String>().into());
        self.add("install.lua".into(), self.installer(&sums, url).into());

        let draft = |name: &str| self.path.join(format!(".{name}.{}", process::id()));
        let put = || {
            fs::create_dir_all(self.path)?;
            for (name, bytes) in &self.fresh {
                fs::write(draft(name), bytes)?;
            }
            let finish = |(name, _): &(String, _)| {
                let path = self.path.join(name);
                fs::rename(draft(name), &path).map(|()| path)
            };
            self.fresh.iter().map(finish).collect::<io::Result<_>>()
        };
        put()
            .inspect_err(|_| {
                for (name, _) in &self.fresh {
                    let _ = fs::remove_file(draft(name));
                }
            })
            .with_context(|| format!("cannot write in {shown}"))
    }

    /// The archives and rocks of this crate that are there already, perhaps from other machines.
    fn earlier_sums(&self) -> io::Result<BTreeMap<String, String>> {
        let entries = match fs::read_dir(self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(BTreeMap::new()),
            entries => entries?,
        };
        let start = format!("{}-", self.package.name.to_lowercase());
        let is_ours = |name: &String| {
            name.to_lowercase().starts_with(&start)
                && name
                    .chars()
                    .all(|c| c.is_alphanumeric() || "+-._".contains(c))
                && [".tar.gz", ".zip", ".rock"]
                    .iter()
                    .any(|end| name.ends_with(end))
        };
        let mut sums = BTreeMap::new();
        for entry in entries {
            let entry = entry?;
            if let Some(name) = entry.file_name().into_string().ok().filter(is_ours) {
                sums.insert(name, sum(&fs::read(entry.path())?));
            }
        }
        Ok(sums)
    }

    fn installer(&self, sums: &BTreeMap<String, String>, url: Option<&str>) -> String {
        let package = self.package;
        let mut table = heading(package);
        for (key, value) in [
            ("version", field(package, "version")),
            ("repository", field(package, "repository")),
            ("url", url.unwrap_or_default()),
        ] {
            if !value.is_empty() {
                table += &format!("  {key} = {},\n", quoted(value));
            }
        }
        table += "  sums = {\n";
        for (name, sum) in sums {
            if name.starts_with(&prefix(package)) && !name.ends_with(".rock") {
                table += &format!("    [{}] =\n      \"{sum}\",\n", quoted(name));
            }
        }
        // A checkout on Windows may have other line ends.
        let text = INSTALLER.replace("\r\n", "\n");
        text.replacen(BLANK, &(table + "  },\n}\n"), 1)
    }
}

fn heading(package: &Crate) -> String {
    format!("local release = {{\n  name = {},\n", quoted(&package.name))
}

fn sum(bytes: &[u8]) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
