-- The globals that the toolkit's test scripts share.
-- luacheck: allow defined top, ignore 131, read globals newproxy loadstring unpack table.unpack

unpack_list = table.unpack or unpack
compile = loadstring or load

local function show(value)
  if type(value) ~= "table" then return type(value) == "string" and ("%q"):format(value) or tostring(value) end
  local fields = {}
  for key, field in pairs(value) do fields[#fields + 1] = show(key) .. "=" .. show(field) end
  table.sort(fields)
  return "{" .. table.concat(fields, ",") .. "}"
end

-- Compares by content.
function same(got, expected)
  if show(got) ~= show(expected) then error(("got %s, not %s"):format(show(got), show(expected)), 2) end
end

-- The values and their count, so that `same` sees nils.
function all(...)
  return { n = select("#", ...), ... }
end

function fails(expected, ...)
  local ok, message = pcall(...)
  if ok then error("no error, but expected: " .. expected, 2) end
  if not tostring(message):find(expected, 1, true) then error(("got %q, not %q"):format(message, expected), 2) end
end

function collect()
  for _ = 1, 3 do collectgarbage() end
end

-- An object whose finalizer is `f`.
function finalizer(f)
  if not newproxy then return setmetatable({}, { __gc = f }) end
  local object = newproxy(true)
  getmetatable(object).__gc = f
  return object
end

-- Whether what `make` returns is freed once nothing else is done with it.
function is_freed(make)
  local weak = setmetatable({}, { __mode = "k" })
  coroutine.wrap(function() weak[make()] = true end)()
  collect()
  return next(weak) == nil
end

-- Runs `body` on a stack of its own, so that no stale slot keeps its garbage alive, then collects.
function and_collect(body)
  coroutine.wrap(body)()
  collect()
end
