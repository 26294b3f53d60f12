-- Calls into Lua, errors, closures, iterators and coroutines.
-- luacheck: ignore 512
local t = ...
local kit = t.open "kit"

local callable = setmetatable({}, { __call = function(_, ...) return kit.spread(...) end })
assert(select("#", kit.call(callable, "x")) == 60)

-- Results that fill the frame, so that whatever comes next has to grow it.
assert(select("#", kit.call(string.byte, ("x"):rep(200), 1, -1)) == 200)
assert(kit.count_results(function() return ("x"):rep(500):byte(1, -1) end) == 500)

local failure = {}
local _, raised = pcall(kit.call, kit.call, error, failure)
if raised ~= failure then error(raised, 0) end
t.fails("heldheld", kit.call, kit.fail)
t.fails("on purpose", kit.fail, true)
t.fails("bad argument #1 to 'short'", kit.short, io.stdout)
assert(select(3, kit.or_nil()) == 2)

assert(kit.suffixer("]", "[")(45) == "[45]")

local seen = ""
local next_word, _, _, words = kit.words("one two three")
t.watch(words)
for word in next_word do seen = seen .. word end
for word in kit.words("four five") do seen = seen .. word; break end
kit.each({ 6, 7 }, function(word) seen = seen .. word end)
assert(seen == "onetwothreefour67")

local thread = kit.thread(function(text) return kit.pause(text) .. "!" end)
assert(#kit.resume(thread, "ab") == 600 and kit.resume(thread, "done") == "done!")
assert(kit.flood(function(...) return (select(-1, ...)) end) == 100)
if t.can_yield then
  thread = kit.thread(function() kit.each({ 8, 9, 10 }, coroutine.yield) end)
  assert(kit.resume(thread, "") == "8" and kit.resume(thread, "") == "9")
end
