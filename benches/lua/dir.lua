-- `dir`, beside LuaFileSystem, on a tree of 1,000 folders and 50,000 files that it makes.

local measure = require "measure"
local lfs = require "lfs"
local dir = measure.open("dir")

local root, folders = measure.folder .. "/tree", {}
lfs.mkdir(root)
for outer = 1, 40 do
  lfs.mkdir(root .. "/part-" .. outer)
  for inner = 1, 25 do
    local folder = ("%s/part-%d/folder-%d"):format(root, outer, inner)
    folders[#folders + 1] = folder
    for i = 1, lfs.mkdir(folder) and 50 or 0 do
      -- As in a real tree, most names are new: Lua's string cache would hide the cost of the others.
      local name = i <= 10 and "file-" .. i or ("%x-%d"):format(#folders * 50 + i, i)
      assert(io.open(folder .. "/" .. name .. ".txt", "w")):close()
    end
  end
end

---@param path string
---@return integer bytes
local function walk_with_lfs(path)
  local bytes = 0
  for name in lfs.dir(path) do
    if name ~= "." and name ~= ".." then
      local entry = path .. "/" .. name
      bytes = bytes + #entry + (lfs.symlinkattributes(entry, "mode") == "directory" and walk_with_lfs(entry) or 0)
    end
  end
  return bytes
end

---@param open function
---@return fun(): integer
local function list_with(open)
  return function()
    local bytes = 0
    for _, folder in ipairs(folders) do
      for name in open(folder) do bytes = bytes + #name end
    end
    return bytes
  end
end

measure.header { "Folders", "LuaFileSystem, ms", "Times as fast" }
local slow, fast = measure.race {
  function() return walk_with_lfs(root) end,
  function()
    local bytes = 0
    for path in dir.walk(root) do bytes = bytes + #path end
    return bytes
  end,
}
measure.row { "dir.walk", slow * 1000, slow / fast }
slow, fast = measure.race { list_with(lfs.dir), list_with(dir.open) }
measure.row { "dir.open", slow * 1000, slow / fast }
