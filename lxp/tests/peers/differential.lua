-- The same parses on LuaExpat and on ours: the W3C cases, the real feeds, and one-byte damage to both.
-- PERILUNE_ROUNDS multiplies the seeded part.
local check, peers = require "tests.support.check", require "tests.support.peers"
local deliberate, trace = require "tests.support.deliberate", require "tests.support.trace"

local ROUNDS = tonumber(os.getenv("PERILUNE_ROUNDS")) or 1
local random = check.random(20260301)

local MAIN = { "StartElement", "EndElement", "CharacterData" }
local MARKUP = "<>&;\"'=/!?-[]%#:x \n\r\0\128\255"

local function random_setup()
  local callbacks, odds = {}, random(4) + 1
  for _, name in ipairs(check.CALLBACKS) do
    if random(odds) == 1 or (name == "Default" and random(3) == 1) then callbacks[#callbacks + 1] = name end
  end
  return {
    callbacks = callbacks, separator = random(2) == 1 and "\1" or nil, merge = random(2) == 1, triplet = random(4) == 1,
  }
end

-- Replaces, drops or adds one byte.
local function damaged(text)
  local at, choice, how = random(#text + 1), random(#MARKUP), random(3)
  local byte = random(4) == 1 and string.char(random(256) - 1) or MARKUP:sub(choice, choice)
  return text:sub(1, at - 1) .. (how == 1 and "" or byte) .. text:sub(how == 2 and at or at + 1), at
end

local function produce(give)
  local function run(id, text, setup) give(trace(text, setup), id, text, setup) end
  local function damage(id, text)
    for _ = 1, 2 * ROUNDS do
      local changed, at = damaged(text)
      run(id .. ", damaged at " .. at, changed, random_setup())
    end
  end
  for _, case in ipairs(peers.cases()) do
    run(case.id, case.text, { callbacks = check.CALLBACKS, merge = false })
    run(case.id, case.text, { callbacks = check.CALLBACKS, separator = "\1" })
    for _ = 1, ROUNDS do run(case.id, case.text, random_setup()) end
    damage(case.id, case.text)
  end
  for _, feed in ipairs(peers.feeds()) do
    run(feed.id, feed.text, { callbacks = MAIN, separator = "\1", merge = false })
    run(feed.id, feed.text, { callbacks = { "CharacterData", "Comment", "XmlDecl", "StartCdataSection" } })
    damage(feed.id, feed.text:sub(1, 16384))
  end
end

local failures, excused = 0, {}

local count = peers.beside_luaexpat(produce, function(theirs, ours, id, text, setup)
  if theirs == ours then return end
  local reason = deliberate(theirs, ours, text)
  if reason then
    excused[reason] = (excused[reason] or 0) + 1
    return
  end
  local their_line, our_line = peers.first_difference(theirs, ours)
  failures = failures + 1
  print(("%s with %s\n  LuaExpat: %s\n      ours: %s"):format(id, check.show(setup), their_line or "", our_line or ""))
end)
print(("%d parses, with these deliberate differences: %s"):format(count, check.show(excused)))
check.equal(failures, 0, "parses that differ")
