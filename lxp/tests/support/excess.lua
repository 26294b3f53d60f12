-- Well-formed documents that have `n` of something that is limited.
local excess = {}

function excess.depth(n)
  return ("<a>"):rep(n) .. ("</a>"):rep(n)
end

function excess.attributes(n)
  local parts = {}
  for i = 1, n do parts[i] = " a" .. i .. "=''" end
  return "<a" .. table.concat(parts) .. "/>"
end

function excess.model(n)
  return "<!DOCTYPE a [<!ELEMENT a " .. ("("):rep(n) .. "b" .. (")"):rep(n) .. ">]><a/>"
end

-- Each entity refers `uses` times to the one before.
function excess.entities(n, uses)
  local parts = { "<!ENTITY e1 'ha'>" }
  for i = 2, n do parts[i] = ("<!ENTITY e%d '%s'>"):format(i, ("&e" .. i - 1 .. ";"):rep(uses or 1)) end
  return "<!DOCTYPE a [" .. table.concat(parts) .. "]><a>&e" .. n .. ";</a>"
end

return excess
