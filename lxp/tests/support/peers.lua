-- The inputs of the suites that need Debian's packages, and a way to run a script on LuaExpat.
local peers = {}

function peers.folder(variable)
  return assert(os.getenv(variable), variable .. " is not set")
end

function peers.read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

function peers.quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

-- The W3C cases, each with the fields of `cases.tsv`.
function peers.cases()
  local root, cases = peers.folder("PERILUNE_XMLCONF") .. "/", {}
  local rows = peers.read(peers.folder("PERILUNE_SHARED") .. "/xmlconf/cases.tsv")
  for id, expect, namespaces, path, output in rows:gmatch("\n([^\t]*)\t(%a*)\t(%a*)\t([^\t]*)\t([^\n]*)") do
    cases[#cases + 1] = {
      id = id,
      accept = expect == "accept",
      separator = namespaces == "yes" and "\1" or nil,
      text = peers.read(root .. path),
      output = output ~= "" and peers.read(root .. output) or nil,
    }
  end
  assert(#cases == 1727)
  return cases
end

-- The real feeds, each as `{id=, text=}`.
function peers.feeds()
  local root, feeds = peers.folder("PERILUNE_SHARED") .. "/feeds", {}
  local listing = assert(io.popen("cd " .. peers.quote(root) .. " && find . -mindepth 2 -type f | LC_ALL=C sort"))
  for path in listing:lines() do feeds[#feeds + 1] = { id = path, text = peers.read(root .. "/" .. path) } end
  listing:close()
  assert(#feeds == 118)
  return feeds
end

-- Debian's interpreter that has LuaExpat and is closest to this one.
local function stock()
  local version = _VERSION:match("%d%.%d")
  return package.loaded.jit and "luajit" or "lua" .. (version > "5.4" and "5.4" or version)
end

-- Runs the calling script a second time, on LuaExpat. There `produce` gives strings to its argument.
-- Here it does the same on ours, and `compare` gets theirs, ours and whatever else `produce` added.
-- Returns the number of comparisons.
function peers.beside_luaexpat(produce, compare)
  local is_ours = require("lxp")._DESCRIPTION:find("Perilune")
  if arg[1] == "--luaexpat" then
    assert(not is_ours, "require found our module, and not LuaExpat")
    produce(function(text) io.write(#text, "\n", text) end)
    io.write("end\n")
    os.exit(0)
  end
  assert(is_ours, "require found LuaExpat, and not our module")
  local command = "unset LUA_CPATH; LUA_PATH='./?.lua;;' exec %s %s --luaexpat"
  local pipe, count = assert(io.popen(command:format(stock(), peers.quote(arg[0])))), 0
  produce(function(ours, ...)
    local length = assert(tonumber(pipe:read("*l") or ""), "the run on LuaExpat ended early")
    compare(length > 0 and pipe:read(length) or "", ours, ...)
    count = count + 1
  end)
  assert(pipe:read("*l") == "end", "the run on LuaExpat has more results")
  pipe:close()
  return count
end

-- The first line in which two texts differ, in each.
function peers.first_difference(theirs, ours)
  local next_ours = (ours .. "\n"):gmatch("(.-)\n")
  for line in (theirs .. "\n"):gmatch("(.-)\n") do
    local own = next_ours()
    if own ~= line then return line, own end
  end
  return nil, next_ours()
end

return peers
