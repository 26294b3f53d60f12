//! What a state may load: binary chunks, and native libraries.

use std::path::Path;

use perilune::{Error, Function, Lua, Result, Table, function, native, raw};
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
fn read_source(path: Option<&Path>) -> perilune::OrNil<perilune::Bytes> {
    let read = match path {
        Some(path) => std::fs::read(path),
        None => std::io::Read::bytes(std::io::stdin().lock()).collect(),
    };
    let name = path.map_or("stdin".into(), Path::to_string_lossy);
    let source = read.map(|file| {
        let text = file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&file);
        let comment = text
            .iter()
            .take_while(|&&byte| text[0] == b'#' && byte != b'\n')
            .count();
        perilune::Bytes(text[comment..].to_vec())
    });
    perilune::OrNil(
        source.map_err(|error| Error::wrap(error).context(format!("cannot open {name}"))),
    )
}

/// `package.searchpath`, which 5.1 lacks: the first file that exists, or nil and those tried.
#[function]
fn search_path(name: &str, templates: &str) -> (Option<String>, String) {
    let name = name.replace('.', std::path::MAIN_SEPARATOR_STR);
    let files = templates.split(';').filter(|template| !template.is_empty());
    let files: Vec<_> = files.map(|template| template.replace('?', &name)).collect();
    let tried: Vec<_> = files
        .iter()
        .map(|file| format!("no file '{file}'"))
        .collect();
    // From 5.4 on, `require` itself starts the line.
    let start = if perilune::VERSION.has_close() {
        ""
    } else {
        "\n\t"
    };
    (
        files.into_iter().find(|file| Path::new(file).is_file()),
        format!("{start}{}", tried.join("\n\t")),
    )
}

/// The loader of the module `name` in the library at `path`, which then stays loaded for good.
pub(crate) fn open_library<'l>(lua: Lua<'l>, path: &Path, name: &str) -> Result<Function<'l>> {
    let failure = |error: libloading::Error| {
        let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| {
            error.source()
        });
        let cause = causes.last().map(ToString::to_string).unwrap_or_default();
        let advice = if cause.contains("undefined symbol: lua") && !cause.contains("luaopen_") {
            "; build the module for this Lua, and link the program with -rdynamic"
        } else {
            ""
        };
        Error::new(format!(
            "cannot load module '{name}' from {}: {cause}{advice}",
            path.display()
        ))
    };
    let symbol = format!("luaopen_{}", name.replace('.', "_"));
    // SAFETY: the caller vouches for the library as for any code of the program. A `luaopen_` symbol
    // is a Lua C function, and stays valid since the library is never unloaded. The operation owns
    // nothing.
    unsafe {
        // An absolute path, so that the system does not search its own folders for a bare name.
        let library = libloading::Library::new(std::path::absolute(path)?).map_err(failure)?;
        let open: sys::CFunction = *library.get(symbol.as_bytes()).map_err(failure)?;
        std::mem::forget(library);
        raw::protected(lua, |state| {
            sys::push_closure(state, open, 0);
            1
        })
    }
}
