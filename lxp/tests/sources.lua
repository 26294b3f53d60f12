-- Sources and options, which the trees and the iterators share.
local lxp, check, trees = require "lxp", require "tests.support.check", require "tests.support.trees"
local lom, totable = require "lxp.lom", require "lxp.totable"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

-- Each reads a source, and gives all that it found as text. The iterators raise where the trees return nil.
local READERS = {
  lom = function(...) return trees.dump((assert(lom.parse(...)))) end,
  totable = function(...) return trees.dump((assert(totable.parse(...)))) end,
  events = function(...)
    local all = {}
    for kind, value, attributes in lxp.events(...) do all[#all + 1] = { kind, value, attributes } end
    return trees.dump(all)
  end,
  select = function(source, opts)
    local all = {}
    for node in lxp.select(source, "//*", opts) do all[#all + 1] = node end
    return trees.dump(all)
  end,
}

local function each_reader(name, body)
  for reader, read in pairs(READERS) do test(reader .. ": " .. name, function() body(read) end) end
end

local DOCUMENT = "\239\187\191<?xml version='1.0'?>\r\n<!DOCTYPE a [<!ENTITY e 'x<c/>y'>]>"
  .. "<a k='é&amp;'>one\r\n<!--c-->two<![CDATA[<3>]]><?p?>&e;<b>😀</b></a>\n"

each_reader("every kind of source, cut anywhere, gives the same", function(read)
  local expected = read(DOCUMENT)
  assert(expected:find("'one\ntwo<3>x'", 1, true), expected)
  for _, opts in ipairs { {}, { threat = {} }, { recover = true } } do
    for size = 1, 9 do
      equal(read(check.cut(DOCUMENT, size), opts), expected)
      equal(read(trees.reader(check.cut(DOCUMENT, size)), opts), expected)
    end
  end
  local file = trees.file(DOCUMENT)
  equal(read(file), expected)
  equal(io.type(file), "file")
  file:close()
  equal(read(setmetatable({}, { __index = { DOCUMENT } })), expected)
end)

each_reader("long chunks and files keep their text whole", function(read)
  local long = ("é123456"):rep(30000)
  local document = "<a>" .. long .. "</a>"
  local expected, file = read(document), trees.file(document)
  assert(expected:find("'" .. long .. "'", 1, true))
  equal(read(check.cut(document, 65536)), expected)
  equal(read(check.cut(document, 100001), { threat = {} }), expected)
  equal(read(trees.reader { document }), expected)
  equal(read(file), expected)
  file:close()
end)

each_reader("empty chunks do not end a source, and numbers are chunks", function(read)
  local chunks = { "<a>" }
  for i = 2, 9000 do chunks[i] = "" end
  chunks[9001], chunks[9002] = 42, "</a>"
  equal(read(chunks), read("<a>42</a>"))
  equal(read(trees.reader(chunks)), read("<a>42</a>"))
end)

each_reader("a wrong source or chunk is named", function(read)
  for _, wrong in ipairs { 5, true, coroutine.create(function() end), lxp.new {} } do
    raises("rgument #1 to", read, wrong)
  end
  raises("bad chunk #2 from the source (string expected, got table)", read, { "<a>", {} })
  raises("bad chunk #2 from the source (string expected, got boolean)", read, trees.reader { "<a/>", false })
  local file = trees.file("<a/>")
  file:close()
  raises("closed file", read, file)
end)

each_reader("a file that cannot be read gives the reason", function(read)
  local path = dofile("../dir/tests/support/scratch.lua").new_path()
  local file = assert(io.open(path, "w"))
  local _, reason = file:read(1)
  -- Wine's C library takes this for the end of the file.
  if reason then raises("cannot read the file: " .. reason, read, file) end
  file:close()
  os.remove(path)
end)

each_reader("an error in the source passes unchanged", function(read)
  local failure = {}
  local chunks = trees.reader { "<a><b>" }
  equal(select(2, pcall(read, function() return chunks() or error(failure) end)), failure)
end)

each_reader("the source is not called after its end or after a fault", function(read)
  for _, chunks in ipairs { { "<a/>", nil, "!" }, { "<a>", "</b>", "!" } } do
    local next_chunk = trees.reader(chunks)
    pcall(read, next_chunk)
    equal(next_chunk(), "!")
  end
end)

each_reader("the source can yield", function(read)
  local resume = coroutine.wrap(function() return read(coroutine.yield) end)
  -- Lua 5.1 lets no iterator of a `for` loop yield.
  local is_loop = read == READERS.events or read == READERS.select
  if is_loop and not check.CAN_YIELD and not package.loaded.jit then return raises("yield", resume) end
  resume()
  for _, chunk in ipairs(check.cut(DOCUMENT, 5)) do
    collectgarbage("step")
    equal(resume(chunk), nil)
  end
  equal(resume(), read(DOCUMENT))
end)

test("an iterator that is called by hand can yield in every Lua", function()
  local resume = coroutine.wrap(function()
    return lxp.select(coroutine.yield, "//b")()[1], lxp.events(coroutine.yield)()
  end)
  for _, chunk in ipairs { "", "<a><b>te", "xt</b>", "<c" } do equal(resume(chunk), nil) end
  gives("'text','start','c',{}", resume("/>"))
end)

each_reader("in a coroutine, wide and deep documents and errors are the same", function(read)
  local document = ("<a><b/>t"):rep(60) .. ("<c>x</c>"):rep(4500) .. ("</a>"):rep(59) .. "<d/></a>"
  if read == READERS.select then document = document:gsub("<c>x</c>", "", 4400) end
  local function in_coroutine(...)
    return coroutine.resume(coroutine.create(function(...) return read(...) end), ...)
  end
  local expected = read(document)
  for _, size in ipairs { 7, 40000 } do
    equal(select(2, in_coroutine(trees.reader(check.cut(document, size)))), expected)
  end
  local failure, chunks = {}, trees.reader { "<a><b>" }
  equal(select(2, in_coroutine(function() return chunks() or error(failure) end)), failure)
  local _, message = in_coroutine(trees.reader { "<a>", {} })
  assert(message:find("^tests.sources.lua:%d+: bad chunk #2"), message)
end)

each_reader("the source can read another document", function(read)
  local chunks = trees.reader(check.cut(DOCUMENT, 20))
  equal(read(function() return read("<x y='z'>w</x>") and chunks() end), read(DOCUMENT))
end)

each_reader("each option takes effect", function(read)
  assert(read("<p:a xmlns:p='urn:x'/>", { separator = "|" }):find("'urn:x|a'", 1, true))
  equal(read("<a>caf\233</a>", { encoding = "latin1" }), read("<a>café</a>"))
  equal(read("<a>x & y<b>", { recover = true }), read("<a>x &amp; y<b/></a>"))
  raises("unknown encoding", read, "<a/>", { encoding = "nonsense" })
  raises("limit on element depth", read, "<a><b/></a>", { limits = { depth = 1 } })
  raises("structure is too deep", read, "<a><b/></a>", { threat = { depth = 1 } })
  raises("comment too long", read, "<a/><!--abc-->", { threat = { comment = 2 } })
  raises("document too large", read, { "<a>", "</a>" }, { threat = { document = 6 } })
  raises("unparsed buffer too large", read, { "<a", "aaaa", "/>" }, { threat = { buffer = 2 } })
end)

each_reader("a threat limit ends a source that never does", function(read)
  local first = trees.reader { "<a>" }
  local opts = { threat = { document = false, text = 1000 } }
  raises("text/CDATA node(s) too long", read, function() return first() or ("x"):rep(100) end, opts)
end)

each_reader("the buffer limit counts at the ends of the caller's chunks only", function(read)
  local document = "<a b='" .. ("x"):rep(200000) .. "'/>"
  equal(read(document, { threat = { buffer = 10 } }), read(document))
end)

each_reader("a wrong option is named", function(read)
  raises("table expected, got number", read, "<a/>", 5)
  raises("field 'separator': string expected", read, "<a/>", { separator = true })
  raises("field 'limits': unknown field \"deep\"", read, "<a/>", { limits = { deep = 1 } })
  raises("field 'threat': table expected", read, "<a/>", { threat = true })
end)

test("the trees pass over options that LuaExpat does, and the iterators refuse them", function()
  for _, opts in ipairs { { other = 1 }, false, "|" } do
    equal(READERS.lom("<a xmlns='u'/>", opts), READERS.lom("<a xmlns='u'/>"))
  end
  raises("unknown field \"recovery\"", lxp.events, "<a/>", { recovery = true })
  raises("unknown field \"recovery\"", lxp.select, "<a/>", "/a", { recovery = true })
end)

test("a tree comes alone, with its warnings in recovery, or not at all", function()
  for _, parse in ipairs { lom.parse, totable.parse } do
    equal(select("#", parse("<a/>")), 1)
    gives("{}", (select(2, parse("<a/>", { recover = true }))))
    local _, warnings = parse("<a>\n x & y</a>", { recover = true })
    gives("1,2,4,'string'", #warnings, warnings[1].line, warnings[1].column, type(warnings[1].message))
    gives("nil,'mismatched tag',1,9,9", parse("<a><b></a>"))
    gives("nil,'junk after document element',2,1,6", parse { "<a/>", "\n", "<b/>" })
    gives("nil,'no element found',1,1,0", parse(""))
    gives("nil,'no element found',1,1,0", parse({}, { recover = true }))
    gives("nil,'structure is too deep',1,4,4", parse("<a><b/></a>", { threat = { depth = 1 } }))
    gives("nil,'document too large'", parse("<a/>", { threat = { document = 3 } }))
  end
end)
