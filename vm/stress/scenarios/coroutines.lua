-- Coroutines that resume dead and running ones, above native calls that own memory. No constant here
-- may spell a whole message of Lua's, which would spare Lua its allocation.
local t = ...
local kit = t.open "kit"

local function refused(sign, thread)
  local ok, message = coroutine.resume(thread)
  if ok or not message:find(sign, 1, true) then error(message, 0) end
end

local function in_worker(body)
  coroutine.wrap(function() kit.call(body) end)()
end

local failed = coroutine.create(function() error("on purpose") end)
refused("on purpose", failed)
local finished = kit.thread(string.upper)
assert(kit.resume(finished, "a") == "A")

in_worker(function()
  local outer = coroutine.running()
  in_worker(function()
    for _, thread in ipairs { failed, outer, finished, (coroutine.running()) } do
      refused("cannot resume", thread)
      t.fails("cannot resume", kit.resume, thread, "")
    end
  end)
end)
