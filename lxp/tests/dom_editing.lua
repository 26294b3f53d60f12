-- `lxp.dom`: changes, the lives of nodes, and plain data.
-- luacheck: globals newproxy
local dom, check = require "lxp.dom", require "tests.support.check"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

test("a document is built from names, text and tables", function()
  local doc = dom.new("menu", { "z", z = 1, xmlns = "urn:m", ["xmlns:p"] = "urn:p" })
  local dish = doc:root():append { tag = "dish", attr = { ["p:n"] = 1 }, "<b>", { tag = "p:b" } }
  gives("'urn:m','1','urn:p'", dish:uri(), dish:attr("n", "urn:p"), dish:find("*"):uri())
  equal(dish:before("1"):kind(), "text")
  dish:after(2)
  doc:root():prepend { tag = "x" }:rename("p:y"):settext("t"):setattr("k", "v"):setattr("k", nil)
  dish:find("*"):replace("&")
  equal(doc:tostring(),
    '<menu z="1" xmlns="urn:m" xmlns:p="urn:p"><p:y>t</p:y>1<dish p:n="1">&lt;b&gt;&amp;</dish>2</menu>')
end)

test("a node of this document moves, and one of another is copied with its declarations", function()
  local doc = dom.parse("<r xmlns='urn:d'><a/><b/></r>")
  local other = dom.parse("<o xmlns:p='urn:p' xmlns:unused='urn:u'><p:x p:k='1'><y/></p:x></o>")
  local root, x = doc:root(), other:find("//p:x")
  local a = root:find("*")
  assert(root:append(a) == a and a:append(x) ~= x and x:parent() == other:root())
  equal(doc:tostring(), '<r xmlns="urn:d"><b/><a><p:x p:k="1" xmlns:p="urn:p" xmlns=""><y/></p:x></a></r>')
  local copy = doc:clone()
  root:replace(other)
  equal(doc:tostring(), other:tostring())
  equal(copy:tostring(), root:tostring())
  assert(not a:clone():parent())
end)

test("a change that would be ill-formed raises and changes nothing", function()
  local source = "<r xmlns:p='urn:p' xmlns:q='urn:p'><a p:k='1' j='2'><b/></a><!--c--><?t?></r>"
  local doc = dom.parse(source, { preserve = true })
  local root, a, cyclic = doc:root(), doc:find("//a"), { tag = "x" }
  cyclic[1] = cyclic
  for _, case in ipairs {
    { "'1' is not an XML name", a, "rename", "1" }, { "prefix of 'z:a' is not declared", a, "rename", "z:a" },
    { "not an XML name", a, "setattr", "a b", "" }, { "U+0008", a, "setattr", "k", "\8" },
    { "not declared", a, "setattr", "z:k", "" }, { "twice", a, "setattr", "q:k", "" },
    { "twice", a:find("@j"), "rename", "p:k" }, { "not declared", root, "setattr", "xmlns:p" },
    { "cannot be a prefix", a, "setattr", "xmlns:xml", "urn:x" }, { "U+0000", a, "settext", "\0" },
    { "UTF-8", a, "append", "\255" }, { "'--'", doc:find("//comment()"), "settext", "--" },
    { "'?>'", root:find("node()[3]"), "settext", "?>" }, { "second root", doc, "append", { tag = "x" } },
    { "second root", root, "after", a }, { "outside the root", root, "before", "t" },
    { "cannot be removed", root, "remove" }, { "inside itself", a, "append", a },
    { "inside itself", doc:find("//b"), "replace", a }, { "no children", a:find("@j"), "append", "t" },
    { "cannot be children", a, "append", a:find("@j") }, { "no parent", a:clone(), "after", "t" },
    { "node[2][1]: XML cannot hold", a, "append", { tag = "x", "ok", { tag = "y", "\1" } } },
    { "not declared", a, "append", { tag = "x", { tag = "z:y" } } }, { "contains itself", a, "append", cyclic },
    { "node, string or table expected", a, "append", true },
  } do
    raises(case[1], case[2][case[3]], case[2], case[4], case[5])
    equal(doc:tostring(), source, case[1])
  end
  raises("not declared", dom.new, "p:a")
end)

test("with preserve, one changed attribute is all that differs", function()
  local source = "\239\187\191<?xml version='1.0'?>\r\n<a  v = '1'\r\n w=\"&#65;\" >&lt;\r\n<b ></b ></a>\r\n"
  local doc = dom.parse(source, { preserve = true })
  doc:root():setattr("v", "2")
  equal(doc:tostring(), (source:gsub("'1'", "'2'")))
end)

test("texts that a change brings together are one to XPath", function()
  local doc = dom.parse("<a>&#49;<b/><![CDATA[2]]></a>", { preserve = true })
  doc:find("//b"):remove()
  doc:root():append("3")
  gives("1,{'123'}", doc:xpath("count(//text())"), doc:texts("//text()"))
  equal(doc:find("//text()"):text(), "123")
  equal(doc:tostring(), "<a>&#49;<![CDATA[2]]>3</a>")
  doc:find("//text()"):remove()
  equal(doc:tostring(), "<a></a>")
end)

