rockspec_format = "3.0"
package = "perilune-lxp"
version = "0.1.0-1"
-- `luarocks make` builds the checkout, from its root or from this folder.
source = { url = "." }
description = { summary = "A fast, conformant XML parser that replaces LuaExpat", license = "MIT" }
dependencies = { "lua >= 5.1, < 5.6" }

local compile = [["$(LUA)" src/build/rock.lua perilune-lxp]]
local install = compile .. [[ "$(LIBDIR)/lxp.$(LIB_EXTENSION)"]]
  .. [[ lxp/definitions/lxp.d.lua "$(PREFIX)/definitions/lxp.d.lua"]]
local submodule = [[ src/build/submodule.lua "$(LUADIR)/lxp/NAME.lua"]]
  .. [[ lxp/definitions/lxp.NAME.d.lua "$(PREFIX)/definitions/lxp.NAME.d.lua"]]
for name in ("dom feed lom threat totable"):gmatch("%S+") do
  install = install .. submodule:gsub("NAME", name)
end

local function commands(to_root)
  return { build_command = to_root .. compile, install_command = to_root .. install }
end

build = commands "[ -d lxp ] || cd ..; "
build.type = "command"
build.platforms = { windows = commands "(if not exist lxp cd ..) & " }
