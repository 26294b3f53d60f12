-- Conversions in both directions, and handles.
local t = ...
local kit = t.open "kit"

local upper, long, mark = kit.strings(12)
assert(upper == "12" and #long == 600 and mark == "!" and kit.short("short") == "SHORT")

local record = kit.record { name = 7, rows = { { 1, "b" }, {} }, index = { a = 1, b = "two" } }
assert(record.name == "7" and record.rows[1][1] == "1" and record.index.b == "two")
t.fails("unknown field", kit.record, { other = 1 })

assert(kit.serde({ key = { "a", ("b"):rep(50) }, none = {} }).key[1] == "a")
assert(kit.lossless(kit.lossless({ { nil, "b" }, {} })[1])[1][1][2] == "b")
assert(select(60, kit.spread(101, 102, 103)) == "103")

local copy = kit.handles { 1.5, key = setmetatable({}, { __tostring = function() return "shown" end }) }
assert(copy[1] == "1.5" and copy[2] == 1200 and copy.key == "shown" and copy.upper == "UP")
