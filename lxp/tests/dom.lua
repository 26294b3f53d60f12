-- `lxp.dom`: parsing, reading, XPath and writing.
local dom, check = require "lxp.dom", require "tests.support.check"
local lom = require "lxp.lom"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

local MENU = "<?go now?><menu xmlns:p='urn:p' day='1' p:day='2'>fish <![CDATA[&]]> chips<!--c-->"
  .. "<p:dish n='1'>cod</p:dish><dish n='2'>dal<b>!</b></dish></menu>"

local function names(list)
  local all = {}
  for i, node in ipairs(list) do all[i] = node:name() or node:kind() end
  return table.concat(all, " ")
end

local function gather(iterator)
  local list = {}
  for node in iterator do list[#list + 1] = node end
  return names(list)
end

test("parse has the sources and failures of lom.parse", function()
  for _, source in ipairs { MENU, check.cut(MENU, 3), (MENU:gmatch("..?")) } do
    equal(dom.parse(source):text(), "fish & chipscoddal!")
  end
  for _, bad in ipairs { "", "<a>\n<b></a>", "<a/><b/>", "<a>&x;</a>" } do
    gives(check.show(lom.parse(bad)), dom.parse(bad))
  end
  gives("nil,'unbound prefix',1,1,1", dom.parse("<p:a/>"))
  gives("nil,'limit on element depth breached',1,4,4", dom.parse("<a><b/></a>", { limits = { depth = 1 } }))
  gives("nil,'comment too long',1,4,4", dom.parse("<a><!--long--></a>", { threat = { comment = 1 } }))
  equal(dom.parse(MENU, { threat = {}, preserve = true }):tostring(), MENU)
  equal(dom.parse("<a>\233</a>", { encoding = "latin1" }):text(), "é")
  raises("namespaces are always read", dom.parse, "<a/>", { separator = "|" })
  raises("preserv", dom.parse, "<a/>", { preserv = true })
  raises("stop", dom.parse, function() error("stop") end)
end)

test("a repaired document is written well-formed, with preserve too", function()
  local doc, warnings = dom.parse("<a x=1>Tom & Jerry<b></a>", { recover = true, preserve = true })
  equal(doc:tostring(), '<a x="1">Tom &amp; Jerry<b/></a>')
  assert(#warnings >= 3)
  local root = dom.parse("<p:a/>", { recover = true }):root()
  gives("'p:a','a',nil", root:name(), root:localname(), root:uri())
  raises("is not declared", dom.new("r"):root().append, dom.new("r"):root(), root)
end)

test("a source and a sink may yield", function()
  local function drive(f, reply)
    local resume = coroutine.wrap(function() return "done", f() end)
    local pieces, piece, result = {}, resume()
    while piece ~= "done" do
      pieces[#pieces + 1] = piece
      piece, result = resume(reply and reply())
    end
    return result, table.concat(pieces)
  end
  local doc = drive(function() return dom.parse(coroutine.yield) end, ("<a>b</a>"):gmatch("."))
  gives("true,'<a>b</a>'", drive(function() return doc:write(coroutine.yield) end))
end)

test("each kind of node has its names and its text", function()
  local doc = dom.parse(MENU)
  for path, expected in pairs {
    ["/"] = "'document',nil,nil,nil,'fish & chipscoddal!'",
    ["//p:dish"] = "'element','p:dish','dish','urn:p','cod'",
    ["//@p:day"] = "'attribute','p:day','day','urn:p','2'",
    ["//text()"] = "'text',nil,nil,nil,'fish & chips'",
    ["//comment()"] = "'comment',nil,nil,nil,'c'",
    ["/node()"] = "'instruction','go','go',nil,'now'",
    ["//b/namespace::p"] = "'namespace','p','p',nil,'urn:p'",
  } do
    local node = doc:find(path)
    gives(expected, node:kind(), node:name(), node:localname(), node:uri(), node:text())
    assert(rawequal(node, doc:xpath(path)[1]) and rawequal(node:root(), doc:root()) and node:document() == doc)
  end
end)

test("attributes and neighbours", function()
  local menu = dom.parse(MENU):root()
  gives("'1','2','2','1'", menu:attr("day"), menu:attr("p:day"), menu:attr("day", "urn:p"), menu:attr("day", ""))
  gives("nil,nil,'urn:p'", menu:attr("none"), menu:attr("day", "urn:none"), menu:attr("xmlns:p"))
  local next_attribute = menu:attributes()
  gives("'day','1'", next_attribute())
  gives("'p:day','2'", next_attribute())
  equal(next_attribute(), nil)
  equal(gather(menu:children()), "text comment p:dish dish")
  equal(gather(menu:elements()), "p:dish dish")
  equal(gather(menu:elements("dish")) .. gather(menu:children("p:dish")), "dishp:dish")
  local dish, day = menu:find("dish"), menu:find("@day")
  gives("'p:dish',nil,'go'", dish:previous():name(), dish:next(), menu:previous():name())
  assert(dish:parent() == menu and day:parent() == menu and not day:next() and not menu:parent():parent())
end)

test("an expression gives nodes, a number, a string or a boolean", function()
  local doc = dom.parse(MENU)
  equal(names(doc:xpath("//b | //@n | /menu")), "menu n n b")
  gives("2,1.5,'dal!',false", doc:xpath("count(//@n)"), doc:xpath("3 div 2"), doc:xpath("string(//dish)"),
    doc:xpath("//b = 1"))
  gives("{'cod','dal!'},{},nil", doc:texts("//*[@n]"), doc:texts("//none"), doc:find("//none"))
  local query = dom.compile("*")
  equal(names(doc:xpath(query)) .. " " .. doc:find("//dish"):find(query):name(), "menu b")
  raises("bad XPath at position 5: an expression expected, got the end", dom.compile, "//a[")
  raises("nodes expected, got a number", doc.find, doc, "count(*)")
  raises("at most 64 levels", doc.xpath, doc, ("("):rep(10000))
  for i = 1, 300 do equal(doc:xpath(i .. " + 0"), i) end
end)

test("variables and prefixes", function()
  local doc = dom.parse(MENU)
  local dish, b = doc:find("//dish"), doc:find("//b")
  local variables = { s = "'] | //*['", n = 2, yes = true, one = dish, many = { b, dish, b }, none = {} }
  for expr, expected in pairs {
    ["//*[. = $s]"] = "", ["//*[@n = $n][$yes]"] = "dish", ["$one/b"] = "b", ["$many"] = "dish b", ["$none/*"] = "",
  } do
    equal(names(doc:xpath(expr, { variables = variables })), expected, expr)
  end
  raises("a known variable expected, got '$x'", doc.xpath, doc, "$x")
  raises("of another document", doc.xpath, doc, "$x", { variables = { x = dom.new("a") } })
  raises("variable 'x'", doc.xpath, doc, "$x", { variables = { x = print } })
  equal(names(doc:xpath("//x:dish", { namespaces = { x = "urn:p" } })), "p:dish")
  equal(names(doc:xpath("//p:dish", { namespaces = { p = "urn:other" } })), "")
  equal(names(doc:xpath("//dish[@n]", { namespaces = { [""] = "urn:p" } })), "p:dish")
  equal(dom.parse("<a xmlns='urn:a'/>"):find("/a"), nil)
  raises("a known prefix expected, got 'x'", doc.xpath, doc, "//x:dish")
end)

test("writing keeps all that was parsed", function()
  local source = "<?xml version='1.0'?><!--c--><!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY e 'x'><!ATTLIST b d CDATA '1'>]>"
    .. "<a z='&#10;' xmlns:p='urn:p' p:y='\"'>&e;&nbsp;<![CDATA[<]]><?p?><p:c></p:c><b/></a>"
  local doc = dom.parse(source)
  equal(doc:tostring(), "<!--c-->\n<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY e 'x'><!ATTLIST b d CDATA '1'>]>\n"
    .. '<a z="&#10;" xmlns:p="urn:p" p:y="&quot;">x&nbsp;<![CDATA[<]]><?p?><p:c/><b/></a>')
  gives([['<p:c xmlns:p="urn:p"/>','<b d="1"/>','z="&#10;"']], doc:find("//p:c"):tostring(), tostring(doc:find("//b")),
    doc:find("//@z"):tostring())
  local preserved = dom.parse(source, { preserve = true })
  equal(preserved:tostring(), source)
  equal(preserved:tostring { declaration = false }, source:sub(22))
end)

test("indent and declaration are those of lom.tostring", function()
  for _, source in ipairs {
    "<a><b><c/></b>\n<d>t<e><f/></e></d></a>", "<a><b/> <c/></a>", "<a><b xml:space='preserve'><c/></b></a>",
    "<a>\n</a>",
  } do
    for _, opts in ipairs { { indent = true }, { indent = "\t", declaration = true }, { indent = 0 } } do
      equal(dom.parse(source):tostring(opts), lom.tostring(lom.parse(source), opts))
    end
  end
  equal(dom.parse("<a><!--c--><b/></a>"):tostring { indent = 1 }, "<a>\n <!--c-->\n <b/>\n</a>")
end)

test("write gives pieces to a function or a file, and reports a failure", function()
  local source = "<a>" .. ("é"):rep(40000) .. "</a>"
  local doc, pieces = dom.parse(source), {}
  gives("nil,'full',28", doc:write { write = function() return nil, "full", 28 end })
  local name = dofile("../dir/tests/support/scratch.lua").new_path()
  local file = assert(io.open(name, "w+b"))
  assert(doc:write(file) and file:seek("set"))
  assert(dom.parse(file):tostring() == source)
  file:close()
  os.remove(name)
  raises("file or function expected", doc.write, doc, "name.xml")
  assert(doc:write(function(piece)
    pieces[#pieces + 1] = piece
    doc:close()
  end))
  assert(#pieces == 2 and table.concat(pieces) == source)
end)

test("no depth overflows a stack", function()
  local source = ("<a>"):rep(9000) .. "x" .. ("</a>"):rep(9000)
  local doc = dom.parse(source)
  equal(#doc:xpath("//a//a//a"), 8998)
  assert(doc:root():clone():tostring() == source and dom.fromdata("a", doc:data()):tostring() == source)
  assert(dom.new("r"):root():append(lom.parse(source)):tostring() == source)
end)
