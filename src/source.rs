//! Where a crate gets the toolkit from, and the lines of Cargo.toml that say so.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::cargo;

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// The toolkit's packages, and their folders in a checkout.
const PACKAGES: [(&str, &str); 5] = [
    ("perilune", "vm"),
    ("perilune-host", "vm/host"),
    ("perilune-lua", "bindings/lua"),
    ("perilune-macros", "vm/macros"),
    ("perilune-sys", "bindings"),
];

#[derive(Debug, PartialEq)]
pub enum Source {
    Git {
        url: String,
        rev: Option<String>,
    },
    /// The root of a checkout.
    Checkout(PathBuf),
    /// A folder that holds what `cargo package` made, unpacked.
    Packages(PathBuf),
    /// This version, from wherever cargo's configuration says.
    Registry(String),
}

impl Source {
    /// What this command was installed from.
    pub fn own() -> Result<Source> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        let source = installed_from_git(built_in).or_else(|| Self::near(built_in));
        source.with_context(|| {
            let folder = built_in.display();
            format!("the toolkit is no longer at {folder}, where this command was built; name it with --git URL or --path DIR")
        })
    }

    /// The checkout or the packages at a path that the user gave.
    pub fn at(path: &Path) -> Result<Source> {
        match path
            .canonicalize()
            .ok()
            .and_then(|folder| Self::near(&folder))
        {
            Some(source) => Ok(source),
            None => bail!(
                "the toolkit is not at {}; name a checkout of Perilune, or a folder of its unpacked packages",
                path.display()
            ),
        }
    }

    /// The source of the `perilune` package, as `cargo metadata` describes it.
    pub fn of(package: &Value) -> Result<Source> {
        match package["source"].as_str() {
            Some(id) => Ok(Self::git(id)
                .unwrap_or_else(|| Source::Registry(cargo::text(&package["version"]).into()))),
            None => Self::at(&cargo::package_folder(package)),
        }
    }

    /// Looks in `folder`, then in its parent, since it may be one package's own.
    fn near(folder: &Path) -> Option<Source> {
        let candidates = folder.ancestors().take(2).map(Path::to_owned);
        let mut sources = candidates
            .flat_map(|folder| [Source::Checkout(folder.clone()), Source::Packages(folder)]);
        let has = |source: &Source, name| {
            source
                .folder(name)
                .is_some_and(|folder| folder.join("Cargo.toml").is_file())
        };
        sources.find(|source| PACKAGES.iter().all(|(name, _)| has(source, name)))
    }

    /// Reads cargo's `git+URL?branch=NAME#COMMIT`.
    fn git(id: &str) -> Option<Source> {
        let (url, commit) = id.strip_prefix("git+")?.rsplit_once('#')?;
        let url = url.split_once('?').map_or(url, |(url, _)| url);
        Some(Source::Git {
            url: url.into(),
            rev: Some(commit.into()),
        })
    }

    fn folder(&self, package: &str) -> Option<PathBuf> {
        match self {
            Source::Checkout(root) => {
                Some(root.join(PACKAGES.iter().find(|known| known.0 == package)?.1))
            }
            // `cargo vendor` leaves the version out.
            Source::Packages(all) => [format!("{package}-{RELEASE}"), package.into()]
                .iter()
                .map(|name| all.join(name))
                .find(|folder| folder.is_dir()),
            _ => None,
        }
    }

    fn path_entry(&self, package: &str) -> Result<String> {
        let folder = self
            .folder(package)
            .with_context(|| format!("the toolkit lacks {package}"))?;
        let path = folder
            .to_str()
            .with_context(|| format!("cargo needs a path in UTF-8, unlike {}", folder.display()))?;
        Ok(format!("{package} = {{ path = {} }}", quoted(path)))
    }

    /// The line that depends on `package`.
    pub fn dependency(&self, package: &str) -> Result<String> {
        Ok(match self {
            Source::Git { url, rev } => {
                let rev = rev.as_ref().map(|rev| format!(", rev = {}", quoted(rev)));
                format!(
                    "{package} = {{ git = {}{} }}",
                    quoted(url),
                    rev.unwrap_or_default()
                )
            }
            Source::Registry(version) => format!("{package} = \"={version}\""),
            Source::Checkout(_) | Source::Packages(_) => self.path_entry(package)?,
        })
    }

    /// The section that Cargo.toml must end with, since packages name each other by version alone.
    pub fn patches(&self) -> Result<String> {
        if !matches!(self, Source::Packages(_)) {
            return Ok(String::new());
        }
        let entries = PACKAGES[..]
            .iter()
            .filter(|(name, _)| *name != "perilune-host")
            .map(|(name, _)| self.path_entry(name));
        Ok(format!(
            "\n[patch.crates-io]\n{}\n",
            entries.collect::<Result<Vec<_>>>()?.join("\n")
        ))
    }
}

/// What `cargo install --git` noted beside `bin/`. It built in a folder named after the commit, which
/// tells this command from one that has replaced it since.
fn installed_from_git(built_in: &Path) -> Option<Source> {
    let program = env::current_exe().ok()?.canonicalize().ok()?;
    let record = fs::read(program.parent()?.with_file_name(".crates2.json")).ok()?;
    let record: Value = serde_json::from_slice(&record).ok()?;
    let prefix = format!("{} {RELEASE} (", env!("CARGO_PKG_NAME"));
    let commit = format!("#{}", built_in.file_name()?.to_str()?);
    let mut ids = record["installs"]
        .as_object()?
        .keys()
        .filter(|key| key.contains(&commit));
    ids.find_map(|key| Source::git(key.strip_prefix(&prefix)?.strip_suffix(')')?))
}

/// A TOML string. JSON's escapes are all valid there, but it leaves DEL bare.
fn quoted(text: &str) -> String {
    Value::from(text).to_string().replace('\x7F', "\\u007F")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_git_source_is_pinned_to_its_commit() {
        for (id, url) in [
            ("git+file:///a%20b/c#1f2e", "file:///a%20b/c"),
            (
                "git+https://example.org/p.git?branch=next#1f2e",
                "https://example.org/p.git",
            ),
        ] {
            let line = Source::git(id).unwrap().dependency("perilune").unwrap();
            assert_eq!(
                line,
                format!("perilune = {{ git = \"{url}\", rev = \"1f2e\" }}")
            );
        }
        assert_eq!(Source::git("path+file:///a#1f2e"), None);
    }
}
