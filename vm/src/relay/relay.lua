-- Lua 5.1 and LuaJIT cannot resume a native function. So one that has to call something that may
-- yield returns that call as a detour, and is gone on with afterwards.

---@type boolean whether a yield can cross `pcall`
local protects = ...
local pcall, yield = protects and pcall, coroutine and coroutine.yield

-- No script can get `wrap`, so it also marks a detour, and stands for `yield` in one.
local wrap, follow

---@param go_on function|false gets the outcome as `pcall` gives it; false if the call is the last
---@param callee any
local function detour(_, go_on, callee, ...)
  if callee == wrap then callee = yield end
  if not go_on then return callee(...) end
  if pcall then return follow(go_on(pcall(callee, ...))) end
  return follow(go_on(true, callee(...)))
end

---@param ... any what a native function returned
function follow(...)
  if (...) ~= wrap then return ... end
  return detour(...)
end

---@param native function
---@return function
function wrap(native)
  return function(...) return follow(native(...)) end
end

return wrap
