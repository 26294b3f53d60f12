-- Draws the recorded figures as an SVG bar chart, on standard output.

local measure = require "measure"

---@type table<string, number[]>
local runs = {}
for line in io.lines(measure.folder .. "/results.tsv") do
  local key, value = line:match("(.*)\t(.*)")
  runs[key] = runs[key] or {}
  table.insert(runs[key], tonumber(value))
end

---@type table<string, number>
local figures = {}
for key, values in pairs(runs) do figures[key] = measure.median(values) end

local WIDTH, LEFT, LONGEST, ROW = 720, 230, 420, 24
local OURS, PEER = "#1f6feb", "#9aa4b0"
local shapes, y = {}, 8

---@param template string
local function draw(template, ...)
  shapes[#shapes + 1] = template:format(...)
end

--- Each bar is a label, a figure's key or a number, and a colour.
---@param title string
---@param bars { [1]: string, [2]: string|number, [3]: string }[]
local function panel(title, bars)
  local values, most = {}, 0
  for i, bar in ipairs(bars) do
    values[i] = tonumber(bar[2]) or assert(figures[bar[2]], bar[2])
    most = math.max(most, values[i])
  end
  draw('<text x="12" y="%d" font-weight="bold">%s</text>', y + 20, title)
  y = y + 32
  for i, bar in ipairs(bars) do
    local length = values[i] / most * LONGEST
    draw('<text x="%d" y="%d" text-anchor="end">%s</text>', LEFT - 8, y + 14, bar[1])
    draw('<rect x="%d" y="%d" width="%.1f" height="18" fill="%s"/>', LEFT, y, length, bar[3])
    draw('<text x="%.1f" y="%d">%.2f×</text>', LEFT + length + 6, y + 14, values[i])
    y = y + ROW
  end
  y = y + 8
end

panel("XML in Lua 5.4: speed over LuaExpat's (longer is better)", {
  { "LuaExpat", 1, PEER },
  { "lxp: callbacks", "5.4 callbacks", OURS },
  { "lxp: chat stanzas", "5.4 chat stanzas", OURS },
  { "lxp: small documents", "5.4 a new parser for each small document", OURS },
  { "lxp: tree", "5.4 lxp.lom.parse", OURS },
  { "lxp: no callbacks", "5.4 no callbacks", OURS },
  { "lxp: select titles", "select", OURS },
})
panel("Parsing into a tree: speed over libxml2's (longer is better)", {
  { "libxml2", 1, PEER },
  { "lxp.dom", "dom.parse over libxml2", OURS },
  { "pugixml", "pugixml over libxml2", PEER },
})
panel("XPath: speed over libxml2's (longer is better)", {
  { "libxml2", 1, PEER },
  { "pugixml", "pugixml's xpath over libxml2", PEER },
  { "lxp.dom", "xpath over libxml2", OURS },
})
panel("A JSON module in safe Rust: speed over lua-cjson's (longer is better)", {
  { "lua-cjson", 1, PEER },
  { "examples/json: decode", "json decode", OURS },
  { "examples/json: encode", "json encode", OURS },
})
panel("Six kinds of call: time over hand-written C's (shorter is better)", {
  { "C", "calls C", PEER },
  { "Perilune", "calls Perilune", OURS },
  { "mlua, no memory check", "calls mlua without its memory check", PEER },
  { "mlua", "calls mlua", PEER },
})

print(('<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="14">')
  :format(WIDTH, y))
print('<rect width="100%" height="100%" fill="white"/>')
print(table.concat(shapes, "\n"))
print("</svg>")
