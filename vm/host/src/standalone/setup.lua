-- Sets a state up as the stock `lua` program does. Returns its message handler, and the loaders of
-- `LUA_INIT` and of the script.

---@type string, string, integer
local version, architecture, script = ...
local command_line = { select(4, ...) }

-- LUA_INIT and the script may replace any global.
local error, getenv, loadfile, rawget, type = error, os.getenv, loadfile, rawget, type
local metatable_of, traceback = debug.getmetatable, debug.traceback
local compile = loadstring or load -- luacheck: read globals loadstring
local unpack = table.unpack or unpack -- luacheck: read globals table.unpack unpack
local series = version == "jit" and "5.1" or version

---The value and name of a variable. From 5.2 on, its form for this version comes first.
---@param name string
---@return string? value
---@return string name
local function setting(name)
  local own = name .. "_" .. series:gsub("%.", "_")
  if series ~= "5.1" and getenv(own) then name = own end
  return getenv(name), name
end

---Lua's own defaults know only /usr/local. A distribution's `lua` also searches its packages.
---@param field "path"|"cpath"
---@param templates string
local function search_also(field, templates)
  local chosen = setting("LUA_" .. field:upper())
  if package.config:sub(1, 1) == "/" and (not chosen or chosen:find(";;", 1, true)) then
    package[field] = package[field]:gsub(";$", "") .. ";" .. templates:gsub("VERSION", series)
  end
end

local debian = ({ x86 = "i386-linux-gnu", arm = "arm-linux-gnueabihf" })[architecture] or architecture .. "-linux-gnu"

search_also("path", "/usr/share/lua/VERSION/?.lua;/usr/share/lua/VERSION/?/init.lua")
search_also("cpath", "/usr/lib/" .. debian .. "/lua/VERSION/?.so;/usr/lib64/lua/VERSION/?.so;/usr/lib/lua/VERSION/?.so")

if version == "5.4" then collectgarbage("generational") end

-- luacheck: globals arg
arg = {}
for position, word in ipairs(command_line) do arg[position - 1 - script] = word end

---@param failure any
---@return string
local function describe(failure)
  if type(failure) ~= "string" and type(failure) ~= "number" then
    local metatable = metatable_of(failure)
    local show = metatable and rawget(metatable, "__tostring")
    local shown = show and show(failure)
    if type(shown) == "string" then return shown end
    failure = "(error object is a " .. type(failure) .. " value)"
  end
  -- The parentheses keep this frame, so that level 2 is the one that raised.
  return (traceback(failure .. "", 2))
end

---@param chunk function?
---@param failure string?
---@return function
local function loaded(chunk, failure)
  return chunk or error(failure, 0)
end

---@return function? chunk
local function load_init()
  local init, name = setting("LUA_INIT")
  if not init then return end
  if init:sub(1, 1) == "@" then return loaded(loadfile(init:sub(2))) end
  return loaded(compile(init, "=" .. name))
end

---@return function chunk
---@return string ...
local function load_script()
  local path = command_line[script + 1]
  return loaded(loadfile(path ~= "-" and path or nil)), unpack(command_line, script + 2)
end

return describe, load_init, load_script
