-- Generic types that chain, a hidden metatable, typed roots, named values, a closure that borrows, and alternatives.
local t = ...
local types = t.open "types"

local words, item = types.Words.new():add("a"):add(2), {}
assert(getmetatable(words) == false)
assert(t.watch(types.Tables.new()):add({}):add(item):pop() == item)

assert(#types.named("types.first", "ab")[1] == 600 and #types.named("types.second", "c")[1] == 300)

assert(#types.setter("my ")(item, 1, words) == 900 and item["my 1"] == "2")

local told = 0
local function count(text) told = told + #text end
assert(#types.tell({}, count) == 1200)
assert(types.tell({ "a", "bc" }, count):pop() == "last" and told == 900)
