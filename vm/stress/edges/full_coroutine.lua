-- Arguments that fill a suspended coroutine's stack, or overflow it, leave the coroutine whole.
local t = ...
local kit = t.open "kit"
if not t.is_luajit then return end

local function dive(left)
  if left > 0 then return (dive(left - 1)) end
  return select("#", coroutine.yield())
end

local deepest = 0
local function measure(depth)
  deepest = depth
  return (measure(depth + 1))
end
coroutine.resume(coroutine.create(measure), 1)

local resumed = 0
for count = 1, 200 do
  local thread = coroutine.create(dive)
  assert(coroutine.resume(thread, deepest - 40))
  local ok, result = pcall(kit.resume_with, thread, count)
  if ok then
    resumed = resumed + 1
    assert(result == count)
  else
    assert(tostring(result):find("too many arguments to resume"), tostring(result))
    assert(kit.resume_with(thread, 0) == 0)
  end
end
assert(resumed > 0)
