//! Values to match on, typed roots, named values, closures that borrow, chains and hidden metatables.

use perilune::{Callable, Closure, Obj, Root, Table, TypedRoot};
use perilune_host::{Library, State};

use crate::support::{scripts, state_with};

#[perilune::module(name = "types")]
mod module {
    use perilune::*;

    use crate::support::Token;

    #[function]
    fn describe(value: Value) -> String {
        match value.typed() {
            TypedValue::Nil => "nil".into(),
            TypedValue::Boolean(truth) => format!("boolean {truth}"),
            TypedValue::Integer(integer) => format!("integer {integer}"),
            TypedValue::Float(float) => format!("float {float}"),
            TypedValue::String(text) => format!("string {}", text.as_bytes().escape_ascii()),
            TypedValue::Table(table) => format!("table {}", table.raw_len()),
            TypedValue::Function(_) => "function".into(),
            TypedValue::Thread(_) => "thread".into(),
            TypedValue::UserData(object) => format!("userdata {}", object.type_name()),
            TypedValue::LightUserData(address) => format!("light {}", address.0.addr()),
            TypedValue::CData(_) => "cdata".into(),
        }
    }

    #[function]
    fn echo(value: TypedValue) -> TypedValue {
        value
    }

    #[constant]
    const NULL: data::Null = data::Null;

    #[userdata]
    pub struct Text {
        pub text: String,
        inner: Option<Box<Text>>,
    }

    #[methods]
    impl Text {
        #[constructor]
        pub fn new(#[default] text: String) -> Self {
            Text { text, inner: None }
        }

        fn add(&mut self, more: &str) -> &mut Self {
            self.text += more;
            self
        }

        fn cut(&mut self) -> Result<&mut Text, &'static str> {
            self.text.pop().ok_or("it is empty")?;
            Ok(self)
        }

        fn try_cut(&mut self) -> OrNil<&mut Self, &'static str> {
            OrNil(self.cut())
        }

        fn longer<'a>(&'a self, other: &'a Self) -> Option<&'a Self> {
            let longer = std::cmp::max_by_key(self, other, |each| each.text.len());
            (self.text.len() != other.text.len()).then_some(longer)
        }

        fn inner(&mut self) -> &mut Self {
            self.inner.insert(Box::new(Text::new(String::new())))
        }

        fn get(&self) -> &str {
            &self.text
        }
    }

    #[function]
    fn cleared(text: &mut Text) -> &mut Text {
        text.text.clear();
        text
    }

    #[userdata(hide_metatable)]
    pub struct Secret(#[allow(dead_code)] Token);

    #[methods]
    impl Secret {
        #[constructor]
        fn new() -> Self {
            Secret(Token::new())
        }

        fn shown(&self) -> &Self {
            self
        }

        fn __len(&self) -> i64 {
            7
        }
    }

    impl<'l> IntoLua<'l> for &Secret {
        fn into_lua(self) -> impl Push<'l> {
            "***".into_lua()
        }
    }

    #[function]
    fn closures<'l>() -> impl IntoLua<'l> {
        let (mut log, token) = (String::new(), Token::new());
        let note = borrowing!(move |word: &str, #[default(1)] times: usize| {
            let _kept = &token;
            log += &word.repeat(times);
            log.as_str()
        });
        let store = borrowing!(
            |table: Table, key: Option<&[u8]>, value: Value| -> Result<Table> {
                let Some(key) = key else {
                    return Err(Error::argument(2, "no key"));
                };
                table.set(key, value)?;
                Ok(table)
            }
        );
        let join = borrowing!(|to: &mut Text, from: &Text| -> &mut Text { to.add(&from.text) });
        let apply = borrowing!(|lua: Lua, f: Callable, rest: Varargs| {
            f.call::<Varargs>((lua.table()?, rest))
        });
        NewTable::new()
            .field("note", Closure::new("note", note))
            .field("store", Closure::new("store", store))
            .field("join", Closure::new("join", join))
            .field("apply", Closure::new("apply", apply))
            .field(
                "trim",
                Closure::new("trim", borrowing!(|text: &str| text.trim())),
            )
    }

    #[function]
    fn keep(table: TypedRoot<Table<'static>>) -> Closure {
        Closure::new(
            "kept",
            borrowing!(move |lua: Lua| table.get(lua).map(|got| (got, &table))),
        )
    }

    #[function]
    async fn later(table: TypedRoot<Table<'static>>) -> TypedRoot<Table<'static>> {
        table
    }

    #[function]
    fn set_named<'l>(lua: Lua<'l>, name: &str, value: Value<'l>) -> Result<()> {
        lua.set_named(name, value)
    }

    #[function]
    fn named<'l>(lua: Lua<'l>, name: &str) -> Result<Value<'l>> {
        lua.named(name)
    }

    #[function]
    fn count_to(lua: Lua, last: i64) -> Result<()> {
        (0..last).try_for_each(|_| lua.set_named("count", lua.named::<i64>("count")? + 1))
    }
}

