-- The podcast feed: picking its titles beside LuaExpat, and reading it beside feedparser and feed-rs.

local measure = require "measure"
local expat = require "lxp"
local lxp, feed = measure.open("lxp"), measure.open("lxp", "lxp.feed")

local text, path = measure.document("podcast"), measure.path("podcast")

---@return string[]
local function titles_with_callbacks()
  local titles, depth, in_item, title = {}, 0, false, nil
  local parser = expat.new {
    StartElement = function(_, name)
      depth = depth + 1
      if depth == 3 then in_item = name == "item" end
      if depth == 4 and in_item and name == "title" then title = "" end
    end,
    EndElement = function()
      if title then titles[#titles + 1], title = title, nil end
      depth = depth - 1
    end,
    CharacterData = function(_, piece)
      if title then title = title .. piece end
    end,
  }
  assert(parser:parse(text))
  parser:close()
  return titles
end

---@return string[]
local function titles_with_select()
  local titles = {}
  for title in lxp.select(text, "/rss/channel/item/title") do titles[#titles + 1] = title[1] end
  return titles
end

measure.header { "The podcast feed", "The peer, ms", "Times as fast" }
local slow, fast = measure.race({ titles_with_callbacks, titles_with_select }, table.concat)
measure.row { "lxp.select, over LuaExpat's callbacks", slow * 1000, slow / fast }
measure.record("select", slow / fast)

local entries = #assert(feed.parse(text)).entries
local ours = measure.race { function() return #feed.parse(text).entries end }

local FEEDPARSER = [[
import sys, time, feedparser
data = open(sys.argv[1], "rb").read()
def once():
    start = time.process_time()
    count = len(feedparser.parse(data).entries)
    return time.process_time() - start, count
print(*min(once() for _ in range(3)))
]]

for _, peer in ipairs {
  { "feedparser", measure.output("/usr/bin/python3", "-c", FEEDPARSER, path) },
  { "feed-rs", measure.output(measure.folder .. "/native", "feed-rs", path) },
} do
  local seconds, count = peer[2]:match("(%S+) (%d+)")
  assert(tonumber(count) == entries, peer[1] .. " found another number of entries")
  measure.row { "lxp.feed, over " .. peer[1], seconds * 1000, seconds / ours }
end
