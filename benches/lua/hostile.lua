-- Hostile input: time at one and ten times the size, and the time to refuse what is past a limit.

local measure = require "measure"
local lxp = measure.open("lxp")

---@param count integer
---@param template string where each `#` becomes the number
---@return string
local function numbered(count, template)
  local parts = {}
  for i = 1, count do parts[i] = template:gsub("#", i) end
  return table.concat(parts)
end

---@return table
local function new_parser()
  local function ignore() end
  return lxp.new({ StartElement = ignore, EndElement = ignore, CharacterData = ignore, Comment = ignore }, "|")
end

---@param text string
---@param size integer of a chunk
---@return fun(): boolean
local function parsing(text, size)
  return function()
    local parser = new_parser()
    for at = 1, #text, size do assert(parser:parse(text:sub(at, at + size - 1))) end
    assert(parser:parse())
    parser:close()
    return true
  end
end

---@type { [1]: string, [2]: integer, [3]: fun(n: integer): string }[]
local shapes = {
  { "bytes in an attribute", 1000000, function(n) return "<a b='" .. ("x"):rep(n) .. "'/>" end },
  { "bytes in a comment", 1000000, function(n) return "<a><!--" .. ("x-"):rep(n / 2) .. "x--></a>" end },
  { "attributes", 10000, function(n) return "<a" .. numbered(n, " a#='v'") .. "/>" end },
  { "prefixes", 5000, function(n) return "<a" .. numbered(n, " xmlns:p#='urn:#' p#:a='v'") .. "/>" end },
  { "nested prefixes", 9000, function(n) return numbered(n, "<a xmlns:p#='urn:#' p1:a='v'>") .. ("</a>"):rep(n) end },
  { "distinct names", 50000, function(n) return "<a>" .. numbered(n, "<e# a#='v'/>") .. "</a>" end },
  { "entities", 20000, function(n)
    return "<!DOCTYPE a [" .. numbered(n, "<!ENTITY e# 'v#'>") .. "]><a>" .. numbered(n, "&e#;") .. "</a>"
  end },
}

measure.header { "In 64-byte chunks", "n", "ms for n", "Times as long for 10 n" }
for _, shape in ipairs(shapes) do
  local name, n, make = shape[1], shape[2], shape[3]
  local small, large = measure.race { parsing(make(n), 64), parsing(make(10 * n), 64) }
  measure.row { name, tostring(n), small * 1000, large / small }
end

---@param count integer
---@param uses integer how often each refers to the one before
---@return string
local function entity_chain(count, uses)
  local parts = { "<!DOCTYPE a [<!ENTITY e0 'ha'>" }
  for i = 1, count do parts[i + 1] = ("<!ENTITY e%d '%s'>"):format(i, ("&e" .. i - 1 .. ";"):rep(uses)) end
  return table.concat(parts) .. "]><a>&e" .. count .. ";</a>"
end

--- Each gives its name, the start of the document, and what is then fed again and again.
---@type string[][]
local excesses = {
  { "element depth", "", ("<a>"):rep(1000) },
  { "attributes", "<a" .. numbered(100001, " a#='v'") .. "/>" },
  { "one token", "<a b='", ("x"):rep(65536) },
  { "content model depth", "<!DOCTYPE a [<!ELEMENT a ", ("("):rep(1000) },
  { "entity depth", entity_chain(1001, 1) },
  { "an entity bomb", entity_chain(12, 10) },
  { "attribute defaults", "<!DOCTYPE a [<!ATTLIST b c CDATA '" .. ("x"):rep(100000) .. "'>]><a>", ("<b/>"):rep(1000) },
}

measure.header { "Past a limit, under a 1 GB cap", "Refused after, ms", "Message" }
for _, excess in ipairs(excesses) do
  local parser, start = new_parser(), os.clock()
  local ok, message = parser:parse(excess[2])
  while ok do ok, message = parser:parse((assert(excess[3], excess[1] .. " was accepted"))) end
  measure.row { excess[1], (os.clock() - start) * 1000, message }
  pcall(parser.close, parser)
end
