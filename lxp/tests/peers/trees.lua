-- The trees and their helpers beside LuaExpat's: on the six documents, the feeds, and generated documents.
local check, peers, trees = require "tests.support.check", require "tests.support.peers", require "tests.support.trees"
require "lxp"
local lom, totable = require "lxp.lom", require "lxp.totable"
local dump = trees.dump

local random = check.random(20260414)

local function parsed(tree, ...)
  return tree and dump(tree) or check.show(nil, ...):gsub(",nil,nil,nil$", "")
end

local function searched(root, tags)
  local lines = {}
  for _, tag in ipairs(tags) do
    local found = lom.find_elem(root, tag)
    lines[#lines + 1] = found and dump(found.attr) .. #found or "none"
    for _, filter in ipairs { { tag }, {} } do
      for child in lom.list_children(found or root, filter[1]) do lines[#lines + 1] = child.tag .. #child end
    end
  end
  return table.concat(lines, "\n")
end

-- Everything that the two modules make of a source. `open` gives it afresh.
local function results(open, opts, tags)
  local function parse(module) return module.parse(open(), opts and opts()) end
  local root = parse(lom)
  if not root then return parsed(parse(lom)) .. "\n" .. parsed(parse(totable)) end
  local flat = parse(totable)
  local lines = { dump(root), searched(root, tags), dump(flat) }
  if random(2) == 1 then lines[4] = dump(totable.clean(flat)) end
  lines[#lines + 1] = dump(totable.torecord(flat))
  return table.concat(lines, "\n")
end

local function with_separator() return { separator = "|" } end

local CONTENT = {
  "text", " ", "\n  ", "\r\n", "&amp;", "&#13;", "&#x1F600;", "é", "<![CDATA[<x>]]>", "<![CDATA[]]>", "<!--c-->",
  "<?p d?>", "&e;", "&m;",
}
local NAMES = { "a", "b", "c", "p:a", "tag" }
local ATTRIBUTES = { "", "", " a='1'", " tag=' x\ty '", " p:k='&e;' b=\"&lt;\"", " xmlns='urn:d'", " xmlns=''" }
local PROLOG = "<!DOCTYPE r [<!ENTITY e 'v'><!ENTITY m 'x<b>y</b>'><!ATTLIST c d CDATA 'z' tag NMTOKENS #IMPLIED>]>"

local function content(depth)
  local parts = {}
  for i = 1, random(5) - 1 do
    local name = NAMES[random(#NAMES)]
    local start = name .. ATTRIBUTES[random(#ATTRIBUTES)]
    parts[i] = (depth == 0 or random(2) == 1) and CONTENT[random(#CONTENT)]
      or random(5) == 1 and "<" .. start .. "/>"
      or "<" .. start .. ">" .. content(depth - 1) .. "</" .. name .. ">"
  end
  return table.concat(parts)
end

local function generated()
  local text = PROLOG .. "<r xmlns:p='urn:p'>" .. content(4) .. "</r>"
  if random(4) > 1 then return text end
  local at = #PROLOG + random(#text - #PROLOG)
  return text:sub(1, at - 1) .. ({ "", "<", "&", "'" })[random(4)] .. text:sub(at + 1)
end

local function produce(give)
  for _, name in ipairs { "gl", "glib", "iso", "mime", "ml", "podcast" } do
    local text = peers.read(peers.folder("PERILUNE_DOCUMENTS") .. "/" .. name .. ".xml")
    -- Comparing costs far more than parsing, so the two largest go through one module each.
    if name ~= "glib" then give(parsed(lom.parse(text)), name) end
    if name ~= "gl" then give(parsed(totable.torecord(totable.clean(totable.parse(text)))), name) end
  end
  for i, feed in ipairs(peers.feeds()) do
    if #feed.text < 200000 then
      -- The choice of helpers must not depend on which feeds each side can read.
      random = check.random(i)
      give(results(function() return feed.text end, i % 2 == 0 and with_separator or nil, { "item", "title" }), feed.id)
    end
  end
  for i = 1, 1500 do
    random = check.random(20260414 + 7919 * i)
    local text, size = generated(), random(30)
    local open = ({
      function() return text end,
      function() return check.cut(text, size) end,
      function() return trees.reader(check.cut(text, size)) end,
    })[random(3)]
    local opts = ({ with_separator, function() return { threat = { comment = size % 2, text = 12 } } end })[random(3)]
    give(results(open, opts, { "a", "b", "urn:p|a", "r" }), text)
  end
  for _, wrong in ipairs { 5, true, coroutine.create(function() end) } do
    give(select(2, pcall(lom.parse, wrong)) .. select(2, pcall(totable.parse, wrong)), type(wrong))
  end
end

local excused = 0
local count = peers.beside_luaexpat(produce, function(theirs, ours, id)
  if theirs == ours then return end
  if theirs:find("^nil,'unknown encoding'") then
    excused = excused + 1
    return
  end
  local at = 1
  while theirs:byte(at) == ours:byte(at) do at = at + 1 end
  at = math.max(at - 80, 1)
  check.equal(ours:sub(at, at + 160), theirs:sub(at, at + 160), id)
end)
assert(count > 1600 and excused < 30)
