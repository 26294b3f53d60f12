-- On the real feeds, the fields beyond title, link and date agree with feedparser's wherever it has them.
local check, peers = require "tests.support.check", require "tests.support.peers"
local feed = require "lxp.feed"

local SHARED = peers.folder("PERILUNE_SHARED")

-- Where we differ: a pattern for "FILE FIELD VALUE" with feedparser's value, and why.
local DIFFERENCES = {
  { " tags.scheme http://www.itunes.com/$", "feedparser makes this scheme up for iTunes's tags; no feed has it" },
  { "^chardet/CP932.xml tags.term ", "feedparser reads this Japanese as a European encoding" },
  { "^rss%-parser/reddit%-home.rss key /t3_", "feedparser resolves an id as a URL, and ours is as written" },
  { "ilmessaggero.xml rights ", "the file has three Latin letters, which feedparser decodes a second time" },
  { "missing%-image.rss tags.term %a+ &amp; ", "the file's `&amp;` is an ampersand, and feedparser leaves it" },
}

-- Adds the values at a path of keys, through any lists, with their white space folded as Python does.
local function gather(value, path, found)
  local key, rest = path:match("^([^.]+)%.?(.*)")
  if type(value) ~= "table" then
    if value == nil then return found end
    found[(tostring(value):gsub("\194\160", " "):gsub("\227\128\128", " "):gsub(" +", " "))] = true
  elseif value[1] then
    for _, item in ipairs(value) do gather(item, path, found) end
  elseif key then
    gather(value[key], rest, found)
  elseif value.rel then
    gather(value.rel .. " " .. value.url, "", found)
  end
  return found
end

check.test("every field agrees, or differs for a known reason", function()
  local command = "/usr/bin/python3 tests/support/feedparser_fields.py " .. peers.quote(SHARED .. "/feeds")
  local python = assert(io.popen(command))
  local parsed, surprises, used, total, differing = {}, {}, {}, 0, 0
  for line in python:lines() do
    local name, number, field, value = line:match("^(.-)\t(%d+)\t(.-)\t(.*)")
    parsed[name] = parsed[name] or assert(feed.parse(peers.read(SHARED .. "/feeds/" .. name)))
    local found = gather(parsed[name].entries[tonumber(number)] or parsed[name], field, {})
    total = total + 1
    if not found[value] then
      local text, known = ("%s %s %s"):format(name, field, value), nil
      for _, difference in ipairs(DIFFERENCES) do known = known or text:find(difference[1]) and difference end
      if known then
        used[known], differing = true, differing + 1
      else
        surprises[#surprises + 1] = ("%s (entry %s), but we have %s"):format(text, number, tostring(next(found)))
      end
    end
  end
  python:close()
  check.equal(table.concat(surprises, "\n"), "")
  for _, difference in ipairs(DIFFERENCES) do assert(used[difference], "no longer so: " .. difference[2]) end
  assert(total > 20000, total)
  print(("%d of %d values agree"):format(total - differing, total))
end)

check.test("the real JSON Feeds are read", function()
  for name, expected in pairs {
    ["elastic_1.1"] = "3,'InfluxDB vs. Graphite for Time Series Data & Metrics Benchmark','Chris Churilo',1559330278,3",
    example_1 = "2,'How Jeff Bezos’s iPhone X Was Hacked','John Gruber',1579909617,0",
    spec_1 = "1,'Announcing JSON Feed','Brent Simmons and Manton Reece',1495033332,0",
  } do
    local result = assert(feed.parse(peers.read(("%s/jsonfeed/jsonfeed_%s.json"):format(SHARED, name))))
    local entry = result.entries[1]
    check.gives(expected, #result.entries, entry.title, entry.authors[1].name, entry.published, #result.warnings)
  end
end)
