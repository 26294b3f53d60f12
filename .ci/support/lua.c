/* `lua SCRIPT ARG...`, for systems that Debian has no interpreter for. The crate of Lua's sources has only the library. */
#include <stdio.h>

#include "lauxlib.h"
#include "lualib.h"

static int traceback(lua_State *L) {
  luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
  return 1;
}

int main(int argc, char **argv) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  lua_newtable(L);
  for (int i = 0; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");
  lua_pushcfunction(L, traceback);
  int failed = luaL_loadfile(L, argv[1]);
  for (int i = 2; i < argc && !failed; i++) lua_pushstring(L, argv[i]);
  failed = failed || lua_pcall(L, lua_gettop(L) - 2, 0, 1);
  if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
