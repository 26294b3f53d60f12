//! What a state may load: binary chunks, and native libraries.

use std::path::Path;

use perilune::{Bytes, Error, Function, Lua, OrNil, Result, Table, function, native, raw};
use perilune_sys as sys;

/// Keeps scripts from binary chunks and native libraries, unless they are allowed.
pub(crate) fn restrict(lua: Lua<'_>, binary_chunks: bool, c_modules: bool) -> Result<()> {
    let globals = lua.globals()?;
    let package: Option<Table> = globals.field("package")?;
    let searchers: Option<Table> = match package {
        Some(package) => package
            .field::<Option<_>>("searchers")?
            .or(package.field("loaders")?),
        None => None,
    };
    if let (Some(package), Some(searchers), false) = (package, searchers, c_modules) {
        package.set("cpath", "")?;
        package.set("loadlib", ())?;
        // The third and fourth are the searchers of native libraries.
        searchers.set(4, ())?;
        searchers.set(3, ())?;
    }
    if binary_chunks {
        return Ok(());
    }
    let guards = lua.load("loaders", include_str!("loaders.lua"))?;
    guards.call((
        searchers,
        native::<is_binary>(),
        native::<read_source>(),
        native::<search_path>(),
    ))
}

#[function]
fn is_binary(chunk: &[u8]) -> bool {
    sys::is_binary_chunk(chunk)
}

/// A file, or standard input, as `loadfile` sees it: without a byte-order mark or a first `#` line.
#[function]
fn read_source(path: Option<&Path>) -> OrNil<Bytes> {
    let read = match path {
        Some(path) => std::fs::read(path),
        None => std::io::Read::bytes(std::io::stdin().lock()).collect(),
    };
    let name = path.map_or(&b"stdin"[..], |path| path.as_os_str().as_encoded_bytes());
    let source = read.map(|file| {
        let text = file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&file);
        let comment = text
            .iter()
            .take_while(|&&byte| text[0] == b'#' && byte != b'\n')
            .count();
        Bytes(text[comment..].to_vec())
    });
    OrNil(source.map_err(|error| Error::wrap(error).context([b"cannot open ", name].concat())))
}

/// `package.searchpath`, which 5.1 lacks: the first file that exists, or nil and those tried.
#[function]
fn search_path(name: &[u8], templates: &[u8]) -> (Option<Bytes>, Bytes) {
    let replace = |text: &[u8], mark: u8, by: &[u8]| {
        Vec::from_iter(text.split(|&byte| byte == mark)).join(by)
    };
    let name = replace(name, b'.', std::path::MAIN_SEPARATOR_STR.as_bytes());
    let mut tried = Vec::new();
    for template in templates.split(|&byte| byte == b';') {
        if template.is_empty() {
            continue;
        }
        let file = replace(template, b'?', &name);
        if is_file(&file) {
            return (Some(Bytes(file)), Bytes(tried));
        }
        // From 5.4 on, `require` itself starts the first line.
        if !tried.is_empty() || !perilune::VERSION.has_close() {
            tried.extend(b"\n\t");
        }
        tried.extend([b"no file '", &file[..], b"'"].concat());
    }
    (None, Bytes(tried))
}

fn is_file(path: &[u8]) -> bool {
    cfg_select! {
        unix => {
            use std::os::unix::ffi::OsStrExt;
            Path::new(std::ffi::OsStr::from_bytes(path)).is_file()
        }
        _ => { str::from_utf8(path).is_ok_and(|path| Path::new(path).is_file()) }
    }
}

/// Whether the system's loader says that the program lacks one of Lua's functions, in the words of glibc or musl.
fn lacks_lua(cause: &str) -> bool {
    let by_glibc = || Some(cause.split_once("undefined symbol: ")?.1);
    let by_musl = || cause.strip_suffix(": symbol not found")?.rsplit(' ').next();
    let symbol = by_glibc().or_else(by_musl).unwrap_or_default();
    symbol.starts_with("lua") && !symbol.starts_with("luaopen_")
}

/// The loader of the module `name` in the library at `path`, which then stays loaded for good.
pub(crate) fn open_library<'l>(lua: Lua<'l>, path: &Path, name: &str) -> Result<Function<'l>> {
    let failure = |error: libloading::Error| {
        let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| {
            error.source()
        });
        let cause = causes.last().map(ToString::to_string).unwrap_or_default();
        let advice = if lacks_lua(&cause) {
            "; build the module for this Lua, and link the program with -rdynamic"
        } else {
            ""
        };
        Error::new(format!(
            "cannot load module '{name}' from {}: {cause}{advice}",
            path.display()
        ))
    };
    // As for `require`, a hyphen sets off a version: after the name from 5.2 on, and before it in 5.1.
    let (first, second) = name.split_once('-').unwrap_or((name, name));
    let symbol = |name: &str| format!("luaopen_{}", name.replace('.', "_"));
    // SAFETY: the caller vouches for the library as for any code of the program. A `luaopen_` symbol
    // is a Lua C function, and stays valid since the library is never unloaded. The operation owns
    // nothing.
    unsafe {
        // An absolute path, so that the system does not search its own folders for a bare name.
        let library = libloading::Library::new(std::path::absolute(path)?).map_err(failure)?;
        let find = |name| library.get(symbol(name).as_bytes());
        let found =
            find(first).or_else(|error| find(second).or_else(|_| find(name)).map_err(|_| error));
        let open: sys::CFunction = *found.map_err(failure)?;
        std::mem::forget(library);
        raw::protected(lua, |state| {
            sys::push_closure(state, open, 0);
            1
        })
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::{env, fs, process};

    use crate::State;

    #[test]
    fn a_missing_function_of_lua_is_told_from_other_failures() {
        for (cause, is_luas) in [
            ("/m.so: undefined symbol: lua_gettop", true),
            ("/m.so: undefined symbol: luaopen_m", false),
            ("Error relocating /m.so: luaL_ref: symbol not found", true),
            ("Error relocating /lua.so: inflate: symbol not found", false),
            ("Symbol not found: luaopen_m", false),
        ] {
            assert_eq!(super::lacks_lua(cause), is_luas, "{cause}");
        }
    }

    #[test]
    fn paths_of_lua_files_need_not_be_utf8() {
        let name = [b"perilune-caf\xE9-", process::id().to_string().as_bytes()].concat();
        let folder = env::temp_dir().join(OsStr::from_bytes(&name));
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("found.lua"), "return 7").unwrap();
        let mut state = State::new().unwrap();
        let named = state.enter(|lua| lua.globals()?.set("folder", &*folder));
        let script = r#"
            package.path = "none/?.lua;" .. folder .. "/?.lua"
            assert(require "found" == 7)
            local _, tried = pcall(require, "a.b")
            local files = "]\n\tno file 'none/a/b.lua'\n\tno file '" .. folder .. "/a/b.lua'"
            assert(tried:sub(-#files) == files, tried)
            local _, failure = loadfile(folder .. "/gone.lua")
            assert(failure:find("cannot open " .. folder .. "/gone.lua", 1, true), failure)
        "#;
        let outcome = named.and_then(|()| state.run::<()>("script", script));
        fs::remove_dir_all(folder).unwrap();
        outcome.unwrap();
    }
}
