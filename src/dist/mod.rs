//! `perilune dist`.

mod archive;
mod audit;
mod contents;
mod folder;
mod platform;
mod rock;
mod toolchain;
mod unwinder;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use perilune::Version;

use self::contents::Contents;
use self::folder::Folder;
use self::platform::{Platform, System};
use self::toolchain::Toolchain;
use self::unwinder::Unwinder;
use crate::cargo::{self, Crate};
use crate::{lua, say};

/// Build a module crate for its users: leaves archives, binary rocks, SHA256SUMS and install.lua
///
/// It links with zig, so that a Linux module needs only glibc 2.17: `pip install cargo-zigbuild ziglang`.
#[derive(clap::Args)]
pub struct Options {
    /// The module crate [default: the one that you are in]
    #[arg(value_name = "CRATE_DIR")]
    folder: Option<PathBuf>,

    /// A Lua that the module is for; may be repeated
    #[arg(
        long = "lua",
        value_name = "VERSION",
        env = "PERILUNE_LUA",
        hide_env_values = true
    )]
    #[arg(default_value = "5.4", value_parser = lua::versions())]
    versions: Vec<Version>,

    /// A platform that it is for; may be repeated [default: this machine's]
    #[arg(
        long = "target",
        value_name = "TRIPLE",
        env = "CARGO_BUILD_TARGET",
        hide_env_values = true
    )]
    triples: Vec<String>,

    /// Where to leave the files. Those of earlier runs stay, and are listed too
    #[arg(long, value_name = "DIR", default_value = "dist")]
    out: PathBuf,

    /// Where the files will be served, so that install.lua need not be told
    #[arg(long)]
    url: Option<String>,

    /// On Linux, unwind with libgcc_s in every Lua: for a host that has a Lua in C++ and libgcc linked in
    #[arg(long)]
    libgcc: bool,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    if let Some(url) = options.url.as_ref()
        && !(url.starts_with("https://") || url.starts_with("http://"))
    {
        bail!("--url needs an address that starts with https:// or http://, unlike '{url}'");
    }
    let package = Crate::find(options.folder.as_deref())?;
    let mut folder = Folder::open(&options.out, &package)?;
    // Whatever is lacking is told before the first build, which may take minutes.
    let toolchain = Toolchain::find(&package)?;
    let own = [toolchain.host.clone()];
    let triples = match &options.triples[..] {
        [] => &own,
        named => named,
    };
    let platforms = distinct(triples)
        .map(|triple| Platform::named(triple))
        .collect::<Result<Vec<_>>>()?;
    for platform in &platforms {
        toolchain.check(platform)?;
    }
    let licences = contents::licences(&package)?;

    for &version in distinct(&options.versions) {
        for platform in &platforms {
            // LuaJIT loads a module for 5.1 too.
            let unwinder = if options.libgcc || version.runs_in(Version::LuaJit) {
                Unwinder::System
            } else {
                Unwinder::Own
            };
            let library = toolchain.build(version, platform, unwinder)?;
            let contents = Contents::of(&library, &package, &licences)?;
            audit::check(contents.library(), &contents.modules, platform, unwinder).map_err(
                |fault| fault.context(format!("{} for {version} cannot ship", platform.triple)),
            )?;

            let stem = format!("{}{}-{}", prefix(&package), version.flag(), platform.triple);
            match platform.system {
                System::Windows => folder.add(stem + ".zip", archive::zip(&contents.unlinked())?),
                _ => folder.add(stem + ".tar.gz", archive::tar_gz(&contents.files)?),
            }
            let (name, files) = rock::assemble(&package, version, platform, &contents);
            folder.add(name, archive::zip(&files)?);
        }
    }
    for path in folder.write(options.url.as_deref())? {
        say(&format!("Wrote {}", path.display()));
    }
    Ok(ExitCode::SUCCESS)
}

/// How the name of each of the crate's archives starts. The Lua and the triple follow.
fn prefix(package: &Crate) -> String {
    format!("{}-{}-lua", package.name, field(package, "version"))
}

/// A key of the crate's `[package]`, or nothing.
fn field<'a>(package: &'a Crate, key: &str) -> &'a str {
    cargo::text(&package.metadata[key])
}

fn distinct<T: PartialEq>(items: &[T]) -> impl Iterator<Item = &T> {
    let firsts = items.iter().enumerate();
    firsts.filter_map(|(place, item)| (!items[..place].contains(item)).then_some(item))
}

/// A string that every Lua reads as `text`.
fn quoted(text: &str) -> String {
    let escape = |byte| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_text_is_one_lua_string() {
        assert_eq!(
            super::quoted("a \"b\"\\\n1é"),
            r#""a \034b\034\092\0101\195\169""#
        );
    }
}
