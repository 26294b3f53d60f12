//! The macros and this command together: the modules below are read out of the test program itself.

#![allow(
    dead_code,
    clippy::type_complexity,
    reason = "only the signatures matter"
)]

use std::{env, fs};

use super::*;

/// A sample.
///
/// @field extra integer set when it is opened
#[perilune::module(
    name = "sample",
    definitions = "---@meta\n---@alias sample.Hook fun(mode: sample.Mode)"
)]
mod sample {
    use std::collections::HashMap;
    use std::path::Path;

    use perilune::{
        Bytes, Callable, Either, FromLua, IntoLua, Lua, Obj, OrNil, Rest, Result, Seq, Value,
        Varargs,
    };

    /// The release.
    #[constant(name = "_VERSION")]
    const VERSION: &str = "1";

    /// How to open.
    ///
    /// @alias sample.Mode
    #[derive(FromLua)]
    enum Mode {
        /// Only read.
        ReadOnly,
        #[lua(name = "a\"b")]
        Odd,
    }

    #[derive(FromLua, IntoLua)]
    struct Options<'l> {
        /// How deep.
        #[lua(default)]
        depth: u8,
        /// @type sample.Hook
        #[lua(name = "on-open")]
        hook: Option<Callable<'l>>,
    }

    #[derive(FromLua)]
    struct Unused {}

    struct Percent;

    impl FromLua<'_> for Percent {
        const LUA_TYPE: &'static str = "number";

        fn from_lua(_: Value) -> Result<Self> {
            Ok(Percent)
        }
    }

    type Settings<'l> = Options<'l>;

    /// A file.
    #[userdata(name = "sample.File")]
    pub struct File;

    #[methods]
    impl File {
        #[constructor]
        fn new() -> Self {
            File
        }

        /// Its size.
        #[get]
        fn size(&self) -> u64 {
            0
        }

        #[set]
        fn set_size(&mut self, _size: u64) {}

        #[set]
        fn set_label(&mut self, _label: Option<String>) {}

        fn copy(_lua: Lua, _this: Obj<Self>, _to: &mut Self, #[default(8)] _count: usize) {}

        fn end(self) {}

        #[cfg(not(test))]
        fn absent(&self) {}

        fn __add(&self, _other: &Self) -> Self {
            File
        }

        fn __len(&self) -> usize {
            0
        }

        fn __index(&self, _at: i64) -> Option<bool> {
            None
        }
    }

    /// Opens a file.
    ///
    /// ```
    /// let rust = "left out";
    /// ```
    ///
    /// ```lua
    /// @kept
    /// ```
    #[function]
    fn open<'l>(_path: &Path, _options: Option<Settings<'l>>, _until: Percent) -> OrNil<File> {
        OrNil(Ok(File))
    }

    #[function]
    fn shapes(
        _rows: Vec<Either<i64, Bytes>>,
        _rest: Rest<f64>,
    ) -> Result<Option<(HashMap<String, bool>, Seq<impl Iterator<Item = char>>)>> {
        Ok(Some((HashMap::new(), Seq("".chars()))))
    }

    #[function]
    fn opaque<'l>() -> impl IntoLua<'l> {}

    /// Calls.
    ///
    /// @generic T
    /// @param f fun(): T what to call,
    ///   at once
    /// @param first? string
    /// @param ... integer
    /// @return T
    #[function]
    fn stated<'l>(_f: Callable, _times: i32, _rest: Varargs) -> impl IntoLua<'l> {}

    /// @param opts table
    #[function]
    fn renamed(_options: Value) {}

    #[function]
    fn lines(
        #[default(
            r"one
two"
        )]
        _text: &str,
    ) {
    }

    #[function(hidden)]
    fn hidden() {}
}

#[perilune::module(name = "sample.more")]
mod more {
    #[function]
    fn reopen(_file: &super::sample::File) {}
}

fn own_definitions() -> Definitions {
    let mut definitions =
        Definitions::read(&fs::read(env::current_exe().unwrap()).unwrap()).unwrap();
    definitions
        .modules
        .retain(|name, _| name.starts_with("sample"));
    definitions
}

#[test]
fn signatures_and_doc_comments_become_definitions() {
    let folder = tempfile::tempdir().unwrap();
    let files = own_definitions().write(folder.path()).unwrap();
    assert_eq!(
        files,
        ["sample.d.lua", "sample.more.d.lua"].map(|name| folder.path().join(name))
    );
    let texts: Vec<_> = files
        .iter()
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    for text in &texts {
        let mut state = perilune_host::State::new().unwrap();
        state
            .run::<()>("definitions", text)
            .expect("they are valid Lua");
    }
    let all = texts.join("\n");
    assert!(
        all == include_str!("expected.txt"),
        "these differ from expected.txt:\n{all}"
    );
}

#[test]
fn the_definitions_of_the_shipped_modules_are_lua() {
    let definitions = Definitions::read(&fs::read(env::current_exe().unwrap()).unwrap()).unwrap();
    for shipped in [dir::MODULE, lxp::MODULE] {
        assert!(definitions.modules().any(|name| name == shipped.name()));
    }
    for name in definitions.modules() {
        let text = definitions.file(name, &mut BTreeSet::new());
        let mut state = perilune_host::State::new().unwrap();
        state.run::<()>(name, &text).expect(&text);
    }
}

#[test]
fn a_misspelled_type_is_noticed() {
    let mut definitions = own_definitions();
    assert_eq!(definitions.undeclared(), BTreeSet::new());
    let uses = "---@type sample.Fiel|sample.File|other.Thing[] as for sample.open\n";
    definitions
        .modules
        .insert("sample.typo".into(), uses.into());
    assert_eq!(Vec::from_iter(definitions.undeclared()), ["sample.Fiel"]);
}

#[test]
fn only_our_own_files_are_replaced() {
    let (folder, definitions) = (tempfile::tempdir().unwrap(), own_definitions());
    definitions.write(folder.path()).unwrap();
    let file = &definitions.write(folder.path()).unwrap()[0];
    fs::write(file, "-- mine").unwrap();
    let refusal = definitions.write(folder.path()).unwrap_err().to_string();
    assert!(
        refusal.contains("was not written by this command"),
        "{refusal}"
    );
    assert_eq!(fs::read_to_string(file).unwrap(), "-- mine");
}

#[test]
fn a_library_in_another_format_is_refused() {
    let library = MARK.replace('1', "2") + "module\nm\nm::m\n\0";
    assert!(
        Definitions::read(library.as_bytes())
            .is_err_and(|error| error.to_string().contains("another release"))
    );
}
