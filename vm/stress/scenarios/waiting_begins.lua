-- The first wait in a state. Nearly all of its allocations are those of Lua's compiler.
-- stride: 23
local t = ...
assert(#t.open("waits").echo(1, "a") == 300)
