-- Input past each default limit, and entity bombs, are refused in a process that has 1 GB of address space.
local lxp, check, peers = require "lxp", require "tests.support.check", require "tests.support.peers"
local excess = require "tests.support.excess"

if arg[1] ~= "--capped" then
  local words, first = { "--capped" }, 0
  while arg[first] do
    table.insert(words, 1, peers.quote(arg[first]))
    first = first - 1
  end
  local status = os.execute("ulimit -v 1000000 && exec " .. table.concat(words, " "))
  return assert(status == true or status == 0, "the capped run failed")
end

local bomb = excess.entities(12, 10)

-- The limit, the start of a document, and what is then fed again and again.
for _, case in ipairs {
  { "element depth", "", ("<a>"):rep(1000) },
  { "attributes of one element", excess.attributes(100001) },
  { "size of one unfinished token", "<a b='", ("x"):rep(2 ^ 20) },
  { "nesting depth of a content model", "<!DOCTYPE a [<!ELEMENT a ", ("("):rep(1000) },
  { "nesting depth of entities", excess.entities(1001) },
  { "input amplification", bomb },
  { "input amplification", (bomb:gsub("<a>(.*)</a>", "<a b='%1'/>")) },
  { "input amplification", "<!DOCTYPE a [<!ATTLIST b c CDATA '" .. ("x"):rep(100000) .. "'>]><a>", ("<b/>"):rep(1000) },
} do
  local function ignore() end
  local parser = lxp.new { StartElement = ignore, CharacterData = ignore, ElementDecl = ignore }
  local ok, message = parser:parse(case[2])
  while ok do ok, message = parser:parse((assert(case[3], case[1] .. " was accepted"))) end
  check.equal(message:sub(1, 9 + #case[1]), "limit on " .. case[1])
  check.raises(message, parser.close, parser)
end

-- Endless gzip of empty items, which would cost far more as tables than as text.
local packed = require "tests.support.packed"
for _, module in ipairs { "lxp.lom", "lxp.totable", "lxp.dom", "lxp.feed" } do
  local chunks = 0
  local _, message = require(module).parse(function()
    chunks = chunks + 1
    return chunks == 1 and packed.HEAD or packed.ITEMS
  end)
  check.equal(message, "limit on input amplification factor (from gzip) breached", module)
  assert(chunks < 130, "more than the threshold was unpacked")
end
