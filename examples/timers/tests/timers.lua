-- Two libraries, each with its own copy of the toolkit, and no loop but their own.
local timers, waits = require "timers", require "tests.support.waits"

-- The first wait starts the timers' thread, which under an emulator can outlast one of the waits below.
timers.sleep(0.001)

local bodies, is_done = {}, false
waits.overlap(function(body) bodies[#bodies + 1] = body end, function() is_done = true end)
timers.async.run((table.unpack or unpack)(bodies))
assert(is_done)

waits.without_spinning()
timers.async.run(waits.without_spinning)
waits.in_every_way()
timers.async.run(waits.in_every_way, waits.in_every_way)

assert(select(2, pcall(timers.sleep, -1)) == "bad argument #1 to 'sleep' (0 to 1e9 seconds expected)")
