-- Trees as text, trees and documents from a seed, and sources of every kind.
local trees = {}

local function quoted(value)
  return type(value) == "string" and "'" .. value .. "'" or tostring(value)
end

-- Any tree as text that is the same in every Lua: index 0, the named fields by name, then the list.
function trees.dump(root)
  local parts = {}
  local function write(node)
    if type(node) ~= "table" then
      parts[#parts + 1] = quoted(node)
      return
    end
    local keys, count = {}, 0
    for key in pairs(node) do
      count = count + 1
      if type(key) == "string" then keys[#keys + 1] = key end
    end
    table.sort(keys)
    if node[0] ~= nil then table.insert(keys, 1, 0) end
    assert(count == #keys + #node, "a node has a gap, or a stray key")
    parts[#parts + 1] = "{"
    for i = 1, count do
      if i > 1 then parts[#parts + 1] = "," end
      if keys[i] then parts[#parts + 1] = keys[i] .. "=" end
      write(node[keys[i] or i - #keys])
    end
    parts[#parts + 1] = "}"
  end
  write(root)
  return table.concat(parts)
end

function trees.reader(chunks)
  local i = 0
  return function()
    i = i + 1
    return chunks[i]
  end
end

function trees.file(text)
  local file = assert(io.tmpfile())
  assert(file:write(text))
  assert(file:seek("set"))
  return file
end

local PIECES = {
  "a", "word", " ", "\n", "\n  ", "\r", "\r\n", "\t", "&", "<", ">", '"', "'", "]]>", "&amp;", "<!--", "é", "ș",
  "\194\133", "\226\128\168", "\239\187\191", "😀",
}

local function text(random, least)
  local parts = {}
  for i = 1, least + random(4) - 1 do parts[i] = PIECES[random(#PIECES)] end
  return table.concat(parts)
end

-- A tree of `lxp.lom` as `parse` gives one, with names from the list.
function trees.generate(random, names, depth)
  local node = { tag = names[random(#names)], attr = {} }
  for _ = 2, random(4) do
    local name = names[random(#names)]
    if not node.attr[name] then node.attr[#node.attr + 1], node.attr[name] = name, text(random, 0) end
  end
  for i = 1, random(6) - 1 do
    if type(node[i - 1]) ~= "string" and random(3) == 1 then
      node[i] = text(random, 1)
    elseif depth > 0 then
      node[i] = trees.generate(random, names, depth - 1)
    else
      break
    end
  end
  return node
end

return trees