test("an iteration goes on whatever happens to its current node", function()
  local function visited(change, method)
    local root, seen = dom.parse("<r><a/>1<b/>2<c/>3<d/></r>"):root(), {}
    for node in root[method or "children"](root) do
      seen[#seen + 1] = node:name() or node:text()
      change(node)
    end
    return table.concat(seen), root:tostring()
  end
  gives("'a1b2c3d','<r/>'", visited(function(node) node:remove() end))
  gives("'abcd','<r>x1x2x3x</r>'", visited(function(node) node:replace("x") end, "elements"))
  equal(visited(function(node) node:after { tag = "new" } end), "a1b2c3d")
  gives("'abcd','<r/>'", visited(function(node)
    if node:next() then node:next():remove() end
    node:remove()
  end))
  gives("'a','<r/>'", visited(function(node) node:parent():settext("") end))
  raises("lost its place", visited, function(node) if node:name() == "b" then node:parent():settext("") end end)
  raises("document is closed", visited, function(node) node:document():close() end)
end)

test("a node outlives its parent and the document's value, but not its closing", function()
  local b = dom.parse("<r xmlns:p='urn:p'><a><p:b k='v'>t</p:b></a></r>"):find("//p:b")
  local seen = { [b] = true }
  b:parent():remove()
  for i = 1, 300 do b:root():settext(("x"):rep(1000) .. i) end
  collectgarbage()
  equal(b:parent():tostring(), '<a xmlns:p="urn:p"><p:b k="v">t</p:b></a>')
  assert(seen[b:find("/*")] and seen[b:root():append(b)])
  local doc = b:document()
  raises("only a document", b.close, b)
  doc:close()
  doc:close()
  for _, method in ipairs { "kind", "text", "parent", "children", "remove", "tostring", "clone", "data" } do
    raises("the document is closed", b[method], b)
  end
  raises("the document is closed", dom.new("r"):root().append, dom.new("r"):root(), b)
  equal(tostring(b), "lxp.dom.Node (closed)")
  if check.HAS_CLOSE then
    doc = assert(load("local doc <close> = ...; return doc"))(dom.new("r"))
    raises("the document is closed", doc.root, doc)
  end
end)

test("a removed node that a finalizer brings back after it was freed is an error", function()
  local root, saved = dom.new("r"):root(), nil
  coroutine.wrap(function()
    local node = root:append { tag = "x" }:remove()
    local function save() saved = node end
    if newproxy then getmetatable(newproxy(true)).__gc = save else setmetatable({}, { __gc = save }) end
  end)()
  collectgarbage()
  collectgarbage()
  equal(saved:name(), "x")
  for i = 1, 300 do root:settext(("x"):rep(1000) .. i) end
  raises("removed and collected", saved.name, saved)
end)

test("the collector feels documents", function()
  local source, alive = "<a>" .. ("x"):rep(200000) .. "</a>", setmetatable({}, { __mode = "k" })
  for _ = 1, 60 do alive[dom.parse(source)] = true end
  local count = 0
  for _ in pairs(alive) do count = count + 1 end
  assert(count < 30, count)
end)

test("data has strings, tables and lists", function()
  local menu = dom.parse("<menu day='1'>\n <dish>cod</dish><!--c--><note/></menu>"):root()
  gives("{_attr={day='1'},dish='cod',note=''}", menu:data())
  gives("{_attr={day='1'},dish={'cod'},note={''}}", menu:data { lists = true })
  local data = menu:data { lists = { "dish" } }
  data.dish[2] = { _attr = { spicy = "yes" }, _text = "dal" }
  equal(dom.fromdata("menu", data):tostring(),
    '<menu day="1"><dish>cod</dish><dish spicy="yes">dal</dish><note/></menu>')
  gives("{a={'1',{_attr={k='v'}}}}", dom.parse("<r><a>1</a><a k='v'/></r>"):data())
  gives("' t '", dom.parse("<r> t </r>"):data())
  equal(getmetatable(data), nil)
end)

test("data is written back in its first order, and new keys follow by name", function()
  local source = '<r z="1" xmlns:p="urn:p" a="2"><y>1</y><p:x>2</p:x><y>3</y><w><v/><u/></w></r>'
  local data = dom.parse(source):data()
  collectgarbage()
  equal(dom.fromdata("r", data):tostring(), source)
  data.c, data.b, data.w, data.y[3], data._attr.m, data.none = true, 1.5, nil, 4, 5, {}
  equal(dom.fromdata("r", data):tostring(),
    '<r z="1" xmlns:p="urn:p" a="2" m="5"><y>1</y><p:x>2</p:x><y>3</y><y>4</y><b>1.5</b><c>true</c></r>')
end)

test("what plain data cannot hold is an error that says where", function()
  for source, expected in pairs {
    ["<r><a/><a>t<b/></a></r>"] = "/r/a[2] has mixed content", ["<r><a><_text/></a></r>"] = "/r/a/_text has a name",
  } do
    raises(expected, dom.parse(source).data, dom.parse(source))
  end
  local cyclic = {}
  cyclic.a = cyclic
  for expected, data in pairs {
    ["data.a[2]: XML cannot hold"] = { a = { "", "\1" } }, ["data.a b: 'a b' is not an XML name"] = { ["a b"] = "" },
    ["contains itself"] = cyclic, ["mixed content"] = { _text = "t", a = "" }, ["has a gap"] = { a = { [2] = "" } },
    ["both names and a list"] = { a = { "", b = "" } }, ["got function"] = { a = print },
  } do
    raises(expected, dom.fromdata, "r", data)
  end
end)
