/* The module of examples/calls, written by hand against the C API of Lua 5.4. */

#include <lauxlib.h>
#include <lua.h>

#define COUNTER "calls.Counter"

static lua_Integer wrapping_add(lua_Integer a, lua_Integer b) {
  return (lua_Integer)((lua_Unsigned)a + (lua_Unsigned)b);
}

static int add(lua_State *L) {
  lua_Integer a = luaL_checkinteger(L, 1);
  lua_pushinteger(L, wrapping_add(a, luaL_checkinteger(L, 2)));
  return 1;
}

static int head(lua_State *L) {
  size_t length;
  const char *text = luaL_checklstring(L, 1, &length);
  lua_pushlstring(L, text, length < 4 ? length : 4);
  return 1;
}

static int range(lua_State *L) {
  lua_Integer n = luaL_checkinteger(L, 1);
  lua_createtable(L, n > 0 && n < 1 << 24 ? (int)n : 0, 0);
  for (lua_Integer i = 1; i <= n; i++) {
    lua_pushinteger(L, i);
    lua_rawseti(L, -2, i);
  }
  return 1;
}

static int each(lua_State *L) {
  lua_Integer n = luaL_checkinteger(L, 1);
  luaL_checktype(L, 2, LUA_TFUNCTION);
  for (lua_Integer i = 1; i <= n; i++) {
    lua_pushvalue(L, 2);
    lua_pushinteger(L, i);
    lua_pushliteral(L, "tick");
    lua_call(L, 2, 0);
  }
  return 0;
}

static int counter(lua_State *L) {
  lua_Integer start = luaL_checkinteger(L, 1);
  *(lua_Integer *)lua_newuserdatauv(L, sizeof start, 0) = start;
  luaL_setmetatable(L, COUNTER);
  return 1;
}

static int bump(lua_State *L) {
  lua_Integer *total = luaL_checkudata(L, 1, COUNTER);
  *total = wrapping_add(*total, luaL_checkinteger(L, 2));
  lua_pushinteger(L, *total);
  return 1;
}

int luaopen_calls(lua_State *L) {
  static const luaL_Reg methods[] = {{"bump", bump}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"add", add}, {"head", head}, {"range", range}, {"each", each}, {"counter", counter}, {NULL, NULL}};
  luaL_newmetatable(L, COUNTER);
  luaL_newlib(L, methods);
  lua_setfield(L, -2, "__index");
  luaL_newlib(L, functions);
  return 1;
}
