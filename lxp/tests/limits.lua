-- Each limit at its boundary, and how to change it.
local lxp, check = require "lxp", require "tests.support.check"
local excess = require "tests.support.excess"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

local function outcome(limits, document, size)
  return select(2, check.feed(lxp.new({}):setlimits(limits), document, size)) or "ok"
end

test("the defaults and changed limits let the boundary pass, and no more", function()
  for _, case in ipairs {
    { "depth", 100000, excess.depth, "limit on element depth breached" },
    { "attributes", 100000, excess.attributes, "limit on attributes of one element breached" },
    { "nesting", 1000, excess.model, "limit on nesting depth of a content model breached" },
    { "nesting", 1000, excess.entities, "limit on nesting depth of entities breached" },
  } do
    local key, default, make, message = case[1], case[2], case[3], case[4]
    local past = make(default + 1)
    equal(outcome({}, make(default)), "ok", message)
    equal(outcome({}, past), message)
    equal(outcome({ [key] = false }, past), "ok", message)
    equal(outcome({ [key] = 5 }, make(5)), "ok", message)
    equal(outcome({ [key] = 5 }, make(6)), message)
  end
end)

test("a token fails as soon as too much of it waits", function()
  local parser = lxp.new({}):setlimits { token = 10 }
  gives("parser", parser:parse("<a><!--456789"))
  gives("nil,'limit on size of one unfinished token breached',1,4,4", parser:parse("x"))
end)

test("amplification has a factor and a threshold, under both their names", function()
  local message = "limit on input amplification factor (from DTD and entities) breached"
  local document = excess.entities(4, 10)
  equal(outcome({}, document), "ok")
  equal(outcome({ amplification_threshold = 1000, amplification = 10 }, document), message)
  equal(outcome({ amplification_threshold = 1000, amplification = false }, document), "ok")
  equal(select(2, lxp.new({}):setblathreshold(1000):setblamaxamplification(10):parse(document)), message)
end)

test("an external entity counts towards the limits of its document", function()
  local message
  lxp.new({ ExternalEntityRef = function(_, subparser) message = select(2, subparser:parse("<b><c/></b>")) end })
    :setlimits({ depth = 2 }):parse("<!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a>&e;</a>")
  equal(message, "limit on element depth breached")
end)

test("a content model of any depth reaches its callback", function()
  local depth = 1
  local parser = lxp.new { ElementDecl = function(_, _, _, _, children)
    while children[1].children do depth, children = depth + 1, children[1].children end
  end }
  assert(parser:setlimits({ nesting = false }):parse(excess.model(10000)))
  equal(depth, 10000)
end)

test("setlimits names what is wrong, and then changes nothing", function()
  local parser = lxp.new {}
  raises('unknown field "dept"; known are depth,', parser.setlimits, parser, { dept = 1 })
  raises("field 'token': number or false expected, got string", parser.setlimits, parser, { depth = 0, token = "1" })
  raises("field 'depth': a limit is 0 or more", parser.setlimits, parser, { depth = -1 })
  raises("field 'depth': a limit is 0 or more", parser.setlimits, parser, { depth = 0 / 0 })
  raises("table expected", parser.setlimits, parser)
  gives("parser", parser:parse("<a/>"))
end)
