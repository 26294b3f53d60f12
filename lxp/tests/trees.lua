-- The nodes of `lxp.lom` and `lxp.totable`, and their helpers.
local check, trees = require "tests.support.check", require "tests.support.trees"
require "lxp"
local lom, totable = require "lxp.lom", require "lxp.totable"
local test, equal, gives, raises, dump = check.test, check.equal, check.gives, check.raises, trees.dump

test("a node has its tag, its attributes and its children", function()
  local document = "<!DOCTYPE a [<!ATTLIST a d CDATA '0'>]><a y='1' x='2'>t<!---->u<b/>\n <c>v</c></a>"
  equal(dump(lom.parse(document)),
    "{attr={d='0',x='2',y='1','y','x'},tag='a','tu',{attr={},tag='b'},'\n ',{attr={},tag='c','v'}}")
  equal(dump(totable.parse(document)), "{0='a',x='2',y='1','tu',{0='b'},'\n ',{0='c','v'}}")
end)

test("no two nodes share a table", function()
  local root = lom.parse("<a><b/><b/></a>")
  assert(root[1] ~= root[2] and root[1].attr ~= root[2].attr and root[1].attr ~= root.attr)
end)

test("more names than any cache holds stay apart", function()
  local names = {}
  -- Each comes five times, since only a name that recurs is cached.
  for i = 1, 5000 do names[i] = ("a-long-common-start-%d-and-a-common-end"):format(math.floor(i / 5)) end
  local root = lom.parse("<r><" .. table.concat(names, "/><") .. "/></r>")
  for i, name in ipairs(names) do equal(root[i].tag, name) end
end)

test("find_elem gives the first in document order, from the node itself on", function()
  local root = lom.parse("<a>x<b><c n='1'/><a/></b><c n='2'/><d/></a>")
  equal(lom.find_elem(root, "a"), root)
  equal(lom.find_elem(root, "c").attr.n, "1")
  equal(lom.find_elem(root, "d"), root[4])
  gives("nil,nil", lom.find_elem(root, "z"), lom.find_elem("text", "a"))
  equal(lom.find_elem({ false, setmetatable({}, { __index = { tag = "m" } }) }, "m").tag, "m")
  raises("bad argument #1 to 'find_elem' (table expected, got nil)", lom.find_elem, nil, "a")
end)

test("list_children gives the child elements, or those of one tag", function()
  local function listed(...)
    local found = {}
    for child in lom.list_children(...) do found[#found + 1] = child.tag .. (child[1] or "") end
    return table.concat(found, " ")
  end
  local root = lom.parse("<a>x<b>1</b><c>2<b>3</b></c>y<b>4</b></a>")
  gives("'b1 c2 b4','b1 b4','',''", listed(root), listed(root, "b"), listed(root, "z"), listed("text"))
  raises("bad argument #1 to 'list_children'", lom.list_children)
end)

test("clean, compact and torecord change the tree in place", function()
  for _, case in ipairs {
    { "clean", "<a> <b> x </b>\n<c>\t&#13;</c> y <d>&#160;</d></a>",
      "{0='a',{0='b',' x '},{0='c'},' y ',{0='d','\194\160'}}" },
    { "torecord", "<a><b>1</b><b>2</b><c k='v'>3</c><d>4<e>5</e></d><f/></a>",
      "{0='a',b='1',c='3',{0='b','2'},{0='d',e='5','4'},{0='f'}}" },
    { "torecord", "<a b='0'><b>1</b></a>", "{0='a',b='0',{0='b','1'}}" },
    { "compact", { [0] = "a", false, "x", false, { false, " " }, false }, "{0='a','x',{false,' '}}" },
    { "clean", { 1, false, "", { false, "\v" }, true }, "{1,{},true}" },
  } do
    local tree = type(case[2]) == "string" and totable.parse(case[2]) or case[2]
    equal(totable[case[1]](tree), tree)
    equal(dump(tree), case[3], case[1])
  end
  raises("no tag at index 0", totable.torecord, lom.parse("<a><b>1</b></a>"))
end)

test("a tree that contains itself is an error, and a shared node is not", function()
  local function walks(tree)
    return { { lom.find_elem, tree, "z" }, { lom.tostring, tree }, { totable.clean, tree }, { totable.torecord, tree } }
  end
  for lead = 1, 9 do
    for length = 1, 9 do
      local chain = {}
      for i = 1, lead + length - 1 do chain[i] = { [0] = "a", tag = "a", { tag = "leaf" } } end
      for i, node in ipairs(chain) do node[2] = chain[i + 1] or chain[lead] end
      for _, call in ipairs(walks(chain[1])) do raises("the tree contains itself", call[1], call[2], call[3]) end
    end
  end
  local shared = { tag = "s", { tag = "t" } }
  for _, call in ipairs(walks { tag = "a", shared, { tag = "b", shared }, shared }) do call[1](call[2], call[3]) end
end)
