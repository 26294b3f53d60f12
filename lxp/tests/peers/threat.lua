-- `lxp.threat` beside LuaExpat's: every limit, from 0 up, on every document of the boundary cases.
require "lxp"
local threat, check, peers = require "lxp.threat", require "tests.support.check", require "tests.support.peers"

local keys, documents = { buffer = true }, { "<a>x<bbbb" }
for _, case in ipairs(require "tests.support.threats") do keys[case[1]], documents[#documents + 1] = true, case[3] end
local names = {}
for key in pairs(keys) do names[#names + 1] = key end
table.sort(names)

local function outcome(limits, document, separator)
  local made, parser = pcall(threat.new, { threat = limits }, separator or nil)
  if not made then return (parser:match("expected separator.*")) end
  local ok, message, line, column, position = check.feed(parser, document)
  -- LuaExpat goes on through a CDATA section after a breach, and reports the place of a later one.
  if document:find("CDATA[", 1, true) then return message or "ok" end
  return ok and "ok" or check.show(message, line, column, position)
end

peers.beside_luaexpat(function(give)
  for _, document in ipairs { "<!DOCTYPE a SYSTEM 's'><a/>", "<!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a>&e;</a>" } do
    give(outcome({}, document), document)
  end
  for _, document in ipairs(documents) do
    for _, separator in ipairs { false, "|" } do
      give(outcome({ allowDTD = false }, document, separator), "allowDTD " .. document)
      for _, key in ipairs(names) do
        for limit = 0, 8 do
          local result = outcome({ [key] = limit }, document, separator)
          give(result, ("%s=%d %s %s"):format(key, limit, tostring(separator), document))
          -- A larger limit refuses no more.
          if result == "ok" or result:find("^expected") then break end
        end
      end
    end
  end
end, function(theirs, ours, case) check.equal(ours, theirs, case) end)
