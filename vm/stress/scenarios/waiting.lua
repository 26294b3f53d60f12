-- Waits that block, run together, call back, are cancelled, and are left in flight.
-- before: require "waits"
local t = ...
local waits = t.open "waits"
local async = waits.async

-- If a job of the run before had no memory, a later round raises that.
if t.has_waited then pcall(waits.echo, 1, "") end
t.has_waited = true

assert(#waits.echo(0, "a") == 300 and #waits.echo(1, "a") == 300)
local log, other = t.watch(waits.Log.new("one")), t.watch(waits.Log.new("two"))
local size, answer = async.run(
  function() return log:join(other) end,
  function() return waits.ask(waits.prefixer("> "), "b") end
)
assert(size == 903 and #answer == 900)
async.start(waits.never, "cancelled", error):cancel()
async.start(waits.never, "in flight", error)
