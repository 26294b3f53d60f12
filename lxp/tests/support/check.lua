-- Named tests, comparisons, and a parser that logs its events.
local check = {}

check.CAN_YIELD = _VERSION ~= "Lua 5.1"
check.HAS_CLOSE = _VERSION >= "Lua 5.4"

check.CALLBACKS = {
  "StartElement", "EndElement", "CharacterData", "StartCdataSection", "EndCdataSection", "Comment",
  "ProcessingInstruction", "XmlDecl", "StartNamespaceDecl", "EndNamespaceDecl", "StartDoctypeDecl", "EndDoctypeDecl",
  "ElementDecl", "AttlistDecl", "EntityDecl", "UnparsedEntityDecl", "NotationDecl", "SkippedEntity",
  "ExternalEntityRef", "NotStandalone", "Default", "DefaultExpand",
}

function check.test(name, body)
  local ok, failure = xpcall(body, debug.traceback)
  if not ok then error(name .. ": " .. tostring(failure), 0) end
end

-- One value as text that is the same in every Lua. Any userdata is `parser`.
local function show(value)
  local kind = type(value)
  if kind == "string" then return "'" .. value .. "'" end
  if kind == "userdata" then return "parser" end
  if kind ~= "table" then return tostring(value) end
  local items, fields = {}, {}
  for key, field in pairs(value) do
    if type(key) == "number" then items[key] = show(field) else fields[#fields + 1] = key .. "=" .. show(field) end
  end
  table.sort(fields)
  for _, field in ipairs(fields) do items[#items + 1] = field end
  return "{" .. table.concat(items, ",") .. "}"
end

-- Values as text, with their nils.
function check.show(...)
  local texts = { ... }
  for i = 1, select("#", ...) do texts[i] = show(texts[i]) end
  return table.concat(texts, ",")
end

function check.equal(found, expected, context)
  if found ~= expected then
    error(("%s\nexpected: %s\n   found: %s"):format(context or "", tostring(expected), tostring(found)), 2)
  end
end

-- The values after the first, as `show` gives them, are the first.
function check.gives(expected, ...)
  local found = check.show(...)
  if found ~= expected then error(("\nexpected: %s\n   found: %s"):format(expected, found), 2) end
end

function check.raises(part, f, ...)
  local ok, message = pcall(f, ...)
  if ok or not tostring(message):find(part, 1, true) then
    error(("expected an error with '%s', found %s"):format(part, ok and "none" or tostring(message)), 2)
  end
end

function check.cut(text, size)
  local chunks = {}
  for at = 1, #text, size do chunks[#chunks + 1] = text:sub(at, at + size - 1) end
  return chunks
end

-- Callbacks of these names, and a function that returns and clears what they were given.
function check.logger(names)
  local callbacks, log = {}, {}
  for name in names:gmatch("%S+") do
    callbacks[name] = function(_, ...)
      log[#log + 1] = name .. "(" .. check.show(...) .. ")"
      return true
    end
  end
  return callbacks, function()
    local text = table.concat(log, " ")
    log = {}
    return text
  end
end

-- Parses a document in chunks of `size` bytes, or whole. Returns what the last `parse` did.
function check.feed(parser, document, size)
  size = size or math.max(#document, 1)
  for at = 1, #document, size do
    local ok, message, line, column, position = parser:parse(document:sub(at, at + size - 1))
    if not ok then return ok, message, line, column, position end
  end
  return parser:parse()
end

-- A seeded source of integers from 1 to `n`, the same in every Lua.
function check.random(seed)
  return function(n)
    seed = seed * 48271 % 2147483647
    return seed % n + 1
  end
end

return check
