-- `examples/fetch`, against server.py at the URL that is the argument.
local base = ...

local function count(folder)
  local found = 0
  for name in require("dir").open(folder) do found = found + (name:find("^%d") and 1 or 0) end
  return found
end
local descriptors = count("/proc/self/fd")
local fetch = require "fetch"
assert(count("/proc/self/task") == 1 and count("/proc/self/fd") == descriptors, "loading it has started something")

local function fails(expected, ...)
  local body, message = fetch.get(...)
  assert(body == nil and message:find(expected, 1, true), message)
end

local function check()
  assert(fetch.get(base .. "/bytes/300000", { max_size = 300000 }) == ("\255"):rep(300000))
  fails("larger than 299999 bytes", base .. "/bytes/300000", { max_size = 299999 })
  fails("404", base .. "/status/404")
  fails("timed out", base .. "/silent/", { timeout = 0.05 })
  fails("number of seconds", base .. "/status/200", { timeout = -1 })
  fails("relative URL", "no URL")
end
check()
fetch.async.run(check, check)

local job = fetch.async.start(fetch.get, base .. "/silent/", error)
assert(fetch.get(base .. "/status/200") == "" and job:cancel())
fetch.async.run()
