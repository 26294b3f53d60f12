-- Keeps scripts from the metatables of userdata types, whichever library made them. A type is told by its
-- `__name`, so that `newproxy` still works.
-- luacheck: globals getmetatable

local metatable_of, rawget, type = getmetatable, rawget, type
-- There is no base library.
if not metatable_of then return end

---@param ... any the value, which must be given
---@return any
function getmetatable(...)
  local metatable = metatable_of(...)
  if type((...)) == "userdata" and type(metatable) == "table" and rawget(metatable, "__name") then return false end
  return metatable
end
