-- A tree: parsed, queried, changed, written, and turned into plain data.
local t = ...
t.open "lxp"
local dom = t.open "lxp.dom"

local doc = assert(dom.parse({ "<r xmlns:p='urn:p'><a k='1'>one</a>", "<p:b/></r>" }, { preserve = true }))
local root = doc:root()
local found = doc:xpath(dom.compile "//a | $v", { variables = { v = { root } } })
assert(#found == 2 and doc:texts("//@k")[1] == "1" and found[2]:attributes()() == "k")
root:append { tag = "c", attr = { n = 1 }, "two" }:after(dom.new "d")
for node in root:elements("p:b") do node:remove():clone() end
assert(root:find("c"):setattr("n", 2):text() == "two")
assert(dom.fromdata("r", root:data()):xpath("count(//*)") == 4)
assert(doc:write(function(piece) assert(piece == doc:tostring()) end))
t.fails("second root", doc.append, doc, { tag = "x" })
assert(select(2, dom.parse "<a></b>") == "mismatched tag")

-- Enough to make the document free its removed nodes.
root:settext(("😀😀😀😀😀😀😀😀"):rep(2200))
assert(found[2]:text() == "one")

-- A finalizer may close this one at any point.
local watched = t.watch(dom.parse "<a><b/><b/></a>")
local ok, message = pcall(function() return watched:root():append(watched:xpath("//b")[1]):tostring() end)
if not ok and not message:find("is closed", 1, true) then error(message, 0) end