scripts! { module;
    each_type_has_its_variant_and_goes_back_unchanged: r#"
        local cases = {
          { nil, "nil" }, { false, "boolean false" }, { 3, "integer 3" }, { 0, "integer 0" }, { 0.5, "float 0.5" },
          { 3.0, HAS_INTEGERS and "float 3" or "integer 3" }, { -1 / math.huge, "float -0" }, { math.huge, "float inf" },
          { "3", "string 3" }, { "\0\255", "string \\x00\\xff" }, { { 1, 2 }, "table 2" }, { print, "function" },
          { coroutine.create(function() end), "thread" }, { m.Text.new(), "userdata Text" }, { m.NULL, "light 0" },
        }
        if jit then cases[#cases + 1] = { require("ffi").new("int[1]"), "cdata" } end
        for _, case in ipairs(cases) do
          same(m.describe(case[1]), case[2])
          assert(rawequal(m.echo(case[1]), case[1]), case[2])
          same(m.describe(m.echo(case[1])), case[2])
        end
    "#
    a_method_that_returns_self_chains: r#"
        local text = m.Text.new()
        assert(rawequal(text:add("a"):add("bcd"):cut():try_cut(), text))
        same(text:get(), "ab")
        assert(rawequal(m.cleared(text), text))
        fails("it is empty", text.cut, text)
        same(all(text:try_cut()), all(nil, "it is empty"))
    "#
    a_returned_reference_is_the_argument_that_it_refers_to: r#"
        local short, long = m.Text.new("a"), m.Text.new("ab")
        assert(rawequal(short:longer(long), long) and rawequal(long:longer(short), long))
        same(all(short:longer(short)), all(nil))
        fails("is none of its arguments", short.inner, short)
        same(short:add("z"):get(), "az")
    "#
    a_reference_with_a_conversion_of_its_own_keeps_it: r#"
        same(m.Secret.new():shown(), "***")
    "#
    a_hidden_metatable_still_works: r#"
        local secret = m.Secret.new()
        same(all(getmetatable(secret), #secret, type(getmetatable(m.Text.new()))), all(false, 7, "table"))
        fails("Text expected, got Secret", m.cleared, secret)
    "#
    a_closure_borrows_strings_and_returns_what_it_captured: r#"
        local c = m.closures()
        same(all(c.note("a"), c.note("b", 2), c.trim("  x ")), all("a", "abb", "x"))
        fails("bad argument #1 to 'note' (string expected, got table)", c.note, {})
    "#
    the_handles_of_a_closure_meet: r#"
        local c, t, v = m.closures(), {}, {}
        assert(c.store(t, "k", v) == t and t.k == v)
        fails("bad argument #2 to 'store' (no key)", c.store, t, nil, v)
        same(all(c.apply(all, 1, nil)), all(all({}, 1, nil)))
        fails("cannot be called while it runs", c.apply, function() c.apply(all) end)
    "#
    a_closure_borrows_userdata: r#"
        local c, text = m.closures(), m.Text.new("a")
        same(c.join(text, m.Text.new("b")):get(), "ab")
        fails("bad argument #2 to 'join' (Text is already in use)", c.join, text, text)
    "#
    a_typed_root_is_checked_as_it_is_made_and_keeps_its_value: r#"
        fails("bad argument #1 to 'keep' (table expected, got string)", m.keep, "x")
        local kept = m.keep { 1 }
        collect()
        local got, pushed = kept()
        assert(got == pushed and got[1] == 1 and m.later(got) == got)
    "#
    a_named_value_lives_until_it_is_replaced: r#"
        same(all(m.named("a")), all(nil))
        assert(not is_freed(function() m.set_named("a\0b", { 1 }) return m.named("a\0b") end))
        same(all(m.named("a"), m.named("a\0b")), all(nil, { 1 }))
        assert(is_freed(function() local old = m.named("a\0b") m.set_named("a\0b", nil) return old end))
    "#
    the_names_of_the_registry_itself_are_out_of_reach: r#"
        for _, name in ipairs { "_LOADED", "FILE*", "perilune.named" } do
          same(m.named(name), nil)
          m.set_named(name, 1)
          same(m.named(name), 1)
        end
        assert(require("types") == m and io.type(io.stdout) == "file")
    "#
    named_values_take_no_slots_and_a_wrong_one_is_named: r#"
        fails("named value 'count': number expected, got nil", m.count_to, 1)
        m.set_named("count", 0)
        m.count_to(10000)
        same(m.named("count"), 10000)
    "#
}

#[test]
fn a_typed_root_gives_its_handle_in_later_entries_of_its_own_state() {
    let mut state = state_with(module::MODULE);
    let text: TypedRoot<Obj<module::Text>> = state.run("text", "return m.Text.new('a')").unwrap();
    let double: TypedRoot<Callable> = state
        .enter(|lua| TypedRoot::new(lua.make::<Callable>(Closure::new("double", |n: i64| 2 * n))?))
        .unwrap();
    let got = state.enter(|lua| {
        lua.collect()?;
        Ok((
            text.get(lua)?.borrow()?.text.clone(),
            double.get(lua)?.call::<i64>(2)?,
        ))
    });
    assert_eq!(got.unwrap(), ("a".to_owned(), 4));

    let foreign = State::new().unwrap().enter(|lua| double.get(lua).map(drop));
    assert!(
        foreign
            .unwrap_err()
            .to_string()
            .contains("another Lua state")
    );
    let untyped = Root::from(double);
    assert!(
        state
            .enter(|lua| untyped.get::<Table>(lua).map(drop))
            .is_err()
    );
}

#[test]
fn a_state_can_hide_the_metatable_of_every_type() {
    let script = r#"
        local text = require("types").Text.new("a")
        assert(text:add("b"):get() == "ab")
        local class = { __name = "class" }
        assert(getmetatable(setmetatable({}, class)) == class and getmetatable("").__index == string)
        assert(getmetatable({}) == nil and not pcall(getmetatable))
        assert(not newproxy or type(getmetatable(newproxy(true))) == "table")
        return type(getmetatable(text))
    "#;
    for (hide, seen) in [(true, "boolean"), (false, "table")] {
        let builder = State::builder()
            .preload(module::MODULE)
            .hide_metatables(hide);
        assert_eq!(
            builder
                .build()
                .unwrap()
                .run::<String>("script", script)
                .unwrap(),
            seen
        );
    }
    let bare = State::builder()
        .libraries(&[Library::String])
        .hide_metatables(true);
    assert!(
        bare.build()
            .unwrap()
            .run::<bool>("bare", "return getmetatable == nil")
            .unwrap()
    );
}
