rockspec_format = "3.0"
package = "perilune-dir"
version = "0.1.0-1"
-- `luarocks make` builds the checkout, from its root or from this folder.
source = { url = "." }
description = { summary = "Iterators that list and walk folders", license = "MIT" }
dependencies = { "lua >= 5.1, < 5.6" }

local compile = [["$(LUA)" src/build/rock.lua perilune-dir]]
local install = compile .. [[ "$(LIBDIR)/dir.$(LIB_EXTENSION)"]]
  .. [[ dir/definitions/dir.d.lua "$(PREFIX)/definitions/dir.d.lua"]]

local function commands(to_root)
  return { build_command = to_root .. compile, install_command = to_root .. install }
end

build = commands "[ -d dir ] || cd ..; "
build.type = "command"
build.platforms = { windows = commands "(if not exist dir cd ..) & " }
