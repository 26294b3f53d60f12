-- `lxp.events` and `lxp.select`.
local lxp, check, trees = require "lxp", require "tests.support.check", require "tests.support.trees"
local lom = require "lxp.lom"
local test, equal, gives, raises, dump = check.test, check.equal, check.gives, check.raises, trees.dump

test("events gives tags and whole text, and then nil for good", function()
  local next_event = lxp.events("<?p?><a y='1' x='2'>t<!---->&amp;<![CDATA[u]]><b/></a>")
  gives("'start','a',{'y','x',x='2',y='1'}", next_event())
  gives("'text','t&u'", next_event())
  gives("'start','b',{}", next_event())
  gives("'end','b'", next_event())
  gives("'end','a'", next_event())
  gives("nil,nil", next_event(), next_event())
end)

local function ids(document, path, opts)
  local found = {}
  for node in lxp.select(document, path, opts) do found[#found + 1] = node.attr.n end
  return table.concat(found, " ")
end

test("a path matches by place, by name and at any depth", function()
  local document = "<r n='0'><a n='1'>x<a n='2'><b n='3'/></a>y<c n='4'><a n='5'/></c></a><b n='6'/><p:a n='7'/></r>"
  for path, expected in pairs {
    ["/r"] = "0", ["/*"] = "0", ["/a"] = "", ["/r/a"] = "1", ["/r/*"] = "1 6 7", ["/r/a/a/b"] = "3", ["/*/*/*/a"] = "5",
    ["//r"] = "0", ["//b"] = "3 6", ["//a"] = "1 2 5", ["//a/a"] = "2", ["//a//a"] = "2 5", ["/r/a//b"] = "3",
    ["//*"] = "0 1 2 3 4 5 6 7", ["//p:a"] = "7", ["//z"] = "", ["/r//r"] = "",
  } do
    equal(ids(document, path), expected, path)
  end
end)

test("a match inside a match is the same table, whatever the loop does to the outer one", function()
  local next_match = lxp.select("<a>x<b><a>y</a></b></a>", "//a")
  local outer = next_match()
  local inner = table.remove(outer)[1]
  equal(next_match(), inner)
  equal(next_match(), nil)
end)

test("with a separator, a step is a tag as the tree has it", function()
  local document = "<r n='0' xmlns:x='urn:x' xmlns:h='http://example.org/ns/'>"
    .. "<a n='1'/><x:a n='2'/><h:a n='3'><h:b n='4'/></h:a></r>"
  for path, expected in pairs {
    ["//a"] = "1", ["//urn:x|a"] = "2", ["/r/http://example.org/ns/|a/http://example.org/ns/|b"] = "4",
    ["//{http://example.org/ns/}a"] = "3", ["//{}a"] = "1", ["//*|a"] = "1 2 3", ["//{*}b"] = "4",
    ["//http://example.org/ns/|*"] = "3 4", ["/*/*"] = "1 2 3", ["//{}*"] = "0 1",
  } do
    equal(ids(document, path, { separator = "|" }), expected, path)
  end
  equal(ids(document, "/r/urn:x\1a", { separator = "\1" }), "2")
  equal(ids(document, "/r/urn:x:a", { separator = ":" }), "2")
  equal(ids(document, "/r/{http://example.org/ns/}a", { separator = "/" }), "3")
end)

test("a predicate asks for an attribute, or for its value", function()
  local document = "<r n='0' xmlns:p='http://p/'><a n='1' k='v'><b n='2' k=''/></a><a n='3' k='x/]&amp;' p:k='v'>"
    .. "<b n='4'/></a></r>"
  for path, expected in pairs {
    ["//*[@k]"] = "1 2 3", ["//a[@k='v']"] = "1", ['/r/a[ @k = "x/]&" ]/b'] = "4", ["//*[@k='']"] = "2",
    ["//a[@k][@p:k='v']"] = "3", ["//*[@*='v']"] = "1 3", ["/r[@k]//b"] = "",
  } do
    equal(ids(document, path), expected, path)
  end
  for path, expected in pairs {
    ["//a[@k='v']"] = "1", ["//a[@{http://p/}k]"] = "3", ["//a[@http://p/|k='v']/b"] = "4", ["//a[@k='x:y|z']"] = "",
  } do
    equal(ids(document, path, { separator = "|" }), expected, path)
  end
  for _, path in ipairs { "/a[", "/a[@]", "/a[@k=v]", "/a[@k='v]", "/a[@k!='v']", "/a[b]", "/a[@k]b", "/a[@k or b]" } do
    raises("step 1 of the path", lxp.select, error, path)
  end
end)

test("a bad path is an error before anything is read", function()
  for _, case in ipairs {
    { "", "a path starts with '/' or '//'" }, { "rss/item", "a path starts with '/' or '//'" },
    { "/", "step 1 of the path: a name or '*' is missing" }, { "/a/", "step 2" }, { "///a", "step 1" },
    { "/a/b[1]", "step 2 of the path: 'b[1]' is neither" }, { "//@id", "'@id'" }, { "/a/..", "'..'" },
    { "/a[@1]", "'1' is neither a name nor '*'" },
    { "/a/text()", "'text()'" }, { "/a*", "'a*'" }, { "/a b", "'a b'" }, { "/\255", "invalid UTF-8" },
    { "//urn:x|a", "opts.separator" }, { "//{urn:x}a", "a namespace needs opts.separator" },
    { "//{urn:x", "'{' has no '}'", "|" }, { "//dc:creator", "write '{URI}name'", "|" },
    { ("/a"):rep(64), "at most 63 steps" },
  } do
    raises("bad argument #2 to 'select'", lxp.select, error, case[1], { separator = case[3] })
    raises(case[2], lxp.select, error, case[1], { separator = case[3] })
  end
  equal(ids(("<a>"):rep(62) .. "<a n='1'><a/></a>" .. ("</a>"):rep(62), ("/a"):rep(63)), "1")
end)

test("select agrees with a search of the whole tree, on generated paths and documents", function()
  local random, matches = check.random(20260413), 0
  local function fits(steps, step, tags, depth)
    if step == 0 or depth == 0 then return step == depth end
    local slashes, name = steps[step]:match("(/+)(.*)")
    if name ~= "*" and name ~= tags[depth] then return false end
    for above = slashes == "//" and 0 or depth - 1, depth - 1 do
      if fits(steps, step - 1, tags, above) then return true end
    end
    return false
  end
  for _ = 1, 200 do
    local tree, steps, expected, found = trees.generate(random, { "a", "b" }, 4), {}, {}, {}
    for i = 1, random(4) do steps[i] = ("/"):rep(random(2)) .. ({ "a", "b", "*" })[random(3)] end
    local function search(node, tags, depth)
      tags[depth] = node.tag
      if fits(steps, #steps, tags, depth) then expected[#expected + 1] = node end
      for child in lom.list_children(node) do search(child, tags, depth + 1) end
    end
    search(tree, {}, 1)
    local source, path = check.cut(lom.tostring(tree), random(40)), table.concat(steps)
    for node in lxp.select(source, path, { threat = random(4) == 1 and {} }) do found[#found + 1] = node end
    equal(dump(found), dump(expected), path)
    matches = matches + #found
  end
  assert(matches > 500)
end)

-- Each gives an iterator with one result for each `<b>`, among others.
local ITERATORS = {
  events = lxp.events,
  select = function(source, opts) return lxp.select(source, "//b", opts) end,
}

local function each_iterator(name, body)
  for kind, open in pairs(ITERATORS) do test(kind .. ": " .. name, function() body(open) end) end
end

local function count(iterator)
  local results = 0
  while iterator() do results = results + 1 end
  return results
end

test("an iterator gives all that came before a fault, and then raises it each time", function()
  for _, opts in ipairs { {}, { threat = {} } } do
    local next_event = lxp.events("<a>\ntext</b>", opts)
    next_event()
    gives("'text','\ntext'", next_event())
    local next_match = lxp.select("<a><b>1</b>\n<b>2</c></a>", "//b", opts)
    equal(next_match()[1], "1")
    for _ = 1, 2 do
      raises("mismatched tag at line 2, column 7", next_event)
      raises("mismatched tag at line 2, column 7", next_match)
    end
  end
end)

each_iterator("a fault after the last element is not passed over", function(open)
  raises("junk after document element at line 1, column 5", count, (open("<b/><b/>")))
  raises("no element found", count, (open("<a><b/>")))
end)

each_iterator("the source is read no further than the result needs", function(open)
  local chunks = trees.reader { "<b>", "</b>", "later" }
  local iterator = open(chunks)
  repeat local result = iterator() until result == "end" or result.tag
  equal(chunks(), "later")
end)

each_iterator("after an error in the source, the rest is refused", function(open)
  local iterator = open(function() error("lost") end)
  raises("lost", iterator)
  raises("stopped by an earlier error", iterator)
end)

each_iterator("the source cannot call its own iterator, but can close it", function(open)
  local iterator, stream
  local chunks = trees.reader { "<b/>" }
  iterator = open(function()
    raises("called again while it waits for its source", iterator)
    return chunks()
  end)
  assert(count(iterator) > 0)
  iterator, stream = open(function() return stream:close() or "<b/>" end)
  raises("the iterator is closed", iterator)
end)

each_iterator("warnings can be read during the loop and after it", function(open)
  local iterator, stream, _, closing = open({ "<a>&<b/>", "&</a>" }, { recover = true })
  repeat local result = iterator() until result == "text" or result.tag
  equal(#stream:getwarnings(), 1)
  for _ in iterator, nil, nil, closing do end -- luacheck: ignore 542
  gives("2,4,9", #stream:getwarnings(), stream:getwarnings()[1].column, stream:getwarnings()[2].column)
  equal(iterator(), nil)
end)

local function is_collected(watched)
  for _ = 1, 3 do collectgarbage() end
  return next(watched) == nil
end

each_iterator("the end, close and break let go of the source", function(open)
  local endings = { function(iterator) count(iterator) end, function(_, stream) stream:close() stream:close() end }
  if check.HAS_CLOSE then
    endings[3] = function(...) for _ in ... do break end end -- luacheck: ignore 512
    endings[4] = function(...) raises("out", function(...) for _ in ... do error("out") end end, ...) end
  end
  for i, finish in ipairs(endings) do
    local watched = setmetatable({}, { __mode = "k" })
    local function start()
      local source = { "<b><b/>", "<b/></b>" }
      watched[source] = true
      return open(source)
    end
    local iterator, stream, _, closing = start()
    assert(not is_collected(watched))
    finish(iterator, stream, nil, closing)
    assert(is_collected(watched), i)
    if i > 1 then raises("the iterator is closed", iterator) end
  end
end)

each_iterator("an abandoned loop is collected, even in a cycle or a suspended coroutine", function(open)
  local watched = setmetatable({}, { __mode = "k" })
  local function abandon(pause)
    local iterator, stream
    local chunks = trees.reader { "<a><b/><b>" }
    iterator, stream = open(function() return iterator and chunks() or pause() end)
    watched[stream] = true
    assert(iterator())
    if pause then count(iterator) end
  end
  coroutine.wrap(abandon)()
  if check.CAN_YIELD then coroutine.wrap(abandon)(coroutine.yield) end
  assert(is_collected(watched))
end)
