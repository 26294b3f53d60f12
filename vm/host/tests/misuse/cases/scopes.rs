use perilune::*;

fn leaves_a_scope_that_may_fail(lua: Lua) {
    lua.try_scope((), |lua, ()| lua.table()); //~
}

fn keeps_a_second_handle<'l>(lua: Lua<'l>, others: &mut Vec<Table<'l>>) -> Result<Table<'l>> {
    lua.scope_keeping((), |lua, ()| {
        others.push(lua.table()?); //~
        lua.table()
    })
}

fn keeps_a_borrowed_string<'l>(lua: Lua<'l>) {
    lua.scope_keeping::<(), &'l str>((), |lua, ()| lua.make("text")); //~
}

fn keeps_a_handle_for_good(lua: Lua) -> Result<Table<'static>> {
    lua.scope_keeping((), |lua, ()| lua.table()) //~
}

fn loads_in_the_environment_of_another_scope<'l>(lua: Lua<'l>, outer: Table<'l>) {
    lua.scope((), |lua, ()| lua.load_in("chunk", "", outer).is_ok()); //~
}
