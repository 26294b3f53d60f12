-- Two modules wait on the editor's loop.
local timers, waits = require "timers", dofile(vim.env.support .. "/../../../examples/timers/tests/support/waits.lua")
timers.async.use "uv"

local function spawn(body) coroutine.wrap(body)() end

-- Returns how often a timer of the editor has fired meanwhile.
local function on_the_loop(start)
  local is_done, firings, timer = false, 0, vim.loop.new_timer()
  timer:start(1, 5, function() firings = firings + 1 end)
  start(function()
    -- This is refused in a callback of the loop.
    vim.api.nvim_buf_set_lines(0, 0, -1, true, { "done" })
    is_done = true
  end)
  assert(not is_done, "it has blocked")
  assert(vim.wait(60000, function() return is_done end, 50), vim.v.errmsg)
  timer:close()
  assert(vim.api.nvim_get_current_line() == "done" and vim.v.errmsg == "", vim.v.errmsg)
  vim.api.nvim_set_current_line("")
  return firings
end

on_the_loop(function(done) waits.overlap(spawn, done) end)
assert(on_the_loop(function(done) spawn(function() waits.without_spinning() done() end) end) > 2)
on_the_loop(function(done) spawn(function() waits.in_every_way() done() end) end)
on_the_loop(function(done) timers.async.start(timers.sleep, 0.01, done) end)
