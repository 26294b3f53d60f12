-- What two modules must do together on any loop. Each function runs in one of the loop's coroutines.
local checksum, timers = require "checksum", require "timers"
local waits = {}

assert(timers.async == checksum.async)

-- Has `spawn` start 1,000 waits of 100 ms. `done` is called after the last, if all were under way at once.
function waits.overlap(spawn, done)
  local started, ended = 0, 0
  for _ = 1, 1000 do
    spawn(function()
      started = started + 1
      timers.sleep(0.1)
      assert(started == 1000, "a wait has ended before the others began")
      assert(checksum.adler32("abc") == 0x024d0127)
      ended = ended + 1
      if ended == 1000 then done() end
    end)
  end
end

-- The processor's time does not depend on the machine's load.
function waits.without_spinning()
  timers.sleep(0.001)
  local before = os.clock()
  timers.sleep(0.5)
  local used = os.clock() - before
  -- On Windows, `os.clock` is the wall's.
  assert(used < 0.15 or package.config:sub(1, 1) == "\\", used)
end

function waits.in_every_way()
  local async, seen = timers.async, {}
  local function note(word) seen[#seen + 1] = word end
  local tick = timers.ticks(0.001)
  note(tick())
  -- Lua 5.1 lets no iterator yield in a `for`.
  if _VERSION == "Lua 5.1" and not package.loaded.jit then
    note(tick())
  else
    for count in tick do -- luacheck: ignore 512
      note(count)
      break
    end
  end
  checksum.adler32(("x"):rep(70000), note)
  note(table.concat({ async.run(
    function() timers.sleep(0.002) return "a" end,
    function() return checksum.adler32("") end
  ) }))
  assert(table.concat(seen, " ") == "1 2 65536 70000 a1", table.concat(seen, " "))

  local sum, rings
  async.start(timers.sleep, 3600, error):cancel()
  async.start(checksum.adler32, "abc", function(ok, result) sum = ok and result end)
  timers.alarm(0.001, 3, function(count) rings = count end)
  for _ = 1, 6000 do
    if sum and rings == 3 then break end
    timers.sleep(0.01)
  end
  assert(sum == 0x024d0127 and rings == 3)
end

return waits
