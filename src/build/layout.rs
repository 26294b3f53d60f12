//! The files that `require` needs in order to find the modules of a library, in any host.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::say;

/// What stands in the place of a submodule, and opens it in the library of its root.
const LOADER: &str = include_str!("submodule.lua");

/// How every version of that file starts.
const MARK: &str = "-- Perilune's loader for a submodule";

/// Writes a file for each of `modules` into `folder`, and returns the files. `write_library` makes
/// a copy of the library.
pub fn install(
    modules: &[&str],
    folder: &Path,
    extension: &str,
    write_library: impl Fn(&Path) -> io::Result<()>,
) -> Result<Vec<PathBuf>> {
    let file = |name: &str, end| folder.join(name.replace('.', "/")).with_extension(end);
    let (submodules, others): (Vec<&str>, Vec<&str>) = modules.iter().partition(|name| {
        name.split_once('.')
            .is_some_and(|(root, _)| modules.contains(&root))
    });
    let mut written: Vec<PathBuf> = Vec::new();
    for name in others {
        let path = file(name, extension);
        // Links are loaded as one library, so the modules share their userdata types.
        replace(&path, |fresh| match written.first() {
            Some(first) if fs::hard_link(first, fresh).is_ok() => Ok(()),
            _ => write_library(fresh),
        })?;
        written.push(path);
    }
    for name in submodules {
        let path = file(name, "lua");
        if fs::read(&path).is_ok_and(|old| !old.starts_with(MARK.as_bytes())) {
            say(&format!(
                "warning: {} was not written by this command, so it stays; `require \"{name}\"` may find it first",
                path.display()
            ));
            continue;
        }
        replace(&path, |fresh| fs::write(fresh, LOADER))?;
        written.push(path);
    }
    Ok(written)
}

/// Has `write` make a new file, and renames it to `path`. Writing into the old file would crash a
/// program that has it loaded.
fn replace(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
    let fresh = path.with_extension(format!("{}.new", std::process::id()));
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| write(&fresh))
        .and_then(|()| fs::rename(&fresh, path))
        .inspect_err(|_| drop(fs::remove_file(&fresh)))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn installed(modules: &[&str], folder: &Path) -> Vec<PathBuf> {
        let paths = install(modules, folder, "so", |path| fs::write(path, "library")).unwrap();
        let inside = paths.iter().map(|path| path.strip_prefix(folder).unwrap());
        inside.map(Path::to_owned).collect()
    }

    #[test]
    fn a_module_gets_the_library_or_a_loader_if_its_root_is_in_it() {
        for (modules, files) in [
            (&["a"][..], &["a.so"][..]),
            (&["a", "a.b", "a.b.c"], &["a.so", "a/b.lua", "a/b/c.lua"]),
            (&["a.b", "a.b.c"], &["a/b.so", "a/b/c.so"]),
            (&["a", "ab.c", "z"], &["a.so", "ab/c.so", "z.so"]),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let expected: Vec<_> = files.iter().map(Path::new).collect();
            assert_eq!(installed(modules, folder.path()), expected);
            for file in files {
                let content = fs::read_to_string(folder.path().join(file)).unwrap();
                let is_loader = file.ends_with(".lua");
                assert_eq!(content, if is_loader { LOADER } else { "library" });
            }
        }
    }

    #[test]
    fn an_earlier_loader_is_replaced_and_the_authors_own_file_is_kept() {
        assert!(LOADER.starts_with(MARK));
        let folder = tempfile::tempdir().unwrap();
        let (old, own) = (
            folder.path().join("a/old.lua"),
            folder.path().join("a/own.lua"),
        );
        fs::create_dir(folder.path().join("a")).unwrap();
        fs::write(&old, MARK).unwrap();
        fs::write(&own, "return 1").unwrap();
        let files = installed(&["a", "a.old", "a.own"], folder.path());
        assert_eq!(files, ["a.so", "a/old.lua"].map(Path::new));
        assert_eq!(fs::read_to_string(old).unwrap(), LOADER);
        assert_eq!(fs::read_to_string(own).unwrap(), "return 1");
    }
}
