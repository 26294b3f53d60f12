-- Parsing, beside LuaExpat. Arguments choose workloads by a part of their name.

local measure = require "measure"

---@class Side
---@field lxp table
---@field lom table

---@type Side
local theirs = { lxp = require "lxp", lom = require "lxp.lom" }
---@type Side
local ours = { lxp = measure.open("lxp"), lom = measure.open("lxp", "lxp.lom") }
assert(not theirs.lxp._DESCRIPTION:find("Perilune"), "require found our module, and not LuaExpat")

--- The three main callbacks, each adding to a counter, and a function that reads the counters.
---@return table callbacks
---@return fun(): string totals
local function counters()
  local starts, ends, bytes = 0, 0, 0
  return {
    StartElement = function() starts = starts + 1 end,
    EndElement = function() ends = ends + 1 end,
    CharacterData = function(_, text) bytes = bytes + #text end,
  }, function() return starts .. " " .. ends .. " " .. bytes end
end

---@param parser table
---@param chunks string[]
---@return integer position
local function feed(parser, chunks)
  for i = 1, #chunks do assert(parser:parse(chunks[i])) end
  assert(parser:parse())
  local _, _, position = parser:pos()
  parser:close()
  return position
end

---@param side Side
---@param chunks string[]
---@return string
local function with_callbacks(side, chunks, ...)
  local callbacks, totals = counters()
  feed(side.lxp.new(callbacks, ...), chunks)
  return totals()
end

---@param text string
---@param size integer
---@return string[]
local function cut(text, size)
  local chunks = {}
  for at = 1, #text, size do chunks[#chunks + 1] = text:sub(at, at + size - 1) end
  return chunks
end

---@param node table
---@return integer
local function weigh(node)
  local weight = #node.tag + #node.attr
  for _, child in ipairs(node) do weight = weight + (type(child) == "table" and weigh(child) or #child) end
  return weight
end

--- Each gives its name, and the ratio for one document.
---@type { [1]: string, [2]: fun(text: string): number }[]
local per_document = {
  { "callbacks", function(text)
    local slow, fast = measure.race {
      function() return with_callbacks(theirs, { text }) end,
      function() return with_callbacks(ours, { text }) end,
    }
    return slow / fast
  end },
  { "lxp.lom.parse", function(text)
    local slow, fast = measure.race({
      function() return theirs.lom.parse(text) end,
      function() return ours.lom.parse(text) end,
    }, weigh)
    return slow / fast
  end },
  { "no callbacks", function(text)
    local slow, fast = measure.race {
      function() return feed(theirs.lxp.new {}, { text }) end,
      function() return feed(ours.lxp.new {}, { text }) end,
    }
    return slow / fast
  end },
  { "4 KiB chunks (our time over that for the whole)", function(text)
    local chunks = cut(text, 4096)
    local whole, chunked = measure.race {
      function() return with_callbacks(ours, { text }) end,
      function() return with_callbacks(ours, chunks) end,
    }
    return chunked / whole
  end },
}

local STANZA = "<message from='juliet@example.com/balcony' to='romeo@example.net' type='chat' id='m%05d'>"
  .. "<body>Art thou there? %05d</body><active xmlns='http://jabber.org/protocol/chatstates'/></message>"
local SMALL = '<?xml version="1.0" encoding="UTF-8"?>\n<order id="%05d" currency="EUR">\n  <customer ref="c-17">'
  .. 'Shop &amp; Co</customer>\n  <item sku="A-100" count="2">A box of pencils</item>\n'
  .. '  <item sku="B-205" count="1">Squared paper</item>\n  <note>Leave at the door, by the step</note>\n'
  .. '  <total>%05d</total>\n</order>\n'

--- Each gives its name, and a function that prepares the work of one side.
---@type { [1]: string, [2]: fun(side: Side): function }[]
local others = {
  { "chat stanzas", function(side)
    local chunks = { "<stream:stream xmlns='jabber:client' xmlns:stream='http://etherx.jabber.org/streams'>" }
    for i = 1, 10000 do chunks[i + 1] = STANZA:format(i, i) end
    chunks[#chunks + 1] = "</stream:stream>"
    return function() return with_callbacks(side, chunks, "\1", false) end
  end },
  { "a new parser for each small document", function(side)
    local documents = {}
    for i = 1, 10000 do documents[i] = SMALL:format(i, i) end
    return function()
      local callbacks, totals = counters()
      for i = 1, #documents do
        local parser = side.lxp.new(callbacks)
        assert(parser:parse(documents[i]))
        assert(parser:parse())
        parser:close()
      end
      return totals()
    end
  end },
}

---@param name string
---@return boolean
local function is_chosen(name)
  for _, part in ipairs(arg) do
    if name:find(part, 1, true) == 1 then return true end
  end
  return #arg == 0
end

local title = "Lua " .. measure.lua .. ": times as fast as LuaExpat"
measure.header { title, "gl", "glib", "iso", "mime", "ml", "podcast", "mean" }
for _, workload in ipairs(per_document) do
  local name, ratio = workload[1], workload[2]
  if is_chosen(name) then
    local row = {}
    for i, document in ipairs(measure.documents) do row[i] = ratio(measure.document(document)) end
    row[#row + 1] = measure.geometric_mean(row)
    measure.record(measure.lua .. " " .. name, row[#row])
    table.insert(row, 1, name)
    measure.row(row)
  end
end
for _, workload in ipairs(others) do
  local name, prepare = workload[1], workload[2]
  if is_chosen(name) then
    local slow, fast = measure.race { prepare(theirs), prepare(ours) }
    measure.record(measure.lua .. " " .. name, slow / fast)
    measure.row { name, "", "", "", "", "", "", slow / fast }
  end
end
