-- The six calls of the benchmark.
local calls = require "calls"

local function fails(expected, ...)
  local ok, message = pcall(...)
  assert(not ok and message:find(expected, 1, true), tostring(message))
end

assert(calls.add(40, 2) == 42 and calls.add("1", -3, "extra") == -2)
fails("bad argument #2 to 'add' (number expected, got no value)", calls.add, 1)
fails("bad argument #1 to 'add' (number has no integer representation)", calls.add, 0.5, 1)

assert(calls.head("a\0\255defg") == "a\0\255d" and calls.head("ab") == "ab" and calls.head("") == "")

assert(table.concat(calls.range(4), " ") == "1 2 3 4" and next(calls.range(0)) == nil)
assert(#calls.range(100000) == 100000)

local seen = {}
calls.each(3, function(i, word) seen[#seen + 1] = i .. word end)
assert(table.concat(seen, " ") == "1tick 2tick 3tick")
local failure = {}
assert(select(2, pcall(calls.each, 3, function() error(failure) end)) == failure)

local first, second = calls.counter(10), calls.counter(0)
assert(first:bump(1) == 11 and second:bump(5) == 5 and first:bump(-11) == 0)
fails("bad argument #1 to 'bump' (Counter expected, got ", first.bump, io.stdout, 1)
