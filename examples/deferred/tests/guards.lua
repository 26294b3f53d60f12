-- `defer`, by hand on every Lua and with `<close>` from 5.4 on.
local deferred = require "deferred"

local log = ""
local function guard(name)
  return deferred.defer(function(failure) log = log .. name .. (failure and ":" .. failure or "") .. " " end)
end

local once, never = guard "once", guard "never"
never:cancel()
for _, each in ipairs { once, once, never } do each:close() end
assert(log == "once ")

if _VERSION < "Lua 5.4" then return end

local scope = assert(load [[
  local guard, body = ...
  local a <close> = guard "a"
  local b <close> = guard "b"
  local c <close> = guard "c"
  return body(b)
]])

log = ""
assert(scope(guard, function() return "result" end) == "result" and log == "c b a ")

log = ""
assert(not pcall(scope, guard, function() error("why", 0) end) and log == "c:why b:why a:why ")

log = ""
scope(guard, function(b) b:cancel() end)
assert(log == "c a ")
