-- What the host prepares in each state: the helpers that a scenario gets, and the interference.
-- luacheck: globals stress, read globals refuse_strings
stress = {}

local t, watched = {}, {}

-- `require`, but a failure or a second call from a finalizer leaves no mark.
function t.open(name)
  return package.preload[name](name)
end

function t.fails(expected, ...)
  local ok, message = pcall(...)
  if ok then error("no error, but expected: " .. expected, 2) end
  if not message:find(expected, 1, true) then error(message, 0) end
end

-- Marks a userdata as one for a finalizer to close.
function t.watch(object)
  watched[#watched + 1] = object
  return object
end

-- While this is on, the host has no memory for a new string.
t.refuse_strings = refuse_strings

t.is_luajit = string.dump(t.open):find("^\27LJ") ~= nil
t.can_yield = _VERSION ~= "Lua 5.1"

function stress.load(path)
  stress.chunk = assert(loadfile(path))
  collectgarbage()
  collectgarbage("stop")
end

function stress.run()
  stress.chunk(t)
  -- So that no failed allocation is the last one.
  return {}
end

-- Leaves garbage whose finalizer calls `f`, unless the state is closing by then.
local function on_next_cycle(f)
  local function finalize()
    if not stress.closing then f() end
  end
  coroutine.wrap(function()
    if newproxy then getmetatable(newproxy(true)).__gc = finalize else setmetatable({}, { __gc = finalize }) end
  end)()
end

-- Makes each step of the collector a whole cycle, with this pause before the next.
local function collect_at_once(pause)
  if _VERSION == "Lua 5.5" then
    collectgarbage("param", "pause", pause)
    collectgarbage("param", "stepmul", 0)
    return
  end
  if _VERSION == "Lua 5.4" then collectgarbage("incremental", 0, 0, 40) end
  collectgarbage("setpause", pause)
  collectgarbage("setstepmul", ({ ["Lua 5.1"] = 0, ["Lua 5.4"] = 1000 })[_VERSION] or 1e9)
end

function stress.collect_always()
  stress.cycles = 0
  local function count()
    stress.cycles = stress.cycles + 1
    if newproxy then getmetatable(newproxy(true)).__gc = count else setmetatable({}, { __gc = count }) end
    -- There, allocating in a finalizer puts off the next step.
    if _VERSION == "Lua 5.2" then collectgarbage("restart") end
  end
  on_next_cycle(count)
  collect_at_once(0)
  collectgarbage("restart")
end

local interferences = {}

function interferences.raising()
  error("from a finalizer", 0)
end

function interferences.reentering()
  local ok, message = pcall(stress.chunk, t)
  -- LuaJIT lets no native function yield here.
  if not ok and not message:find("while in __gc", 1, true) then stress.failure = message end
end

function interferences.closing()
  for _, object in ipairs(watched) do
    pcall(function() object:close() end)
    pcall(getmetatable(object).__gc or type, object)
  end
end

function stress.interfere(kind)
  collect_at_once(200)
  on_next_cycle(function()
    stress.interfered = true
    interferences[kind]()
  end)
end
