-- Documents that are deeper or wider than any stack, through the trees, their helpers and the iterators.
local lxp, check = require "lxp", require "tests.support.check"
local lom, totable = require "lxp.lom", require "lxp.totable"
local test, equal, gives = check.test, check.equal, check.gives

local function innermost(node, index)
  local depth = 1
  while type(node[index]) == "table" do node, depth = node[index], depth + 1 end
  return node, depth
end

test("elements nest 100,000 deep, and no deeper by default", function()
  local document = ("<a>"):rep(99999) .. "<z>end</z>" .. ("</a>"):rep(99999)
  local root = assert(lom.parse(document))
  local last, depth = innermost(root, 1)
  gives("'z','end',100000", last.tag, last[1], depth)
  assert(lom.find_elem(root, "z") == last)
  gives("nil,'limit on element depth breached',1,300001,300001", lom.parse(("<a>"):rep(100001)))
end)

-- Past the 8,000 slots of Lua 5.1, and past what any native recursion would survive in a debug build.
local DEPTH = 25000

test("each level of a deep tree keeps its attributes, and its text on both sides", function()
  local document = ('<a k="v">x'):rep(DEPTH) .. ("y</a>"):rep(DEPTH)
  local root = assert(lom.parse(document))
  assert(lom.tostring(root) == document)
  local count = 0
  for node in lxp.select(document, "//a") do
    count = count + 1
    assert(node.attr.k == "v" and (count == DEPTH and node[1] == "xy" or node[1] == "x" and node[3] == "y"))
  end
  equal(count, DEPTH)
end)

test("the helpers of totable reach the bottom of a deep tree", function()
  local root = assert(totable.parse(("<a> "):rep(DEPTH) .. "<z>end</z>" .. ("</a>"):rep(DEPTH)))
  local last, depth = innermost(totable.torecord(totable.clean(root)), 1)
  gives("'end',0," .. DEPTH, last.z, #last, depth)
end)

test("indentation stops growing, so a deep tree's text stays small", function()
  local text = lom.tostring(lom.parse(("<a>"):rep(2000) .. ("</a>"):rep(2000)), { indent = 1 })
  assert(text:find("\n" .. (" "):rep(100) .. "<a/>", 1, true) and not text:find((" "):rep(101), 1, true))
end)

test("an element has a million children", function()
  local root = assert(totable.parse("<r k='v'>" .. ("x<b/>"):rep(499999) .. "y<c/></r>"))
  gives("1000000,'v','x','b','y','c'", #root, root.k, root[1], root[500000][0], root[999999], root[1000000][0])
end)

test("wide elements inside each other keep their order", function()
  local items = {}
  for i = 1, 9000 do items[i] = "<i>" .. i .. "</i>" end
  local row = table.concat(items)
  local document = "<a>" .. row .. "<b>" .. row .. "</b>" .. row .. "<z/></a>"
  local root = assert(lom.parse(document))
  assert(lom.tostring(root) == document and lom.tostring(lxp.select(document, "/a")()) == document)
  assert(lom.list_children(root, "z")() == root[18002] and lom.find_elem(root, "z") == root[18002])
end)

test("an element has more attributes than a stack has slots", function()
  for _, count in ipairs { 64, 65, 9000 } do
    local attributes = {}
    for i = 1, count do attributes[i] = (' a%d="%d"'):format(i, i) end
    local document = "<r><e" .. table.concat(attributes) .. ">x</e></r>"
    assert(lom.tostring((lom.parse(document))) == document)
    local node = totable.parse(document)[1]
    gives(("'e','1','%d','x'"):format(count), node[0], node.a1, node["a" .. count], node[1])
  end
end)
