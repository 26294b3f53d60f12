-- Uses the modules of more.rs, wherever they were installed. Errors must cross the library both ways.

local errors = require "greeter.errors"
local greeter = require "greeter"

assert(greeter.greet("user") == "Hello, user!")
assert(require("other").takes(greeter.counter()), "the modules are in one library")

local function raises(text, ...)
  local ok, message = pcall(...)
  assert(not ok and tostring(message):find(text, 1, true), message)
end

raises("string expected, got table", greeter.greet, {})
raises("from Lua", errors.call, function() error("from Lua") end)
raises("on purpose", errors.panic)
raises("on purpose", errors.call, errors.panic)
raises("from below", coroutine.wrap(function()
  errors.call(function() return errors.call(function() error("from below") end) end)
end))
assert(errors.call(string.upper) == "ARGUMENT")
io.stdout:write("all is well\n")
