//! The other side of `vm/host/examples/beside_mlua.rs`. It is a module only so that it shares that
//! program's process and Lua: each run is a host, with a state of its own.

use std::task::Poll;

use mlua::prelude::*;

async fn pending_once() {
    let mut is_first = true;
    std::future::poll_fn(|context| {
        if !std::mem::take(&mut is_first) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

fn run(_: &Lua, script: String) -> LuaResult<i64> {
    let lua = Lua::new();
    let ready = lua.create_async_function(|_, n: i64| async move { Ok(n + 1) })?;
    let pending = lua.create_async_function(|_, n: i64| async move {
        pending_once().await;
        Ok(n + 1)
    })?;
    lua.globals().set("ready", ready)?;
    lua.globals().set("pending", pending)?;
    futures_executor::block_on(lua.load(script).eval_async())
}

#[mlua::lua_module]
fn mlua_async(lua: &Lua) -> LuaResult<LuaFunction> {
    lua.create_function(run)
}
