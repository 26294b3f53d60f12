//! Table handles, scopes, and what else a call can do with its `Lua`.

#[perilune::module]
mod tables_under_test {
    use perilune::*;

    #[function]
    fn get<'l>(t: Table<'l>, key: Value<'l>) -> Result<(Value<'l>, Value<'l>)> {
        Ok((t.get(key)?, t.raw_get(key)?))
    }

    #[function]
    fn set<'l>(t: Table<'l>, key: Value<'l>, value: Value<'l>, raw: bool) -> Result<()> {
        if raw {
            t.raw_set(key, value)
        } else {
            t.set(key, value)
        }
    }

    #[function]
    fn append<'l>(t: Table<'l>, value: Value<'l>) -> Result<(usize, usize)> {
        t.push(value)?;
        Ok((t.len()?, t.raw_len()))
    }

    #[function]
    fn copy<'l>(lua: Lua<'l>, t: Table<'l>) -> Result<Table<'l>> {
        let copy = lua.table()?;
        t.for_each(copy, |copy, key, value| copy.raw_set(key, value))?;
        copy.set_metatable(t.value().metatable()?)?;
        Ok(copy)
    }

    #[function]
    fn visit<'l>(t: Table<'l>, f: Callable<'l>) -> Result<()> {
        t.pairs::<Value, Value>().try_for_each(|pair| f.call(pair?))
    }

    #[function]
    fn record<'l>(key: Value<'l>) -> impl IntoLua<'l> {
        let table = NewTable::new().items(["a", "b"]).field(key, (1, "dropped"));
        table
            .pairs([("nested", Seq(1..=2))])
            .items([None, Some("d")])
    }

    #[function]
    fn make_tables(lua: Lua, count: usize, in_scopes: bool) -> Result<()> {
        (0..count).try_for_each(|_| match in_scopes {
            true => lua.scope((), |lua, ()| lua.table().map(drop)),
            false => lua.globals().map(drop),
        })
    }

    #[function]
    fn describe<'l>(value: Value<'l>) -> Result<(&'static str, String, Str<'l>)> {
        Ok((value.kind().name(), value.type_name(), value.to_str()?))
    }

    #[function]
    fn evaluate<'l>(lua: Lua<'l>, source: &[u8]) -> Result<Varargs<'l>> {
        lua.load("snippet", source)?.call(())
    }
}

crate::support::scripts! {
    tables_under_test;

    access_respects_metamethods_unless_it_is_raw: r#"
        local stored = {}
        local t = setmetatable({}, { __index = function(_, key) return key .. "!" end, __newindex = stored })
        m.set(t, "a", 1)
        m.set(t, "b", 2, true)
        same({ all(m.get(t, "a")), all(m.get(t, "b")), stored }, { all("a!", nil), all(2, 2), { a = 1 } })
        same(all(m.append({ 1 }, 2)), all(2, 2))
        local long = setmetatable({}, { __len = function() return 9 end })
        same(m.append(long, true), #long)
    "#

    an_error_in_an_access_comes_back_as_an_error: r#"
        local function refuse() error("refused") end
        local t = setmetatable({}, { __index = refuse, __newindex = refuse })
        fails("refused", m.get, t, 1)
        fails("refused", m.set, t, 1, 1)
        fails("is nil", m.set, t, nil, 1, true)
        fails("is NaN", m.record, 0 / 0)
    "#

    a_table_of_any_size_can_be_visited: r#"
        local t = setmetatable({ [print] = false }, {})
        for i = 1, 9000 do t[i] = i end
        local copy = m.copy(t)
        assert(#copy == 9000 and copy[print] == false and getmetatable(copy) == getmetatable(t))
    "#

    a_table_may_change_while_it_is_visited: r#"
        local t = { 1, 2, a = 3, b = 4 }
        m.visit(t, function(key) t[key] = nil; collect() end)
        same(t, {})
        t = { a = 1 }
        fails("invalid key", m.visit, t, function()
          t.a = nil
          for i = 1, 100 do t[i] = i end
        end)
    "#

    a_new_table_mixes_items_and_fields: r#"
        same(m.record("key"), { "a", "b", nil, "d", key = 1, nested = { 1, 2 } })
    "#

    a_scope_releases_its_handles_and_too_many_without_one_are_an_error: r#"
        m.make_tables(10000, true)
        m.make_tables(3000, false)
        fails("stack overflow", m.make_tables, 1100000, false)
    "#

    any_value_can_be_described: r#"
        for _, value in ipairs { true, 12, 1.5, "text" } do
          same(all(m.describe(value)), all(type(value), type(value), tostring(value)))
        end
        local named = setmetatable({}, { __name = "Named", __tostring = function() return "shown" end })
        same(all(m.describe(named)), all("table", "Named", "shown"))
        assert(select(3, m.describe(print)):match("^function: 0x%x+$"))
    "#

    a_module_can_compile_source_but_not_bytecode: r#"
        same(all(m.evaluate("return 1, nil")), all(1, nil))
        fails("snippet:1:", m.evaluate, "return return")
        fails("attempt to load a binary chunk", m.evaluate, string.dump(function() end))
    "#
}
