-- gzip, which every function that reads a source unpacks. The format itself is tested in lxp/xml.
local lxp, check, trees = require "lxp", require "tests.support.check", require "tests.support.trees"
local packed = require "tests.support.packed"

local TEXT = "<rss><channel><title>Étang</title><item><title>Frogs</title></item></channel></rss>"
local WHOLE = packed.HEAD .. packed.TAIL

-- Each gives all that it found as text, and raises at a failure.
local READERS = {
  lom = function(...) return trees.dump((assert(require("lxp.lom").parse(...)))) end,
  totable = function(...) return trees.dump((assert(require("lxp.totable").parse(...)))) end,
  dom = function(...) return assert(require("lxp.dom").parse(...)):tostring() end,
  feed = function(...) return assert(require("lxp.feed").parse(...)).entries[1].title end,
  events = function(...)
    local all = {}
    for _, value in lxp.events(...) do all[#all + 1] = value end
    return table.concat(all, " ")
  end,
  select = function(source, opts)
    local all = {}
    for node in lxp.select(source, "//title", opts) do all[#all + 1] = node[1] end
    return table.concat(all, " ")
  end,
}

for name, read in pairs(READERS) do
  local expected = read(TEXT)
  assert(expected:find("Frogs"), expected)

  check.test(name .. ": every kind of source is unpacked", function()
    for _, opts in ipairs { {}, { threat = {} } } do
      check.equal(read(WHOLE, opts), expected)
      check.equal(read(check.cut(WHOLE, 1), opts), expected)
      check.equal(read(trees.reader { "", WHOLE:sub(1, 20), WHOLE:sub(21) }, opts), expected)
    end
    local file = trees.file(WHOLE)
    check.equal(read(file), expected)
    file:close()
  end)

  check.test(name .. ": a cut or damaged stream is refused with its cause", function()
    check.raises("gzip data is cut off", read, WHOLE:sub(1, -20), { recover = false })
    check.raises("gzip data is damaged", read, WHOLE:sub(1, -9) .. "12345678", { recover = true })
  end)

  check.test(name .. ": what is unpacked counts towards the limits", function()
    local long = packed.HEAD .. packed.ITEMS:rep(2) .. packed.TAIL
    check.raises("document too large", read, long, { threat = { document = 10000 } })
    check.raises("amplification factor (from gzip)", read, long, { limits = { amplification_threshold = 100000 } })
  end)
end

check.test("in recovery, what came before a cut is kept", function()
  local result = assert(require("lxp.feed").parse(WHOLE:sub(1, -5)))
  check.gives("'Frogs','gzip data is cut off'", result.entries[1].title, result.warnings[1].message)
end)

check.test("a parser does not unpack, as LuaExpat's does not", function()
  check.equal(select(2, lxp.new({}):parse(WHOLE)), "not well-formed (invalid token)")
end)
