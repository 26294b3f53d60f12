-- Perilune's loader for a submodule: `require "a.b"` finds this file, which opens `a.b` in the library of `a`.
-- Neovim would not look there, and Lua would look last, after another package's file of the same name.

---@type string
local name = ...
local root, depth = name:match("^[^.]*"), select(2, name:gsub("%.", ""))
local extension = package.config:sub(1, 1) == "\\" and ".dll" or ".so"
if not package.loadlib then error(("module '%s' is native, and this Lua loads no libraries"):format(name), 0) end

---@type string[] Where the library may be, in the order in which the host's `require` would try.
local paths = {}
for template in package.cpath:gmatch("[^;]+") do
  paths[#paths + 1] = template:gsub("%?", root)
end
local own = package.loaded.debug and package.loaded.debug.getinfo(1, "S").source or ""
local folder = own:match("^@(.-)" .. ("[^/\\]+[/\\]"):rep(depth) .. "[^/\\]+$")
if folder then
  local beside = (folder == "" and "./" or folder) .. root .. extension
  -- Neovim searches its runtimepath before `package.cpath`.
  table.insert(paths, rawget(_G, "vim") and 1 or #paths + 1, beside)
end

local failures = { ("module '%s' is in the library of '%s', which did not load:"):format(name, root) }
for _, path in ipairs(paths) do
  local open, failure, stage = package.loadlib(path, "luaopen_" .. name:gsub("%.", "_"))
  if open then return open(name, path) end
  failures[#failures + 1] = failure
  if stage == "init" then
    failures[#failures + 1] = ("that is another '%s'; put the same tree first in LUA_PATH and LUA_CPATH"):format(root)
    break
  end
end
error(table.concat(failures, "\n\t"), 0)
