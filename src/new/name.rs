//! A new module's name, which has to suit Lua, Rust, cargo and LuaRocks.

use std::path::{self, Path};

use anyhow::{Result, bail};

const LUA_KEYWORDS: &str = "and break do else elseif end false for function global goto if in local nil not or \
    repeat return then true until while";

/// `require` has these already, so it would never look for the module.
const LUA_LIBRARIES: &str =
    "bit bit32 coroutine debug ffi io jit math os package string table utf8";

/// Keywords, and the crates and folders that cargo has already.
const RUST_NAMES: &str = "abstract as async await become box const continue crate dyn enum extern final fn gen \
    impl let loop macro match mod move mut override priv pub ref self static struct super trait try type typeof \
    unsafe unsized use virtual where yield alloc core proc_macro std test \
    perilune perilune_host perilune_lua perilune_macros perilune_sys";

pub struct Name {
    /// What `require` takes: `acme.my_greeter`.
    pub module: String,
    /// The crate and the rock: `acme-my-greeter`.
    package: String,
    /// The Rust identifier: `acme_my_greeter`.
    library: String,
}

impl Name {
    /// The name that the last part of `folder` gives.
    pub fn of(folder: &Path) -> Result<Name> {
        let whole = path::absolute(folder).unwrap_or_default();
        let given = whole.file_name().unwrap_or_default().to_string_lossy();
        let is_word = |word: &str| {
            word.starts_with(|first: char| first.is_ascii_lowercase())
                && word.ends_with(|last: char| last.is_ascii_alphanumeric())
                && word
                    .chars()
                    .all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_' | '-'))
        };
        let (module, library) = (given.replace('-', "_"), given.replace(['-', '.'], "_"));
        if !given.split('.').all(is_word) || library.contains("__") {
            bail!(
                "'{given}' cannot name a module; start with a letter, and use lower-case letters, digits, \
                 and `_`, `-` or `.` between them, as in `greeter` or `acme.greeter`"
            );
        }
        for (names, owner) in [
            (LUA_KEYWORDS, "a keyword of Lua"),
            (LUA_LIBRARIES, "a library of Lua"),
            (RUST_NAMES, "taken in Rust"),
        ] {
            if names.split(' ').any(|name| name == library) {
                bail!("'{given}' is {owner}; choose another name, such as `my_{library}`");
            }
        }
        Ok(Name {
            module,
            package: given.replace('.', "-"),
            library,
        })
    }

    /// The templates' values.
    pub fn values(&self) -> Vec<(&'static str, String)> {
        let Name {
            module,
            package,
            library,
        } = self;
        let file = module.replace('.', "/");
        vec![
            ("module", module.clone()),
            ("package", package.clone()),
            ("library", library.clone()),
            ("file", file),
        ]
    }
}
