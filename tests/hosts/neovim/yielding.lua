-- A source function yields to the editor's loop.
local host = require "host"

local outcome
coroutine.wrap(function()
  local thread = coroutine.running()
  outcome = { pcall(host.read_with, function()
    vim.defer_fn(function() assert(coroutine.resume(thread)) end, 1)
    coroutine.yield()
  end) }
end)()
assert(vim.wait(60000, function() return outcome ~= nil end, 10), "the coroutine never ended")
assert(outcome[1], outcome[2])
host.assert_ours()
