//! The files that ship: what `perilune build` leaves, and the licences.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, process};

use anyhow::{Context, Result};

use super::archive::{File, Files};
use super::{field, quoted};
use crate::build::Library;
use crate::cargo::Crate;
use crate::say;

pub struct Contents {
    pub modules: Vec<String>,
    pub files: Files,
}

impl Contents {
    pub fn of(library: &Library, package: &Crate, licences: &Files) -> Result<Self> {
        let name = format!("perilune/dist-{}", process::id());
        let scratch = package.target_folder.join(name);
        let files = laid_out(library, &scratch);
        let _ = fs::remove_dir_all(&scratch);
        let mut files = files?;
        files.extend(licences.clone());
        let modules = library.definitions.modules().map(String::from).collect();
        Ok(Contents { modules, files })
    }

    pub fn library(&self) -> &[u8] {
        let found = self.files.values().find_map(|file| match file {
            File::Library(bytes) => Some(&bytes[..]),
            _ => None,
        });
        found.expect("a library has a module, and so a file")
    }

    /// The files for a zip, which has no links. A copy would load as another library, with userdata
    /// types of its own, so a few lines of Lua lead to the first.
    pub fn unlinked(&self) -> Files {
        let stem = |path: &str| {
            path.rsplit_once('.')
                .map_or(path, |parts| parts.0)
                .to_owned()
        };
        let replace = |(path, file): (&String, &File)| match file {
            File::Link(first) => {
                let text = include_str!("link.lua").replace("\"FIRST\"", &quoted(&stem(first)));
                (stem(path) + ".lua", File::Text(text.into()))
            }
            _ => (path.clone(), file.clone()),
        };
        self.files.iter().map(replace).collect()
    }
}

fn laid_out(library: &Library, folder: &Path) -> Result<Files> {
    let mut paths = library.install(folder)?;
    paths.extend(library.definitions.write(folder)?);
    let inner = |path: PathBuf| {
        let name = path.strip_prefix(folder)?.to_string_lossy();
        Ok((name.replace('\\', "/"), path))
    };
    let paths: BTreeMap<_, _> = paths.into_iter().map(inner).collect::<Result<_>>()?;
    let (mut files, mut first) = (Files::new(), None);
    for (name, path) in paths {
        let file = match &first {
            _ if !name.ends_with(library.extension) => File::Text(read(&path)?),
            Some(first) => File::Link(String::clone(first)),
            None => {
                first = Some(name.clone());
                File::Library(read(&path)?)
            }
        };
        files.insert(name, file);
    }
    Ok(files)
}

/// The crate's licence files, or else its workspace's. Each gets the crate's name, since it is unpacked
/// among other people's files.
pub fn licences(package: &Crate) -> Result<Files> {
    let is_licence = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_ascii_uppercase();
        let starts = |word: &str| name.as_encoded_bytes().starts_with(word.as_bytes());
        path.is_file()
            && ["LICENSE", "LICENCE", "COPYING", "NOTICE"]
                .into_iter()
                .any(starts)
    };
    let within = |folder: &Path| -> Vec<_> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.path())
            .filter(is_licence)
            .collect()
    };
    let mut paths = within(&package.folder);
    match field(package, "license_file") {
        "" if paths.is_empty() => paths = within(&package.workspace),
        "" => {}
        named => paths.push(package.folder.join(named)),
    }
    if paths.is_empty() {
        say(&format!(
            "warning: {} has no LICENSE file, so its archives have none",
            package.name
        ));
    }
    let shipped = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // `tar` lists other characters in a way that depends on the locale.
        let name = name.replace(
            |c: char| !c.is_ascii_alphanumeric() && !".-".contains(c),
            "_",
        );
        Ok((format!("{}.{name}", package.name), File::Text(read(path)?)))
    };
    paths.iter().map(shipped).collect()
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
