-- The rock installs this as lxp/lom.lua, lxp/threat.lua and lxp/totable.lua. `require` looks for Lua
-- files before libraries, so without them it would find those of a LuaExpat further down the path.

---@type string
local name = ...

require "lxp"
local open = package.preload[name]
if not open then
  error(name .. " is Perilune's, but lxp is not; put the same tree first in LUA_PATH and LUA_CPATH", 0)
end
return open(name)
