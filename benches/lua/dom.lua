-- `lxp.dom` beside pugixml and libxml2. An argument chooses one table: parse, query, write, memory or growth.

local measure = require "measure"
local dom, peers = measure.open("lxp", "lxp.dom"), measure.open("trees")

--- Prints a row with a cell for each document, and their mean.
---@param title string
---@param values number[]
local function row(title, values)
  local cells = { title, table.unpack(values) }
  cells[#cells + 1] = measure.geometric_mean(values)
  measure.row(cells)
end

---@param title string
local function header(title)
  local cells = { title, table.unpack(measure.documents) }
  cells[#cells + 1] = "Mean"
  measure.header(cells)
end

---@type table<string, fun()>
local tables = {}

function tables.parse()
  local ms, pugixml, libxml2, preserving = {}, {}, {}, {}
  for i, name in ipairs(measure.documents) do
    local text = measure.document(name)
    local function parsing(opts)
      return function()
        local document = assert(dom.parse(text, opts))
        local root = document:root():name()
        document:close()
        return root
      end
    end
    -- libxml2 runs apart, since the next to allocate pays for sorting the small blocks that it frees.
    local ours, theirs, preserved = measure.race {
      parsing(), function() return peers.pugixml_parse(text) end, parsing { preserve = true },
    }
    local slowest = measure.race { function() return peers.libxml2_parse(text) end }
    ms[i], pugixml[i], libxml2[i], preserving[i] = ours * 1000, ours / theirs, slowest / ours, preserved / theirs
  end
  header "`dom.parse` and freeing it"
  row("ms", ms)
  row("Time over pugixml's", pugixml)
  row("The same, with `preserve`", preserving)
  row("Times as fast as libxml2", libxml2)
  measure.record("dom.parse over libxml2", measure.geometric_mean(libxml2))
  measure.record("pugixml over libxml2", measure.geometric_mean(libxml2) * measure.geometric_mean(pugixml))
end

function tables.query()
  local text = measure.document("gl")
  local document, edited = assert(dom.parse(text)), assert(dom.parse(text))
  edited:root():append(""):remove()
  assert(peers.load(text))
  measure.header { "`count(...)` on gl", "Nodes", "ms", "Times as fast as pugixml", "as libxml2", "Edited, as pugixml" }
  local ratios = { {}, {}, {} }
  for i, path in ipairs {
    "//command", "/registry/commands/command/proto/name", "//enum[@name='GL_TEXTURE_2D']",
    "//command[param/ptype='GLenum']", "//name[contains(.,'Texture')]", "//param[last()]", "//ptype/ancestor::command",
    "//enum/following-sibling::*[1]", "//proto|//param", "//@*",
  } do
    local expr = "count(" .. path .. ")"
    peers.pugixml_compile(expr)
    local ours, pugixml, libxml2, linked = measure.race {
      function() return document:xpath(expr) end, peers.pugixml_number,
      function() return peers.libxml2_number(expr) end, function() return edited:xpath(expr) end,
    }
    ratios[1][i], ratios[2][i], ratios[3][i] = pugixml / ours, libxml2 / ours, pugixml / linked
    local shown = "`" .. path:gsub("|", "&#124;") .. "`"
    measure.row { shown, document:xpath(expr) .. " nodes", ours * 1000, ratios[1][i], ratios[2][i], ratios[3][i] }
  end
  local mean = measure.geometric_mean
  measure.row { "Mean", "", "", mean(ratios[1]), mean(ratios[2]), mean(ratios[3]) }
  measure.record("xpath over libxml2", mean(ratios[2]))
  measure.record("pugixml's xpath over libxml2", mean(ratios[2]) / mean(ratios[1]))
end

function tables.write()
  local ms, ratios = {}, {}
  local function elements(written)
    local document <close> = assert(dom.parse(written))
    return document:xpath("concat(count(//*), ' ', string-length())")
  end
  for i, name in ipairs(measure.documents) do
    local text = measure.document(name)
    local document <close> = assert(dom.parse(text))
    assert(peers.load(text))
    local ours, theirs = measure.race({
      function() return document:tostring() end, function() return peers.pugixml_save(#text * 2) end,
    }, elements)
    ms[i], ratios[i] = ours * 1000, theirs / ours
  end
  header "`tostring`"
  row("ms", ms)
  row("Times as fast as pugixml's `save`", ratios)
end

---@return integer bytes
local function resident()
  local file <close> = assert(io.open("/proc/self/status"))
  return file:read("a"):match("VmRSS:%s*(%d+)") * 1024
end

--- Each figure comes from a process of its own, whose heap has no room left by another.
function tables.memory()
  local name, preserve = arg[2], arg[3] == "true"
  if name then
    local text, kept = measure.document(name), {}
    kept[0] = assert(dom.parse(text, { preserve = preserve }))
    local before = resident()
    for i = 1, 20 do kept[i] = assert(dom.parse(text, { preserve = preserve })) end
    return print((resident() - before) / #kept / #text)
  end
  header "Resident memory"
  for _, case in ipairs { { "Over the document's bytes", "false" }, { "The same, with `preserve`", "true" } } do
    local ratios = {}
    for i, document in ipairs(measure.documents) do
      ratios[i] = tonumber(measure.output(arg[-1], arg[0], "memory", document, case[2]))
    end
    row(case[1], ratios)
  end
end

function tables.growth()
  local function wide(n) return "<r>" .. ("<x/>"):rep(n) .. "</r>" end
  local function deep(n) return ("<a>"):rep(n) .. ("</a>"):rep(n) end
  local function querying(make, expr)
    return function(n) return dom.parse(make(n)):xpath("count(" .. expr .. ")") > 0 end
  end
  local function editing(edit)
    return function(n)
      local node = dom.new("r"):root()
      for i = 1, n do node = edit(node, i) or node end
      return #node:document():tostring() > 0
    end
  end
  measure.header { "10,000 of them", "ms", "Times as long for 100,000" }
  for _, case in ipairs {
    { "Nodes: `//x/following-sibling::*[1]`", querying(wide, "//x/following-sibling::*[1]") },
    { "Levels: `//a//a//a`", querying(deep, "//a//a//a") },
    { "Attributes set", editing(function(node, i) node:setattr("a" .. i, i) end) },
    { "Children added", editing(function(node) node:append { tag = "x" } end) },
    { "Levels added", editing(function(node) return node:append { tag = "x" } end) },
    { "Edits, each with a query", editing(function(node) node:append { tag = "x" }:xpath(". | ..") end) },
  } do
    local small, large = measure.race { function() return case[2](10000) end, function() return case[2](100000) end }
    measure.row { case[1], small * 1000, large / small }
  end
end

for _, name in ipairs(arg[1] and { arg[1] } or { "parse", "query", "write", "memory", "growth" }) do tables[name]() end
