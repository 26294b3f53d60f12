-- Replaces each of Lua's loaders by one that refuses binary chunks.

---@type function[]?, (fun(chunk: string): boolean), (fun(path: string?): string?, string?), function
local searchers, is_binary, read_source, search_path = ...

local error, pcall, type, package = error, pcall, type, package
local compile = loadstring or load -- luacheck: read globals loadstring

---@param chunk string|function
---@return string? source
---@return any failure
local function whole(chunk)
  if type(chunk) ~= "function" then return chunk end
  -- Pieces are joined pairwise as they come, which needs no `table` library and stays fast.
  local pieces, count = {}, 0
  while true do
    local ok, piece = pcall(chunk)
    if not ok then return nil, piece end
    if piece == nil or piece == "" then break end
    if type(piece) ~= "string" then return nil, "reader function must return a string" end
    while count > 0 and #pieces[count] <= #piece do
      piece, count = pieces[count] .. piece, count - 1
    end
    count = count + 1
    pieces[count] = piece
  end
  local source = ""
  for i = count, 1, -1 do source = pieces[i] .. source end
  return source
end

---@param chunk string|function
---@param name string?
---@return function? chunk
---@return any failure
local function load_text(chunk, name, ...)
  local source, failure = whole(chunk)
  if source == nil and chunk ~= nil then return nil, failure end
  if type(source) == "string" and is_binary(source) then return nil, "attempt to load a binary chunk" end
  return compile(source, name or (source ~= chunk and "=(load)" or nil), ...)
end

---@param path string?
---@return function? chunk
---@return string? failure
local function load_file(path, ...)
  local source, failure = read_source(path)
  if not source then return nil, failure end
  return load_text(source, path and "@" .. path or "=stdin", ...)
end

if not compile then
  -- Without the basic library there is nothing to compile a file with.
  if searchers then searchers[2] = searchers[1] end
  return
end

-- luacheck: globals load loadstring loadfile dofile
load, loadstring, loadfile = load_text, loadstring and load_text, load_file

---@param path string?
---@return any ...
function dofile(path)
  local chunk, failure = load_file(path)
  if not chunk then error(failure, 0) end
  return chunk()
end

if searchers then
  ---@param name string
  ---@return function|string loader_or_tried
  ---@return string? path
  searchers[2] = function(name)
    local path, tried = search_path(name, package.path)
    if not path then return tried end
    local chunk, failure = load_file(path)
    if not chunk then
      error("error loading module '" .. name .. "' from file '" .. path .. "':\n\t" .. failure, 0)
    end
    return chunk, path
  end
end
