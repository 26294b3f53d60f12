-- Lua makes some messages outside any protected call, so without memory it jumps over native frames.
-- No constant here may spell one of them, which would spare Lua the allocation.
local t = ...
local kit = t.open "kit"

local function in_worker(body)
  return coroutine.resume(coroutine.create(function() return kit.call(body) end))
end

-- A jump over a frame shows as a leak when the state is closed.
local function without_strings(body, ...)
  collectgarbage()
  collectgarbage("stop")
  t.refuse_strings(true)
  pcall(body, ...)
  t.refuse_strings(false)
end

local failed = coroutine.create(function() error() end)
coroutine.resume(failed)
without_strings(in_worker, function() coroutine.resume(failed) end)

without_strings(in_worker, function()
  local outer = coroutine.running()
  in_worker(function() coroutine.resume(outer) end)
end)

-- The limit on nested calls is met by a resume, for one of these starts. LuaJIT has no such limit.
local function nest(left)
  if left > 0 then return in_worker(function() nest(left - 1) end) end
end
local function start(below)
  if below > 0 then pcall(start, below - 1) else nest(120) end
end
for below = 0, 5 do without_strings(start, below) end

-- A second overflow, in the handler of the first.
local function overflow() return 1 + overflow() end
xpcall(overflow, function()
  t.refuse_strings(true)
  kit.call_once(overflow)
end)
t.refuse_strings(false)
