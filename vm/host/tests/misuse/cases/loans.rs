use perilune::*;

#[userdata]
struct World(String);

#[methods]
impl World {}

fn returns_the_handle(lua: Lua, world: &mut World) {
    lua.lend_mut(world, (), |_, world, ()| Ok(world)); //~
}

fn returns_a_borrow(lua: Lua, world: &World) {
    lua.lend(world, (), |_, world, ()| world.borrow()); //~
}

fn keeps_a_borrow<'l>(lua: Lua<'l>, world: &mut World, kept: &mut Vec<RefMut<'l, World>>) {
    lua.lend_mut(world, (), |_, world, ()| Ok(kept.push(world.borrow_mut()?))); //~
}

fn reads_what_it_has_lent(lua: Lua, world: &mut World) {
    lua.lend_mut(world, (), |_, _, ()| Ok(world.0.len())); //~
}

fn changes_what_it_has_lent(lua: Lua, world: &mut World) {
    lua.lend(world, (), |_, _, ()| Ok(world.0.clear())); //~
}

fn lends_a_shared_value_for_writing(lua: Lua, world: &World) {
    lua.lend_mut(world, (), |_, _, ()| Ok(())); //~
}

fn mixes_in_an_outer_handle<'l>(lua: Lua<'l>, world: &World, outer: Callable<'l>) {
    lua.lend(world, (), |_, world, ()| outer.call::<()>(world)); //~
}

fn keeps_a_root(lua: Lua, world: &World) -> Result<Root> {
    lua.lend(world, (), |_, world, ()| Root::new(world))
}
