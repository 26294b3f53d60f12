//! The module of `examples/calls`, written with mlua: as it comes, and with its memory check off.

use mlua::prelude::*;

struct Counter(i64);

impl LuaUserData for Counter {
    fn add_methods<M: LuaUserDataMethods<Self>>(methods: &mut M) {
        methods.add_method_mut("bump", |_, counter, by: i64| {
            counter.0 = counter.0.wrapping_add(by);
            Ok(counter.0)
        });
    }
}

fn open(lua: &Lua) -> LuaResult<LuaTable> {
    let module = lua.create_table()?;
    module.set(
        "add",
        lua.create_function(|_, (a, b): (i64, i64)| Ok(a.wrapping_add(b)))?,
    )?;
    let head = |lua: &Lua, text: LuaString| {
        let bytes = text.as_bytes();
        lua.create_string(&bytes[..bytes.len().min(4)])
    };
    module.set("head", lua.create_function(head)?)?;
    module.set(
        "range",
        lua.create_function(|lua, n: i64| lua.create_sequence_from(1..=n))?,
    )?;
    let each = |_: &Lua, (n, f): (i64, LuaFunction)| (1..=n).try_for_each(|i| f.call((i, "tick")));
    module.set("each", lua.create_function(each)?)?;
    module.set(
        "counter",
        lua.create_function(|_, start: i64| Ok(Counter(start)))?,
    )?;
    Ok(module)
}

#[mlua::lua_module]
fn checked(lua: &Lua) -> LuaResult<LuaTable> {
    open(lua)
}

#[mlua::lua_module(skip_memory_check)]
fn unchecked(lua: &Lua) -> LuaResult<LuaTable> {
    open(lua)
}
