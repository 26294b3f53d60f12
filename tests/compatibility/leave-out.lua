-- Usage: lua5.4 leave-out.lua LIST FOLDER
-- Takes each assertion of the list out of the released files in the folder, and says so.
local list, folder = ...

for _, entry in ipairs(dofile(list)) do
  for _, field in ipairs { "file", "test", "assertion", "reason" } do
    assert(entry[field] and entry[field] ~= "", ("an entry of %s has no %s"):format(list, field))
  end
  local path = folder .. "/" .. entry.file
  local text = assert(io.open(path, "rb")):read("a")
  local test = assert(text:find(entry.test, 1, true), ("%s has no test '%s'"):format(entry.file, entry.test))
  local first, last = text:find(entry.assertion, test, true)
  assert(first and first < (text:find("\ntest(", test, true) or #text),
    ("'%s' in %s has no assertion %s"):format(entry.test, entry.file, entry.assertion))

  -- The other lines keep their numbers.
  local line_ends = entry.assertion:gsub("[^\n]", "")
  local file = assert(io.open(path, "wb"))
  assert(file:write(text:sub(1, first - 1), entry.instead or "", line_ends, text:sub(last + 1)))
  assert(file:close())
  print(("left out of %s, '%s': %s"):format(entry.file, entry.test, entry.reason))
end
