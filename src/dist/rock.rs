//! A binary rock: a rockspec, and the files in the folders from which LuaRocks installs them.

use perilune::Version;

use super::archive::{File, Files};
use super::contents::Contents;
use super::platform::{Platform, System};
use super::{field, quoted};
use crate::cargo::Crate;

/// The rock's file name, and what it holds. LuaRocks makes the `rock_manifest` as it installs.
pub fn assemble(
    package: &Crate,
    lua: Version,
    platform: &Platform,
    contents: &Contents,
) -> (String, Files) {
    let place = |(path, file): (String, File)| {
        let folder = match &file {
            File::Library(_) => "lib",
            _ if path.ends_with(".d.lua") => "definitions",
            _ if path.ends_with(".lua") => "lua",
            _ => "doc",
        };
        (format!("{folder}/{path}"), file)
    };
    let mut files: Files = contents.unlinked().into_iter().map(place).collect();

    let name = package.name.to_lowercase();
    let version = version(field(package, "version"), lua, platform);
    let description = [
        ("summary", "description"),
        ("license", "license"),
        ("homepage", "repository"),
    ];
    let description: String = description
        .iter()
        .map(|(key, ours)| (key, field(package, ours)))
        .filter(|(_, value)| !value.is_empty())
        .map(|(key, value)| format!("  {key} = {},\n", quoted(value)))
        .collect();
    let series = match lua {
        Version::LuaJit => "5.1",
        _ => lua.flag(),
    };
    let rockspec = format!(
        "rockspec_format = \"3.0\"\npackage = {}\nversion = {}\nsource = {{ url = \".\" }}\n\
         description = {{\n{description}}}\ndependencies = {{ \"lua ~> {series}\" }}\nbuild = {{ type = \"none\" }}\n",
        quoted(&name),
        quoted(&version),
    );
    files.insert(
        format!("{name}-{version}.rockspec"),
        File::Text(rockspec.into()),
    );
    let system = match platform.system {
        System::Glibc | System::Musl => "linux",
        System::MacOs => "macosx",
        System::Windows => "win32",
    };
    let processor = platform.processor_name();
    (format!("{name}-{version}.{system}-{processor}.rock"), files)
}

/// A rock's file name has no place for the Lua or the C library, and LuaRocks takes no other name. So
/// the revision tells them apart: 54 is Lua 5.4, 21 is LuaJIT 2.1, and a 1 after it is musl or MSVC.
fn version(of_crate: &str, lua: Version, platform: &Platform) -> String {
    let of_crate = of_crate.split('+').next().unwrap_or_default();
    let lua = match lua {
        Version::LuaJit => "21".into(),
        _ => lua.flag().replace('.', ""),
    };
    let is_other = platform.system == System::Musl || platform.is_msvc();
    let variant = if is_other { "1" } else { "" };
    format!(
        "{}-{lua}{variant}",
        of_crate.replace('-', "").to_lowercase()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_is_one_that_luarocks_reads_and_names_the_build() {
        for (of_crate, lua, triple, expected) in [
            ("0.1.0", Version::Lua54, "aarch64-apple-darwin", "0.1.0-54"),
            (
                "0.1.0",
                Version::Lua51,
                "i686-unknown-linux-musl",
                "0.1.0-511",
            ),
            (
                "2.0.0-RC.1+a-b",
                Version::LuaJit,
                "x86_64-pc-windows-gnu",
                "2.0.0rc.1-21",
            ),
            (
                "2.0.0",
                Version::LuaJit,
                "x86_64-pc-windows-msvc",
                "2.0.0-211",
            ),
        ] {
            let platform = Platform::named(triple).unwrap();
            assert_eq!(version(of_crate, lua, platform), expected);
        }
    }
}
