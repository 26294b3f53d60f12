-- Loans, environments, scopes that keep a handle, the caller's place, and a coroutine's traceback.
local t = ...
local kit = t.open "hosting"

local kept
assert(kit.lend(function(ledger)
  kept = t.watch(ledger)
  ledger:add "one"
  assert(ledger:show(function(shown) return #t.watch(shown):text() end) == 903)
end) == 903)
t.fails("no longer lent", kept.text, kept)

local environment = { x = "own" }
assert(kit.load_in("y = x .. '!' return y", environment)() == "own!" and environment.y == "own!")

local word, list = kit.keep(function(n) return { n } end)
assert(word == "kept" and list[1] == 40)
assert(kit.caller():find("hosting.lua:18$"))

local thread = coroutine.create(function() error("on purpose") end)
assert(kit.traceback(thread):find("hosting.lua:20"))
