-- Real feeds: `lxp.feed` agrees with feedparser, and reads each the same however it is saved or cut.
local check = require "tests.support.check"
local feeds = require "tests.support.feeds"
local feed = require "lxp.feed"

local FOLDER = assert(os.getenv("PERILUNE_SHARED"), "PERILUNE_SHARED is not set") .. "/feeds/"

-- The fields in which we differ from expected.tsv: our value, and why.
local DIFFERENCES = {
  ["chardet/SHIFT_JIS.xml title"] = {
    "ダイエットサプリメント通販ブログ【コエンザイムＱ１０・αリポ酸・Ｌ－カルニチン】",
    "the bytes 81 7C are U+FF0D in the web's Shift_JIS, and U+2212 in Python's",
  },
  ["feed-rs/rss2/rss_2.0_nbcny.xml 1.published"] = {
    "1702735353", "the date is 02:02:33 PM, and feedparser drops the PM",
  },
}

local function content(name)
  local file = assert(io.open(FOLDER .. name, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

local rows, names, parsed = {}, {}, {}
for name, field, value in content("expected.tsv"):gsub("^.-\n", ""):gmatch("([^\t\n]+)\t([^\t\n]+)\t([^\n]*)") do
  rows[#rows + 1] = { name = name, field = field, value = value }
  if not parsed[name] then
    local result, message = feed.parse(content(name))
    names[#names + 1], parsed[name] = name, result or error(name .. ": " .. message)
  end
end

-- The field as expected.tsv has it, with its white space folded: U+00A0 and U+3000 too.
local function lookup(result, field)
  if field == "entries" then return tostring(#result.entries) end
  local index, key = field:match("^(%d+)%.(.*)")
  local value = (index and (result.entries[tonumber(index)] or {}) or result)[key or field]
  return (tostring(value):gsub("\194\160", " "):gsub("\227\128\128", " "):gsub(" +", " "))
end

check.test("all 116 feeds are read, and at least 99% of the fields agree", function()
  local surprises, differing, listed = {}, 0, 0
  for _, row in ipairs(rows) do
    local key, found = row.name .. " " .. row.field, lookup(parsed[row.name], row.field)
    local expected = DIFFERENCES[key] and DIFFERENCES[key][1] or row.value
    if found ~= row.value then differing = differing + 1 end
    if found ~= expected then surprises[#surprises + 1] = ("%s: %s, not %s"):format(key, found, expected) end
  end
  for _ in pairs(DIFFERENCES) do listed = listed + 1 end
  check.equal(table.concat(surprises, "\n"), "")
  check.equal(#names, 116)
  check.equal(differing, listed)
  assert(differing <= #rows / 100)
  print(("%d of %d fields agree"):format(#rows - differing, #rows))
end)

check.test("the HTML page is refused as one, and the feed that is cut off keeps its head", function()
  check.gives("nil,'not a feed: the input is an HTML page'", feed.parse(content("rss-parser/unrecognized.rss")))
  local cut = assert(feed.parse(content("feed-rs/rss2/rss_2.0_invalid_1.xml")))
  check.gives("'Reuters: Most Read Articles',0,1", cut.title, #cut.entries, #cut.warnings)
end)

check.test("a feed is the same in any chunks, and however it is saved", function()
  local random, converted = check.random(5), 0
  for _, name in ipairs(names) do
    local text, result = content(name), parsed[name]
    if #text < 100000 then
      check.equal(check.show(feed.parse(check.cut(text, random(200)))), check.show(result), name)
      local expected, with_nodes = feeds.show(result), feed.parse(text, { nodes = true })
      for _, entry in ipairs(with_nodes.entries) do
        assert(entry.node:localname() == "item" or entry.node:localname() == "entry", name)
        entry.node = nil
      end
      with_nodes.node = nil
      check.equal(feeds.show(with_nodes), expected, name .. " with nodes")
      check.equal(feeds.show(feed.parse((text:gsub("\r?\n", "\r\n")))), expected, name .. " with CRLF")
      check.equal(feeds.show(feed.parse(feeds.with_other_prefixes(text))), expected, name .. " with other prefixes")
      if #result.warnings == 0 and text:lower():find("^<%?xml[^>]*utf%-8") then
        check.equal(feeds.show(feed.parse("\239\187\191" .. text)), expected, name .. " with a byte-order mark")
        check.equal(feeds.show(feed.parse(feeds.utf16("\239\187\191" .. text))), expected, name .. " in UTF-16")
        converted = converted + 1
      end
    end
  end
  assert(converted > 40, converted)
end)
