-- Debian has no luv for Lua 5.5.
if _VERSION == "Lua 5.5" then return end
package.cpath = package.cpath .. ";/usr/lib/x86_64-linux-gnu/lua/" .. _VERSION:match("%d%.%d") .. "/?.so"
local timers, uv, waits = require "timers", require "luv", require "tests.support.waits"
timers.async.use "uv"

local function spawn(body) coroutine.wrap(body)() end

-- The loop ends by itself, once nothing waits.
local function on_the_loop(start)
  local is_done, firings, timer = false, 0, uv.new_timer()
  timer:start(1, 5, function() firings = firings + 1 end)
  timer:unref()
  start(function() is_done = true end)
  assert(not is_done, "it has blocked")
  uv.run()
  timer:close()
  assert(is_done)
  return firings
end

on_the_loop(function(done) waits.overlap(spawn, done) end)
assert(on_the_loop(function(done) spawn(function() waits.without_spinning() done() end) end) > 2)
on_the_loop(function(done) spawn(function() waits.in_every_way() done() end) end)

-- A job may wait for the loop's own things, and for ours.
on_the_loop(function(done)
  timers.async.start(function()
    local thread, timer = coroutine.running(), uv.new_timer()
    timer:start(20, 0, function() timer:close() coroutine.resume(thread, "fired") end)
    local word = coroutine.yield()
    timers.sleep(0.001)
    return word
  end, function(ok, word) if ok and word == "fired" then done() end end)
end)

-- Outside a coroutine, a call blocks.
waits.in_every_way()
uv.run()
