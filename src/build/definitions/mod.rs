//! Definition files for lua-language-server, from the fragments that the macros left in a library.
//!
//! `perilune::definition` describes a fragment.

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use perilune::definition::MARK;

use crate::say;

/// Tells our files from those that a person wrote.
const NOTICE: &str = "-- Written by `perilune build` from the crate's signatures and doc comments.";

#[derive(Default)]
pub struct Definitions {
    modules: BTreeMap<String, String>,
    types: BTreeMap<String, Type>,
}

#[derive(Default)]
struct Type {
    /// The text from each Rust type that has this name.
    heads: BTreeMap<String, String>,
    members: String,
}

impl Definitions {
    pub fn read(library: &[u8]) -> Result<Self> {
        let mark = MARK.trim_start_matches('\0');
        let any_format = mark.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\n');
        let mut all = Definitions::default();
        for bytes in library
            .split(|&byte| byte == 0)
            .filter(|bytes| bytes.starts_with(any_format.as_bytes()))
        {
            let fragment = String::from_utf8_lossy(bytes);
            let Some(fragment) = fragment.strip_prefix(mark) else {
                bail!(
                    "the crate uses another release of the toolkit; install the `perilune` command of that release"
                );
            };
            if let [kind, name, origin, text] = fragment.splitn(4, '\n').collect::<Vec<_>>()[..] {
                all.add(kind, name.to_owned(), origin.to_owned(), text.to_owned());
            }
        }
        Ok(all)
    }

    fn add(&mut self, kind: &str, name: String, origin: String, text: String) {
        match kind {
            "module" => drop(self.modules.insert(name, text)),
            "members" => self.types.entry(name).or_default().members = text,
            // A struct that converts both ways is described as it is taken: with optional defaults.
            "given" => drop(
                self.types
                    .entry(name)
                    .or_default()
                    .heads
                    .entry(origin)
                    .or_insert(text),
            ),
            "taken" | "class" => drop(
                self.types
                    .entry(name)
                    .or_default()
                    .heads
                    .insert(origin, text),
            ),
            _ => {}
        }
    }

    /// The names of the modules, in order.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.modules.keys().map(String::as_str)
    }

    /// Writes `NAME.d.lua` for each module, and returns the files. `require` turns each dot of a name
    /// into a slash, so it can never reach one of them.
    pub fn write(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        let (mut written, mut defined) = (Vec::new(), BTreeSet::new());
        for name in self.modules() {
            let path = folder.join(format!("{name}.d.lua"));
            ensure!(
                fs::read(&path).map_or(true, |old| String::from_utf8_lossy(&old).contains(NOTICE)),
                "{} was not written by this command; move it, or choose another folder with --definitions",
                path.display()
            );
            fs::write(&path, self.file(name, &mut defined))
                .with_context(|| format!("cannot write {}", path.display()))?;
            written.push(path);
        }
        for name in defined {
            let origins: Vec<_> = self.types[name].heads.keys().map(String::as_str).collect();
            if origins.len() > 1 {
                let origins = origins.join(" and ");
                say(&format!(
                    "warning: {origins} are both `{name}` in Lua; rename one with `@class` in its doc comment"
                ));
            }
        }
        for name in self.undeclared() {
            say(&format!(
                "warning: the definitions use the type `{name}`, which none declares"
            ));
        }
        Ok(written)
    }

    /// The names like `module.Type` that the files use but do not declare.
    fn undeclared(&self) -> BTreeSet<String> {
        let mut defined = BTreeSet::new();
        let all: String = self
            .modules()
            .map(|module| self.file(module, &mut defined))
            .collect();
        let declarations = all.lines().filter(|line| {
            ["---@class", "---@alias", "---@enum"]
                .iter()
                .any(|tag| line.starts_with(tag))
        });
        let declared: BTreeSet<_> = declarations
            .filter_map(|line| mentions(line).find(|word| word.contains('.')))
            .collect();
        let is_own_type = |word: &&str| {
            word.rsplit_once('.').is_some_and(|(module, name)| {
                self.modules.contains_key(module) && name.starts_with(char::is_uppercase)
            })
        };
        mentions(&all)
            .filter(is_own_type)
            .filter(|word| !declared.contains(word))
            .map(str::to_owned)
            .collect()
    }

    /// A module, and the types that it leads to. Types are global, so each is in one file only.
    fn file<'a>(&'a self, module: &str, defined: &mut BTreeSet<&'a str>) -> String {
        let own = self.modules[module]
            .lines()
            .filter(|line| !line.starts_with("---@meta"));
        let mut parts = vec![own.map(|line| format!("{line}\n")).collect::<String>()];
        let mut next = 0;
        while let Some(part) = parts.get(next) {
            let mentioned = mentions(part).filter_map(|word| self.types.get_key_value(word));
            let fresh = mentioned.filter(|(name, _)| defined.insert(name));
            let texts = fresh.map(|(_, found)| {
                found.heads.values().cloned().collect::<String>() + &found.members
            });
            parts.extend(texts.collect::<Vec<_>>());
            next += 1;
        }
        format!(
            "---@meta {module}\n{NOTICE}\n\n{}\nreturn M\n",
            parts.join("\n")
        )
    }
}

/// The words of the annotations that may name a type. `a.B.Constructors` counts as `a.B` too.
fn mentions(text: &str) -> impl Iterator<Item = &str> {
    let tags = text
        .lines()
        .filter(|line| line.starts_with("---@") || line.starts_with("---|"));
    let words =
        tags.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)));
    let words = words.map(|word| word.trim_end_matches('.'));
    words.flat_map(|word| [word, word.trim_end_matches(".Constructors")])
}
