-- Encodings as a script sees them: UTF-8 comes out, and positions count the input's bytes.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives = check.test, check.equal, check.gives

local function declared(label, text)
  return "<?xml version='1.0' encoding='" .. label .. "'?><a>" .. text .. "</a>"
end

-- Latin-1 text, with each byte padded as `unit` shows.
local function widened(unit, text)
  return (text:gsub(".", function(byte) return (unit:gsub("x", { x = byte })) end))
end

local function text_of(document, size, encoding)
  local parts = {}
  local parser = lxp.new { CharacterData = function(_, text) parts[#parts + 1] = text end }
  if encoding then parser:setencoding(encoding) end
  local ok, message = check.feed(parser, document, size)
  return ok and table.concat(parts) or message
end

test("each encoding is read, wherever the chunks end", function()
  for _, case in ipairs {
    { "\239\187\191<a>é😀</a>", "é😀" },
    { "\255\254" .. widened("x\0", "<a>\233") .. "\61\216\0\222" .. widened("x\0", "</a>"), "é😀" },
    { "\254\255" .. widened("\0x", "<a>\233</a>"), "é" },
    { widened("x\0", declared("UTF-16", "\233")), "é" },
    { "\255\254\0\0" .. widened("x\0\0\0", "<a>\233</a>"), "é" },
    { widened("\0\0\0x", declared("UTF-32", "\233")), "é" },
    { declared("utf8", "é"), "é" },
    { declared("latin1", "\233"), "é" },
    { declared("ISO-8859-1", "\147"), "\194\147" },
    { declared("windows-1252", "\147"), "“" },
    { declared("windows-1251", "\235\243\237\224"), "луна" },
    { declared("MacCyrillic", "\235\243\237\224"), "луна" },
    { declared("Shift_JIS", "\140\142"), "月" },
    { declared("cp932", "\140\142"), "月" },
    { declared("GB2312", "\212\194"), "月" },
    { declared("US-ASCII", "\233"), "not well-formed (invalid token)" },
    { declared("UTF-8", "\233 "), "not well-formed (invalid token)" },
    { declared("moon-speak", ""), "unknown encoding" },
  } do
    equal(text_of(case[1]), case[2], case[1])
    equal(text_of(case[1], 1), case[2], case[1])
  end
end)

test("setencoding overrules the declaration", function()
  equal(text_of(declared("UTF-8", "\235"), nil, "windows-1251"), "л")
  equal(text_of("<a/>", nil, "moon-speak"), "unknown encoding")
end)

test("positions and byte counts are those of the input", function()
  local seen
  local parser = lxp.new { EndElement = function(p) seen = check.show(p:getcurrentbytecount(), p:pos()) end }
  gives("nil,'junk after document element',1,9,17", parser:parse(widened("x\0", "<a>\233</a><b/>")))
  equal(seen, "8,1,5,9")
end)

test("names are those of the fifth edition", function()
  gives("parser", check.feed(lxp.new {}, "<ș ក='1'/>"))
end)
