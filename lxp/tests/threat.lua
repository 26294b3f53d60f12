-- `lxp.threat`: each limit at its boundary, and the parser around them.
local threat, check = require "lxp.threat", require "tests.support.check"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

local EXTERNAL = "<!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a>&e;</a>"

local function outcome(limits, document, separator, size)
  return select(2, check.feed(threat.new({ threat = limits }, separator), document, size)) or "ok"
end

test("each limit lets its boundary pass and no more, whole and byte by byte", function()
  for _, case in ipairs(require "tests.support.threats") do
    local key, least, document = case[1], case[2], case[3]
    for _, separator in ipairs { "", "|" } do
      local message = case[4]
      if separator == "|" and case[5] ~= nil then message = case[5] end
      for _, size in ipairs(message and { 1, 1000 } or {}) do
        equal(outcome({ [key] = least }, document, separator, size), "ok", document)
        equal(outcome({ [key] = least - 1 }, document, separator, size), message, document)
      end
    end
  end
end)

test("the defaults are written into the table, and false turns a limit off", function()
  local limits = { depth = false }
  assert(threat.new({ threat = limits }, "|"):parse(("<a>"):rep(200)))
  gives("{PIData=1024,PITarget=1024,allowDTD=true,attribute=1048576,buffer=1048576,comment=1024,depth=false,"
    .. "document=10485760,entity=1024,entityName=1024,entityProperty=1024,localName=1024,maxAttributes=100,"
    .. "maxChildren=100,maxNamespaces=20,namespaceUri=1024,prefix=1024,text=1048576}", limits)
  equal(outcome({}, ("<a>"):rep(51)), "structure is too deep")
end)

test("a limit may change between calls of parse", function()
  local limits = {}
  local parser = threat.new { threat = limits }
  limits.allowDTD = false
  gives("nil,'DTD is not allowed',1,12,12", parser:parse("<!DOCTYPE a><a/>"))
end)

test("parsers with and without a separator may share their limits", function()
  local limits = {}
  local plain = threat.new { threat = limits }
  gives("parser,parser", threat.new({ threat = limits }, "|"):parse("<a/>"), plain:parse("<a/>"))
end)

test("new names what is wrong", function()
  raises("expected entry 'threat' in callbacks table", threat.new, {})
  raises("expected separator to be set", threat.new, { threat = { prefix = 1 } })
  raises("threat limit 'depth': number or false expected, got string", threat.new, { threat = { depth = "1" } })
  raises("invalid option 'x'", threat.new, { threat = {}, x = print })
end)

test("the buffer holds only what waits to be parsed", function()
  gives("parser", threat.new({ threat = { buffer = 4 } }):parse("<a>long enough<bbbb"))
  gives("nil,'unparsed buffer too large'", threat.new({ threat = { buffer = 3 } }):parse("<a>long enough<bbbb"))
end)

test("no event follows a breach, and every later parse repeats it", function()
  local callbacks, log = check.logger "StartElement EndElement CharacterData"
  callbacks.threat = { depth = 1 }
  local parser = threat.new(callbacks)
  gives("nil,'structure is too deep',1,5,5", parser:parse("<a>x<b/>y"))
  gives("nil,'structure is too deep',1,5,5", parser:parse("</a>"))
  gives("nil,'structure is too deep',1,5,5", parser:parse())
  equal(log(), "StartElement('a',{}) CharacterData('x')")
  equal(parser:close(), parser)
end)

test("an empty default namespace is accepted", function()
  equal(outcome({}, "<a xmlns=''/>", "|"), "ok")
end)

test("an unparsed entity is checked, and goes to the callback that there is", function()
  local document = "<!DOCTYPE a [<!ENTITY e SYSTEM 's' NDATA xyz>]><a/>"
  for _, name in ipairs { "EntityDecl", "UnparsedEntityDecl" } do
    local callbacks, log = check.logger(name)
    callbacks.threat = {}
    assert(threat.new(callbacks):parse(document))
    equal(log():match("^%a+"), name)
    callbacks.threat.entityProperty = 2
    equal(select(2, threat.new(callbacks):parse(document)), "notationName too long")
  end
end)

test("external parts are refused unless a callback accepts them", function()
  equal(outcome({}, "<!DOCTYPE a SYSTEM 's'><a/>"), "document is not standalone")
  equal(outcome({}, EXTERNAL), "error in processing external entity reference")
  local callbacks = check.logger "NotStandalone"
  callbacks.threat = {}
  gives("parser", check.feed(threat.new(callbacks), "<!DOCTYPE a SYSTEM 's'><a/>"))
end)

test("a subparser is guarded, and its breach ends the document", function()
  local cases = { ["structure is too deep"] = { depth = 2 }, ["document too large"] = { document = 50 } }
  for message, limits in pairs(cases) do
    local inner
    local parser = threat.new { threat = limits, ExternalEntityRef = function(_, subparser)
      inner = select(2, subparser:parse("<b><c/></b>"))
      return true
    end }
    gives("nil,'" .. message .. "',1,41,41", parser:parse(EXTERNAL))
    equal(inner, message)
  end
end)
