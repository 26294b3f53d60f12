-- Debian has no cqueues for Lua 5.5.
if _VERSION == "Lua 5.5" then return end
local version = _VERSION:match("%d%.%d")
package.path = package.path .. ";/usr/share/lua/" .. version .. "/?.lua"
package.cpath = package.cpath .. ";/usr/lib/x86_64-linux-gnu/lua/" .. version .. "/?.so"
local cqueues, timers, waits = require "cqueues", require "timers", require "tests.support.waits"
timers.async.use "cqueues"

-- The loop ends by itself, once nothing waits.
local function on_a_controller(start)
  local controller, is_done, turns = cqueues.new(), false, 0
  controller:wrap(function()
    while not is_done do
      turns = turns + 1
      cqueues.sleep(0.005)
    end
  end)
  controller:wrap(start, function() is_done = true end, function(body) controller:wrap(body) end)
  assert(controller:loop())
  return turns
end

on_a_controller(function(done, spawn) waits.overlap(spawn, done) end)
assert(on_a_controller(function(done) waits.without_spinning() done() end) > 2)
on_a_controller(function(done) waits.in_every_way() done() end)

-- Under `run`, a function may wait for the controller's own things.
on_a_controller(function(done)
  local started = cqueues.monotime()
  timers.async.run(function() cqueues.sleep(0.05) end, function() timers.sleep(0.001) end)
  assert(cqueues.monotime() - started >= 0.05)
  done()
end)

-- Outside a controller, a call blocks.
timers.sleep(0.001)
assert(select(2, pcall(timers.async.start, timers.sleep, 1, print)):find("inside a controller"))
