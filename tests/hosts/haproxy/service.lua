-- A service whose requests parse at the same time. Each keeps its results in locals, which must be right.
local host = require "host"
host.assert_ours()
host.assert_dir_works()

local lxp, document = require "lxp", host.feed(2000)
local arrived, latest = 0, nil

-- Returns whether another request ran during the call of `parse`.
local function parse(request)
  local titles, switched, in_title = {}, false, false
  local parser = lxp.new {
    StartElement = function(_, name)
      switched, in_title = switched or latest ~= request, name == "title"
    end,
    CharacterData = function(_, text)
      if in_title and text ~= "Tides" then titles[#titles + 1] = text end
    end,
  }
  latest = request
  assert(parser:parse(document))
  assert(parser:parse())
  parser:close()
  host.assert_titles(titles, 2000)
  return switched
end

core.register_service("parse", "http", function(request)
  arrived = arrived + 1
  while arrived < 40 do core.msleep(1) end
  local ok, result = pcall(function()
    local switched = parse(request)
    host.read_with(function() core.msleep(1) end)
    return switched
  end)
  request:set_status(200)
  request:start_response()
  request:send((ok and (result and "passed, switched" or "passed") or result) .. "\n")
end)
