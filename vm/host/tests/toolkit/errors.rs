//! Errors and panics, as they cross between Rust and Lua.

#[perilune::module]
mod errors_under_test {
    use std::path::Path;

    use perilune::*;

    use crate::support::Token;

    #[function]
    fn raise(message: &[u8]) -> Result<()> {
        Err(Error::new(message))
    }

    #[derive(Debug)]
    struct Odd;

    impl std::fmt::Display for Odd {
        fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("an odd number")
        }
    }

    impl std::error::Error for Odd {}
    impl Raisable for Odd {}

    #[function]
    fn questions(flag: &str, bytes: &[u8]) -> Result<u8> {
        let [byte]: [u8; 1] = bytes.try_into()?;
        let lock = std::sync::Mutex::new(byte);
        let _held = flag.parse::<bool>()?.then(|| lock.lock());
        let byte = *lock.try_lock()?;
        Ok((byte % 2 == 0).then_some(byte).ok_or(Odd)?)
    }

    #[function]
    fn raise_value(value: Value) -> Result<()> {
        Err(Error::from_value(value))
    }

    #[function]
    fn positive(_label: &str, n: i64) -> Result<i64> {
        if n > 0 {
            Ok(n)
        } else {
            Err(Error::argument(2, "must be positive"))
        }
    }

    #[function]
    fn size(path: &Path) -> std::io::Result<u64> {
        Ok(path.metadata()?.len())
    }

    #[function]
    fn try_size(path: &Path) -> OrNil<u64> {
        OrNil(size(path).map_err(|error| Error::wrap(error).context("cannot measure")))
    }

    #[function]
    fn try_parse(text: &str) -> OrNil<i64, std::num::ParseIntError> {
        OrNil(text.parse())
    }

    #[function]
    fn holding(f: Callable) -> Result<()> {
        let _held = Token::new();
        f.call(()).map_err(|error| error.context("context"))
    }

    #[function]
    fn catch<'l>(f: Callable<'l>) -> (String, Error) {
        let error = f.call::<()>(()).unwrap_err();
        (format!("{:?}", error.kind()), error)
    }

    #[function]
    fn forward<'l>(f: Callable<'l>) -> impl Return<'l> {
        Call(f, ())
    }

    #[function]
    fn panics(with_text: bool) {
        let _held = Token::new();
        assert!(!with_text, "out of {}", "luck");
        std::panic::panic_any(Token::new());
    }

    #[function]
    fn panics_lazily<'l>() -> impl IntoLua<'l> {
        let held = Token::new();
        Seq((1..5).map(move |n| {
            let _ = &held;
            assert!(n < 3, "too far");
            n.to_string()
        }))
    }

    #[function]
    fn misuses_scope(lua: Lua, table: Table) -> usize {
        lua.scope((), |_, ()| table.raw_len())
    }

    #[function]
    fn misuses_iterator<'l>(table: Table<'l>) -> impl IntoLua<'l> {
        Seq((0..1).map(move |_| table.raw_len()))
    }
}

crate::support::scripts! {
    errors_under_test;

    a_question_mark_converts_standard_errors_and_marked_ones: r#"
        same(m.questions("false", "b"), 98)
        fails("array", m.questions, "false", "too long")
        fails("true", m.questions, "maybe", "b")
        fails("would block", m.questions, "true", "b")
        fails("an odd number", m.questions, "false", "a")
    "#

    an_error_from_rust_is_a_string_with_the_callers_position: r#"
        same(all(pcall(function() m.raise("no\0\255") end)), all(false, "script:2: no\0\255"))
        fails("script:3: bad argument #2 to 'positive' (must be positive)", function() m.positive("", 0) end)
    "#

    an_author_chooses_between_raising_and_returning_nil: r#"
        local _, reason, errno = io.open("no-such-file")
        reason = reason:match(": (.*)")
        -- On Windows the reason is in the system's words, and not in the C library's.
        if package.config:sub(1, 1) == "\\" then reason = select(2, pcall(m.size, "no-such-file")):match("^[^(]+$") end
        same(all(pcall(m.size, "no-such-file")), all(false, reason))
        same(all(m.try_size("no-such-file")), all(nil, "cannot measure: " .. reason, errno))
        same(all(m.try_parse("12")), all(12))
        same(all(m.try_parse("x")), all(nil, "invalid digit found in string"))
        fails("bad argument #1 to 'try_size'", m.try_size, {})
    "#

    an_error_value_passes_through_rust_unchanged: r#"
        local loud = setmetatable({}, { __tostring = function() os.exit(1) end })
        local values = all("text", "", "a\0\255", {}, loud, true, false, nil, print, io.stdout, 1.5)
        for i = 1, values.n do
          local function raise() m.raise_value(values[i]) end
          local expected = select(2, pcall(raise))
          assert(rawequal(expected, values[i]) or values[i] == nil)
          local ok, got = pcall(m.holding, function() m.holding(raise) end)
          assert(not ok and rawequal(got, expected) and alive() == 0)
        end
    "#

    rust_can_catch_an_error_and_return_its_value: r#"
        local failure = {}
        local kind, value = m.catch(function() error(failure) end)
        assert(kind == "Lua" and value == failure)
    "#

    an_error_value_is_released_after_it_has_passed: r#"
        assert(is_freed(function()
          local _, failure = pcall(m.holding, function() error({}) end)
          m.try_parse("1")
          return failure
        end))
    "#

    a_panic_is_a_lua_error_and_drops_what_the_function_held: r#"
        fails("panic in 'panics': out of luck", m.panics, true)
        fails("panic in 'panics': (no message)", m.panics, false)
        fails("panic in 'panics_lazily': too far", m.panics_lazily)
        fails("out of luck", m.holding, function() m.panics(true) end)
        same(alive(), 0)
    "#

    using_a_handle_while_it_is_out_of_service_is_an_error: r#"
        fails("inside a nested scope", m.misuses_scope, {})
        fails("in a lazy iterator", m.misuses_iterator, {})
    "#

    runaway_recursion_through_rust_is_an_error: r#"
        for _, call in ipairs { m.holding, m.forward } do
          local function recurse() call(recurse) end
          fails("stack overflow", recurse)
          same(alive(), 0)
          call(function() end)
        end
    "#
}
