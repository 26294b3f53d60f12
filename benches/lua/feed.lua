-- Picking a podcast's titles beside LuaExpat, and reading it and a feed of long articles beside other readers.

local measure = require "measure"
local expat = require "lxp"
local lxp, feed = measure.open("lxp"), measure.open("lxp", "lxp.feed")

local text = measure.document("podcast")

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

local PYTHON = [[
import importlib, sys, time
module, data = importlib.import_module(sys.argv[1]), open(sys.argv[2], "rb").read()
def once():
    start = time.process_time()
    count = len(module.parse(data).entries)
    return time.process_time() - start, count
print(*min(once() for _ in range(int(sys.argv[3]))))
]]

---@param python string
---@param module string
---@param rounds integer
---@return fun(path: string): string
local function in_python(python, module, rounds)
  return function(path) return measure.output(python, "-c", PYTHON, module, path, tostring(rounds)) end
end

---@param crate string
---@return fun(path: string): string
local function in_rust(crate)
  return function(path) return measure.output(measure.folder .. "/native", crate, path) end
end

-- Each peer, a function that gives its best time and its number of entries, and whether it sanitizes.
local PEERS = {
  { "fastfeedparser", in_python(measure.folder .. "/python/bin/python", "fastfeedparser", 15), false },
  { "feed-rs", in_rust("feed-rs"), false },
  { "feedparser-rs", in_rust("feedparser-rs"), true },
  { "feedparser", in_python("/usr/bin/python3", "feedparser", 1), true },
}

-- The peers run in other processes, and the machine's speed drifts meanwhile.
local TURNS = 5

measure.header { "Reading a feed", "The peer, ms", "Times as fast" }
for _, name in ipairs { "podcast", "articles" } do
  local document = measure.document(name)
  local entries = #assert(feed.parse(document)).entries
  for _, peer in ipairs(PEERS) do
    local function read() return #feed.parse(document, { sanitize = peer[3] }).entries end
    local ours, seconds = math.huge, math.huge
    for _ = 1, TURNS do
      ours = math.min(ours, measure.race { read })
      local best, count = peer[2](measure.path(name)):match("(%S+) (%d+)")
      assert(tonumber(count) == entries, peer[1] .. " found another number of entries")
      seconds = math.min(seconds, tonumber(best))
    end
    local title = ("%s: lxp.feed%s, over %s"):format(name, peer[3] and " with sanitize" or "", peer[1])
    measure.row { title, seconds * 1000, seconds / ours }
  end
end
