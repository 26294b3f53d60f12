//! The rules that a library must meet in order to load on users' machines.

mod facts;
mod policy;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, ensure};
use object::BinaryFormat;

use self::facts::Facts;
use super::platform::{GLIBC_FLOOR, Platform, System};
use super::unwinder::{LIBGCC, Unwinder, is_in_libgcc};

pub fn check(
    library: &[u8],
    modules: &[String],
    platform: &Platform,
    unwinder: Unwinder,
) -> Result<()> {
    let facts = Facts::read(library).context("cannot read the library")?;
    is_for(platform, &facts)?;
    opens(modules, &facts)?;
    holds_no_lua(library, &facts)?;
    needs_only_the_system(platform, unwinder, &facts)?;
    if platform.is_linux() {
        needs_no_newer_libc(platform, &facts)?;
        if unwinder == Unwinder::System {
            unwinds_with_libgcc(&facts)?;
        }
    }
    Ok(())
}

fn is_for(platform: &Platform, facts: &Facts) -> Result<()> {
    let format = match platform.system {
        System::Glibc | System::Musl => BinaryFormat::Elf,
        System::MacOs => BinaryFormat::MachO,
        System::Windows => BinaryFormat::Pe,
    };
    ensure!(
        (facts.format, facts.processor) == (format, platform.processor),
        "the library is {:?} for {:?}; look for a linker or a target in cargo's configuration",
        facts.format,
        facts.processor
    );
    Ok(())
}

fn opens(modules: &[String], facts: &Facts) -> Result<()> {
    for module in modules {
        let symbol = format!("luaopen_{}", module.replace('.', "_"));
        ensure!(
            facts.exports.contains(&symbol),
            "the library does not export {symbol}, which `require \"{module}\"` calls; look for a link flag that hides it"
        );
    }
    Ok(())
}

/// A Lua that is linked in may be hidden and stripped. Its messages still show.
fn holds_no_lua(library: &[u8], facts: &Facts) -> Result<()> {
    const OF_EVERY_LUA: &[u8] = b"attempt to compare two %s values";
    let mut texts = library.split(|&byte| byte == 0);
    ensure!(
        !facts.exports.iter().any(|name| name == "lua_settop")
            && !texts.any(|text| text.ends_with(OF_EVERY_LUA)),
        "the library holds a Lua of its own; only its tests may depend on `perilune-host`, \
         or on another crate that compiles Lua"
    );
    Ok(())
}

fn needs_only_the_system(platform: &Platform, unwinder: Unwinder, facts: &Facts) -> Result<()> {
    for library in &facts.libraries {
        let unwinds = unwinder == Unwinder::System && library == LIBGCC;
        ensure!(
            unwinds || policy::is_the_systems(library, platform.system),
            "the library needs {library}, which users may not have; link that statically"
        );
    }
    Ok(())
}

fn needs_no_newer_libc(platform: &Platform, facts: &Facts) -> Result<()> {
    for import in &facts.imports {
        let name = &import.name;
        match import.version.as_deref() {
            Some(version) if version.starts_with("GLIBC_") => {
                let minor = version
                    .strip_prefix("GLIBC_2.")
                    .and_then(|rest| rest.split('.').next());
                let minor = minor.and_then(|minor| minor.parse::<u32>().ok());
                ensure!(
                    platform.system == System::Glibc
                        && minor.is_some_and(|minor| minor <= GLIBC_FLOOR),
                    "the library needs {name} of {version}, and may need at most glibc 2.{GLIBC_FLOOR}; \
                     look for a linker in cargo's configuration, or for code that was compiled beforehand"
                );
            }
            // What the old glibc lacks, the linker leaves undefined and with no version.
            None if platform.system == System::Glibc => ensure!(
                import.is_weak || name.starts_with("lua") || is_in_libgcc(name),
                "the library needs {name}, which neither Lua nor glibc 2.{GLIBC_FLOOR} has; \
                 do without it, or link what has it statically"
            ),
            _ => {}
        }
    }
    Ok(())
}

fn unwinds_with_libgcc(facts: &Facts) -> Result<()> {
    ensure!(
        facts.libraries.iter().any(|name| name == LIBGCC)
            && facts
                .imports
                .iter()
                .any(|import| import.name == "_Unwind_GetLanguageSpecificData"),
        "the library does not unwind with {LIBGCC}, so a Lua error would crash in it; look for a link flag that adds another unwinder"
    );
    Ok(())
}
