//! The definitions that the macros left in this program, for all the modules of these tests.

use perilune::definition::MARK;
use perilune_host::State;

#[perilune::module]
#[allow(dead_code, reason = "only the signatures matter")]
mod described {
    use perilune::data::Lossless;
    use perilune::*;

    type Fallback<'l, T> = Either<Table<'l>, T>;

    #[function]
    fn serde(_a: Serde<Vec<u8>>, _b: Option<Lossless<bool>>, _n: i64) -> (Serde<u8>, bool) {
        (Serde(0), true)
    }

    #[function]
    fn aliased<'l>(_a: Fallback<'l, u8>, _b: <Vec<u8> as IntoIterator>::Item, _n: i64) {}

    #[function]
    fn starved(_rest: Varargs, _n: Option<i64>, _more: Rest<f64>) {}

    /// @param ... string
    /// @param end integer
    #[function]
    fn misstated(_rest: Varargs) {}

    /// @alias described.Size
    #[derive(IntoLua)]
    enum Size {
        Unknown,
        /// In bytes.
        Exact(u64),
    }

    #[function]
    fn size(_of: TypedRoot<Table<'static>>) -> Size {
        Size::Unknown
    }
}

/// Each fragment's name in Lua, and its text.
fn fragments() -> Vec<(String, String)> {
    let program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let read = |bytes: &[u8]| {
        let fragment = str::from_utf8(bytes.strip_prefix(&MARK.as_bytes()[1..])?).ok()?;
        match fragment.splitn(4, '\n').collect::<Vec<_>>()[..] {
            [_, name, origin, text] if origin.contains("::") => Some((name.into(), text.into())),
            _ => None,
        }
    };
    program.split(|&byte| byte == 0).filter_map(read).collect()
}

#[test]
fn every_definition_is_lua_and_says_what_the_signature_does() {
    let (all, mut state) = (fragments(), State::new().unwrap());
    for (name, text) in &all {
        state.run::<()>(name, text).expect(text);
    }
    for (owner, lines) in [
        (
            "described",
            "---@param a any\n---@param b? any\n---@param n integer\n---@return any\n---@return boolean\nfunction M.serde(a, b, n) end",
        ),
        ("described", "function M.aliased(a, b, n) end"),
        ("described", "function M.starved(...) end"),
        ("described", "function M.misstated(arg1, ...) end"),
        (
            "described",
            "---@param of table\n---@return described.Size\n",
        ),
        (
            "described.Size",
            "---| \"unknown\"\n---| integer # In bytes.\n",
        ),
        (
            "exports",
            "---@type toolkit.Far.Constructors\nM[\"Far\"] = nil",
        ),
        ("exports", "---@type toolkit.Miles.Constructors\n"),
        ("exports", "---@type toolkit.Words.Constructors\n"),
        ("exports", "---@return toolkit.Numbers\nfunction M.single("),
        (
            "toolkit.Numbers",
            "---@param item? integer\n---@return toolkit.Numbers\n",
        ),
        ("toolkit.Words", "---@return string?\nfunction T:pop() end"),
    ] {
        let texts = all.iter().filter(|(name, _)| name == owner);
        let text: String = texts.map(|(_, text)| text.as_str()).collect();
        assert!(text.contains(lines), "{owner} lacks\n{lines}\nin\n{text}");
    }
}
