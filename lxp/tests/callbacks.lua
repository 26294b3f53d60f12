-- What each callback gets, and what may happen in one.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

local function events(names, document, ...)
  local callbacks, log = check.logger(names)
  assert(check.feed(lxp.new(callbacks, ...):setbase("B"), document))
  return log()
end

local function dtd(declarations, root)
  return "<!DOCTYPE a [" .. declarations .. "]>" .. (root or "<a/>")
end

test("a lone attribute's table is a list of one, which pairs gives first", function()
  for i = 1, 20 do
    local name, found = "n" .. i, nil
    local parser = lxp.new { StartElement = function(_, _, attributes) found = attributes end }
    assert(parser:parse("<a " .. name .. "='v'/>"))
    equal(#found, 1)
    equal(next(found), 1)
    equal(next(found, 1), name)
  end
end)

test("each callback gets LuaExpat's arguments", function()
  for _, case in ipairs {
    { "StartElement", "<a z='1' b='&lt;\n'/>", "('a',{'z','b',b='< ',z='1'})" },
    { "StartElement", dtd("<!ATTLIST a d CDATA 'x'>", "<a b='1'/>"), "('a',{'b',b='1',d='x'})" },
    { "EndElement", "<a></a>", "('a')" },
    { "CharacterData", "<a>x&amp;\r\n<![CDATA[<]]></a>", "('x&\n<')" },
    { "Comment", "<a><!-- c --></a>", "(' c ')" },
    { "StartCdataSection", "<a><![CDATA[]]></a>", "()" },
    { "EndCdataSection", "<a><![CDATA[]]></a>", "()" },
    { "ProcessingInstruction", "<?t  d ?><a/>", "('t','d ')" },
    { "XmlDecl", "<?xml version='1.0'?><a/>", "('1.0',nil)" },
    { "XmlDecl", "<?xml version='1.0' encoding='utf-8' standalone='no'?><a/>", "('1.0','utf-8',false)" },
    { "StartNamespaceDecl", "<a xmlns:p='u'/>", "('p','u')" },
    { "StartNamespaceDecl", "<a xmlns=''/>", "(nil,nil)" },
    { "EndNamespaceDecl", "<a xmlns='u'/>", "(nil)" },
    { "StartDoctypeDecl", "<!DOCTYPE a PUBLIC 'p' 's'><a/>", "('a','s','p',false)" },
    { "EndDoctypeDecl", dtd "", "()" },
    { "ElementDecl", dtd "<!ELEMENT a EMPTY>", "('a','EMPTY',nil)" },
    { "ElementDecl", dtd "<!ELEMENT a ANY>", "('a','ANY',nil)" },
    { "ElementDecl", dtd "<!ELEMENT a (#PCDATA|b)*>", "('a','MIXED','*',{{name='b',type='NAME'}})" },
    { "ElementDecl", dtd "<!ELEMENT a ((b|(c+))?,d)>", "('a','SEQUENCE',nil,{{children={{name='b',type='NAME'},"
      .. "{children={{name='c',quantifier='+',type='NAME'}},type='SEQUENCE'}},quantifier='?',type='CHOICE'},"
      .. "{name='d',type='NAME'}})" },
    { "AttlistDecl", dtd "<!ATTLIST a b (x|y) #FIXED 'x'>", "('a','b','(x|y)','x',true)" },
    { "EntityDecl", dtd "<!ENTITY % e 'v'>", "('e',true,'v','B',nil,nil,nil)" },
    { "EntityDecl", dtd "<!ENTITY e PUBLIC 'p' 's' NDATA n>", "('e',false,nil,'B','s','p','n')" },
    { "UnparsedEntityDecl", dtd "<!ENTITY e SYSTEM 's' NDATA n>", "('e','B','s',nil,'n')" },
    { "NotationDecl", dtd "<!NOTATION n PUBLIC 'p'>", "('n','B',nil,'p')" },
    { "SkippedEntity", "<!DOCTYPE a SYSTEM 's'><a>&e;</a>", "('e',false)" },
    { "ExternalEntityRef", dtd("<!ENTITY e SYSTEM 's'>", "<a>&e;</a>"), "(parser,'B','s',nil)" },
    { "NotStandalone", "<!DOCTYPE a SYSTEM 's'><a/>", "()" },
    { "Default", "<a b = '1'/>", "('<a b = '1'/>')" },
    { "DefaultExpand", "<a/>", "('<a/>')" },
  } do
    equal(events(case[1], case[2], "|"), case[1] .. case[3])
  end
end)

test("names are joined with their namespace, and with their prefix on request", function()
  for triplet, expected in pairs { [false] = "('u|a',{'u|b',u|b='1'})", [true] = "('u|a|p',{'u|b|p',u|b|p='1'})" } do
    local callbacks, log = check.logger "StartElement"
    assert(lxp.new(callbacks, "|"):returnnstriplet(triplet):parse("<p:a xmlns:p='u' p:b='1'/>"))
    equal(log(), "StartElement" .. expected)
  end
end)

test("Default leaves entities alone, DefaultExpand expands them and wins", function()
  local document = dtd("<!ENTITY e 'v'>", "<a>&e;</a>")
  equal(events("Default", document):match("'<a>'%) (%S+)"), "Default('&e;')")
  equal(events("Default DefaultExpand", document):match("'<a>'%) (%S+)"), "DefaultExpand('v')")
end)

test("one callback of a pair keeps both events from Default", function()
  equal(events("EndElement StartCdataSection Default", "<a><![CDATA[x]]></a>"),
    "StartCdataSection() Default('x') EndElement('a')")
end)

test("text is merged within one parse, however long, unless that is turned off", function()
  local callbacks, log = check.logger "CharacterData"
  lxp.new(callbacks):parse("<a>x&lt;"):parse("y")
  equal(log(), "CharacterData('x<') CharacterData('y')")
  lxp.new(callbacks, nil, false):parse("<a>x&lt;")
  equal(log(), "CharacterData('x') CharacterData('<')")
  lxp.new(callbacks):parse("<a>" .. ("é&lt;"):rep(50000))
  assert(log() == "CharacterData('" .. ("é<"):rep(50000) .. "')")
end)

test("a tag is delivered by the call that completes it", function()
  local callbacks, log = check.logger "StartElement"
  local parser = lxp.new(callbacks):parse("<a b='" .. ("x"):rep(5000)):parse("'")
  equal(log(), "")
  parser:parse(">")
  assert(log():find("^StartElement"))
end)

test("every start tag gets a fresh plain table, and many names stay apart", function()
  local parts, seen, count = {}, {}, 0
  local function name(i) return ("long-enough-%04d-to-share-both-ends"):format(i) end
  for i = 1, 2000 do parts[i] = ("<%s n%d='%d'/>"):format(name(i), i, i) end
  assert(lxp.new { StartElement = function(_, found, attributes)
    assert(not seen[attributes] and not getmetatable(attributes))
    if count > 0 then assert(found == name(count) and attributes["n" .. count] == tostring(count)) end
    seen[attributes], count = true, count + 1
  end }:parse("<a>" .. table.concat(parts)))
  equal(count, 2001)
end)

test("a callback may be false, and be replaced at any time", function()
  local logging, log = check.logger "Comment"
  local callbacks = { Comment = false }
  function callbacks.StartElement() callbacks.Comment = logging.Comment end
  function callbacks.EndElement() callbacks.Comment = nil end
  assert(lxp.new(callbacks):parse("<!--1--><a><!--2--></a><!--3-->"))
  equal(log(), "Comment('2')")
end)

test("the main callbacks may be added after new", function()
  for name, expected in pairs { StartElement = "('b',{})", EndElement = "('b')", CharacterData = "('x')" } do
    local logging, log = check.logger(name)
    local parser = lxp.new({}):parse("<a>")
    parser:getcallbacks()[name] = logging[name]
    parser:parse("x<b/>")
    equal(log(), name .. expected)
  end
end)

test("callbacks may be inherited, or be anything callable", function()
  local logging, log = check.logger "StartElement Comment"
  local callable = setmetatable({}, { __call = function(_, ...) logging.Comment(...) end })
  assert(lxp.new(setmetatable({ EndElement = callable }, { __index = logging })):parse("<a><!--c--></a>"))
  equal(log(), "StartElement('a',{}) Comment('c') Comment('a')")
  for _, name in ipairs { "StartElement", "Comment" } do
    local parser = lxp.new { [name] = 42 }
    raises("lxp '" .. name .. "' callback is not a function", parser.parse, parser, "<a><!--c-->")
  end
end)

test("an error in a callback comes out unchanged; then parse fails and close is quiet", function()
  local thrown = {}
  local parser = lxp.new { StartElement = function() error(thrown) end }
  equal(select(2, pcall(parser.parse, parser, "<a><b/>")), thrown)
  gives("nil,'cannot parse - an earlier call raised an error',1,1,1", parser:parse("</a>"))
  equal(parser:close(), parser)
end)

test("parse in its own callback raises, and loses nothing", function()
  local count = 0
  assert(lxp.new { StartElement = function(parser)
    raises("parser is busy", parser.parse, parser, "<c/>")
    raises("parser is busy", parser.parse, parser)
    count = count + 1
  end }:parse("<a><b/></a>"):parse())
  equal(count, 2)
end)

test("parsers nested without end raise an error", function()
  local callbacks = {}
  function callbacks.StartElement() lxp.new(callbacks):parse("<a/>") end
  raises("overflow", callbacks.StartElement)
end)

test("a falsy result of NotStandalone or ExternalEntityRef aborts, and a placeholder does not", function()
  local function refuse() end
  local external = dtd("<!ENTITY e SYSTEM 's'>", "<a>&e;</a>")
  gives("nil,'document is not standalone',1,20,20", lxp.new { NotStandalone = refuse }:parse("<!DOCTYPE a SYSTEM 's'>"))
  gives("nil,'error in processing external entity reference',1,41,41",
    lxp.new { ExternalEntityRef = refuse }:parse(external))
  gives("parser", lxp.new { ExternalEntityRef = false }:parse(external))
end)

test("a subparser has the callbacks, DTD and namespaces of its parent, until the callback returns", function()
  local callbacks, log = check.logger "StartElement CharacterData"
  local texts, kept = { outer = "<p:b>&i;&inner;</p:b>", inner = "<?xml encoding='latin1'?>\233" }, {}
  function callbacks.ExternalEntityRef(parent, subparser, _, system)
    assert(subparser ~= parent and subparser:getcallbacks() == callbacks)
    gives("nil,'failed to set BLA activation threshold'", subparser:setblathreshold(1))
    kept[#kept + 1] = subparser
    return check.feed(subparser, texts[system])
  end
  local declarations = "<!ENTITY i 'I'><!ENTITY outer SYSTEM 'outer'><!ENTITY inner SYSTEM 'inner'>"
  assert(check.feed(lxp.new(callbacks, "|"), dtd(declarations, "<a xmlns:p='u'>x&outer;y</a>")))
  equal(log(), "StartElement('a',{}) CharacterData('x') StartElement('u|b',{}) CharacterData('I') "
    .. "CharacterData('é') CharacterData('y')")
  for i = 1, 2 do raises("parser is closed", kept[i].pos, kept[i]) end
end)

test("a callback can yield, where Lua allows it", function()
  local callbacks = {
    StartElement = function(_, name) coroutine.yield(name) end,
    ExternalEntityRef = function(_, subparser) return coroutine.yield("?") and subparser:parse("<b/>") end,
  }
  local parser = lxp.new(callbacks)
  local resume = coroutine.wrap(function() return parser:parse(dtd("<!ENTITY e SYSTEM 's'>", "<a>&e;<c/>&e;")) end)
  if not check.CAN_YIELD then return raises("yield", resume) end
  gives("'a','?','b','c'", resume(), resume(), resume(true), resume())
  raises("parser is busy", parser.parse, parser, "x")
  gives("'?'", resume())
  gives("nil,'error in processing external entity reference',1,48,48", resume(false))
end)
