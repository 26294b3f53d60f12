-- This module is in another module's library. Opening it there lets the two share their userdata types.

---@type string
local name = ...
local first = "FIRST"

---@type string[]
local failures = { ("module '%s' is in the library '%s', which did not load:"):format(name, first) }
for template in package.cpath:gmatch("[^;]+") do
  local path = template:gsub("%?", first)
  local open, failure = package.loadlib(path, "luaopen_" .. name:gsub("%.", "_"))
  if open then return open(name, path) end
  failures[#failures + 1] = failure
end
error(table.concat(failures, "\n\t"), 0)
