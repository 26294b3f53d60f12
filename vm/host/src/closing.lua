-- In Lua 5.5 a coroutine can close itself. That jumps out of every protected call in it, and so over
-- any native code that waits for one. Allow it only where a yield would be allowed.

---@type fun()
local refuse = ...
local close, isyieldable, running = coroutine.close, coroutine.isyieldable, coroutine.running

---@param ... thread
---@return boolean closed
---@return any failure
function coroutine.close(...) -- luacheck: ignore 122
  local current, is_main = running()
  if (... or current) == current and not is_main and not isyieldable() then refuse() end
  return close(...)
end
