-- What the scripts of every host share.
local host = {}

function host.equal(found, expected)
  if found ~= expected then error(("expected %s, found %s"):format(tostring(expected), tostring(found)), 2) end
end

-- Checks that the process has loaded our lxp, and not the LuaExpat that is installed.
function host.assert_ours()
  assert(require("lxp.lom").tostring, "lxp.lom is LuaExpat's")
  assert(require("lxp")._DESCRIPTION:find("Perilune"), "lxp is LuaExpat's")
  local count, seen = 0, {}
  for line in io.lines("/proc/self/maps") do
    local path = line:match("/.*")
    assert(not line:find("liblua[%d.]*%-expat"), line)
    if path and path:find("/lxp%.so$") and not seen[path] then count, seen[path] = count + 1, true end
  end
  host.equal(count, 1)
end

-- An RSS feed whose entries have the titles "Entry 1" and so on. 10,000 of them are 2 MB.
function host.feed(entries)
  local parts = { "<rss version='2.0'><channel><title>Tides</title>" }
  for i = 1, entries do
    parts[i + 1] = ("<item><title>Entry %d</title><description>%s</description></item>"):format(i, ("sea "):rep(36))
  end
  return table.concat(parts) .. "</channel></rss>"
end

-- A source function that gives `text` in chunks of `size` bytes, and calls `pause` before each.
function host.source(text, size, pause)
  local at = 1 - size
  return function()
    pause()
    at = at + size
    return at <= #text and text:sub(at, at + size - 1) or nil
  end
end

-- Each way to read such a feed from a source, as a function that returns the titles of its entries.
host.readers = {}

function host.readers.lom(source)
  local titles = {}
  for item in require("lxp.lom").list_children(assert(require("lxp.lom").parse(source))[1], "item") do
    titles[#titles + 1] = item[1][1]
  end
  return titles
end

function host.readers.totable(source)
  local titles, channel = {}, assert(require("lxp.totable").parse(source))[1]
  for i = 2, #channel do titles[i - 1] = channel[i][1][1] end
  return titles
end

function host.readers.feed(source)
  local titles = {}
  for i, entry in ipairs(assert(require("lxp.feed").parse(source)).entries) do titles[i] = entry.title end
  return titles
end

function host.readers.select(source)
  local titles = {}
  for title in require("lxp").select(source, "/rss/channel/item/title") do titles[#titles + 1] = title[1] end
  return titles
end

function host.readers.events(source)
  local titles = {}
  for kind, text in require("lxp").events(source) do
    if kind == "text" and text:find("^Entry") then titles[#titles + 1] = text end
  end
  return titles
end

function host.assert_titles(titles, entries)
  host.equal(#titles, entries)
  for i, title in ipairs(titles) do host.equal(title, "Entry " .. i) end
end

-- Reads a feed in every way, from a source that calls `pause`.
function host.read_with(pause)
  for _, read in pairs(host.readers) do host.assert_titles(read(host.source(host.feed(10), 500, pause)), 10) end
end

-- Checks `dir`, the module that is not lxp.
function host.assert_dir_works()
  local kinds = {}
  for name, kind in require("dir").open(os.getenv("support")) do kinds[name] = kind end
  host.equal(kinds["host.lua"], "file")
end

return host
