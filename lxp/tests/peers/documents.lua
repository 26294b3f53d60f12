-- The six documents of the benchmarks give LuaExpat's events.
local lxp, check, peers = require "lxp", require "tests.support.check", require "tests.support.peers"

local function events(document)
  local parts, count = {}, 0
  local function write(kind, text)
    parts[count + 1], parts[count + 2], count = kind, text, count + 2
  end
  assert(check.feed(lxp.new {
    StartElement = function(_, name, attributes)
      write("\n<", name)
      for _, key in ipairs(attributes) do
        write(" " .. key .. "=", attributes[key])
        attributes[key] = nil
      end
      -- What is left by name are the DTD's defaults.
      for i = #attributes, 1, -1 do attributes[i] = nil end
      if next(attributes) then write(" ", check.show(attributes)) end
    end,
    EndElement = function(_, name) write("\n/", name) end,
    CharacterData = function(_, text) write("\n'", text) end,
  }, document))
  return table.concat(parts)
end

peers.beside_luaexpat(function(give)
  for _, name in ipairs { "gl", "glib", "iso", "mime", "ml", "podcast" } do
    give(events(peers.read(peers.folder("PERILUNE_DOCUMENTS") .. "/" .. name .. ".xml")), name)
  end
end, function(theirs, ours, name)
  assert(#theirs > 100000, name)
  if ours ~= theirs then
    local their_line, our_line = peers.first_difference(theirs, ours)
    check.equal(our_line, their_line, name)
  end
end)
