-- Two modules, which the master loaded and used before it forked, wait while this worker serves other requests.
-- luacheck: read globals ngx
local timers, waits = require "timers", package.loaded.waits

local threads, is_done = {}, false
waits.overlap(function(body) threads[#threads + 1] = ngx.thread.spawn(body) end, function() is_done = true end)
for _, thread in ipairs(threads) do assert(ngx.thread.wait(thread)) end
assert(is_done)

waits.without_spinning()
waits.in_every_way()

-- More jobs and callbacks than nginx allows timers.
local ended, rings = 0, 0
for _ = 1, 1200 do timers.async.start(timers.sleep, 0.05, function(ok) ended = ended + (ok and 1 or 0) end) end
timers.alarm(0, 1200, function(count)
  assert(count == rings + 1)
  rings = count
  ngx.sleep(0.01)
end)
for _ = 1, 6000 do
  if ended + rings == 2400 then break end
  ngx.sleep(0.01)
end
assert(ended == 1200 and rings == 1200)

local function ask_for_the_worker()
  local socket = ngx.socket.tcp()
  assert(socket:connect("127.0.0.1", ngx.var.server_port))
  assert(socket:send("GET /worker HTTP/1.0\r\n\r\n"))
  return tonumber(assert(socket:receive("*a")):match("%d+$"))
end

local has_slept = false
local sleeper = ngx.thread.spawn(function()
  timers.sleep(60)
  has_slept = true
end)
for _ = 1, 3 do assert(ask_for_the_worker() == ngx.worker.pid() and not has_slept) end
assert(ngx.thread.kill(sleeper))
sleeper = nil -- luacheck: ignore 311
collectgarbage()

-- Where nginx lets nothing yield, a call blocks.
assert(string.gsub("a", ".", function() return timers.sleep(0.001) or "b" end) == "b")
