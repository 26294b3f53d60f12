-- Reads many feeds at once, and prints the newest title of each.
--
--   perilune build examples/fetch --out DIR && perilune build lxp --out DIR
--   LUA_CPATH='DIR/?.so' lua5.4 examples/fetch/feeds.lua URL...

local fetch, feed = require "fetch", require("lxp").feed

---@type string[]
local urls = { ... }
if #urls == 0 then
  io.stderr:write("usage: feeds.lua URL...\n")
  os.exit(2)
end

--- What a server sent must not drive the terminal.
---@param text string
---@return string
local function printable(text)
  return (text:gsub("[%z\1-\31\127]", " "):gsub("\194[\128-\159]", " "))
end

---@param url string
---@return string? line
---@return string? message
local function headline(url)
  local body, message = fetch.get(url, { timeout = 20 })
  if not body then return nil, message end
  local found, refusal = feed.parse(body, { url = url })
  if not found then return nil, refusal end
  local newest = found.entries[1]
  for _, entry in ipairs(found.entries) do
    if (entry.published or 0) > (newest.published or 0) then newest = entry end
  end
  return (found.title or url) .. ": " .. (newest and newest.title or "no title")
end

-- Each reader takes the next URL when it is free, which keeps the count of connections down.
local READERS = 32
local outcomes, taken, readers = {}, 0, {}
for place = 1, READERS do
  readers[place] = function()
    while taken < #urls do
      taken = taken + 1
      local own = taken
      outcomes[own] = { headline(urls[own]) }
    end
  end
end
fetch.async.run((table.unpack or unpack)(readers))

local status = 0
for place, outcome in ipairs(outcomes) do
  if outcome[1] then
    print(printable(outcome[1]))
  else
    io.stderr:write(printable(urls[place] .. ": " .. outcome[2]), "\n")
    status = 1
  end
end
os.exit(status)
