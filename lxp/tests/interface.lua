-- The module's fields, `lxp.new`, and the parser's methods.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

test("the fields name LuaExpat's interface and this project", function()
  equal(lxp._VERSION, "LuaExpat 1.5.2")
  for _, key in ipairs { "_DESCRIPTION", "_COPYRIGHT", "_EXPAT_VERSION" } do assert(lxp[key]:find("Perilune"), key) end
  gives("{XML_BLAP_ACT_THRES=8388608,XML_BLAP_MAX_AMP=100,XML_CONTEXT_BYTES=1024,XML_DTD=0,XML_NS=0,"
    .. "sizeof(XML_Char)=1,sizeof(XML_LChar)=1}", lxp._EXPAT_FEATURES)
end)

test("the module can be required again, and old parsers go on", function()
  local old = lxp.new {}
  package.loaded.lxp = nil
  local again = require "lxp"
  assert(again ~= lxp)
  gives("parser", again.new({}).parse(old, "<a/>"))
end)

test("the submodules come ahead of Lua files with their names", function()
  for _, name in ipairs { "lxp.threat", "lxp.lom", "lxp.totable" } do equal(type(package.preload[name]), "function") end
end)

test("new checks its arguments, and ignores further ones", function()
  raises("table expected, got no value", lxp.new)
  raises("invalid option 'Startelement'", lxp.new, { Startelement = print })
  raises("invalid option '1'", lxp.new, { print })
  raises("invalid option 'threat'", lxp.new, { threat = {} })
  raises("string expected, got table", lxp.new, {}, {})
  raises("a separator is a UTF-8 character", lxp.new, {}, "\255")
  assert(lxp.new { _nonstrict = true, anything = 1 })
  assert(lxp.new({}, "\1", false, 25000))
end)

test("the separator is the first character, and an empty one is none", function()
  for separator, name in pairs { ["|"] = "u|a", ["ab"] = "uaa", ["§"] = "u§a", [""] = "a", ["\0"] = "a" } do
    local callbacks, log = check.logger "EndElement"
    assert(lxp.new(callbacks, separator):parse("<a xmlns='u'/>"))
    equal(log(), "EndElement('" .. name .. "')")
  end
end)

test("parse returns the parser, and the end may be repeated", function()
  local parser = lxp.new {}
  assert(parser:parse("") == parser and parser:parse("<a/>") == parser)
  assert(parser:parse() == parser and parser:parse(nil) == parser)
  gives("nil,'cannot parse - document is finished'", parser:parse("<b/>"))
  gives("nil,'cannot parse - document is finished'", parser:parse(""))
  gives("parser", parser:parse())
  raises("string expected, got table", parser.parse, parser, {})
end)

test("a syntax error comes after the events before it, and again from every later parse", function()
  local callbacks, log = check.logger "StartElement CharacterData"
  local parser = lxp.new(callbacks)
  local failure = "nil,'mismatched tag',2,4,9"
  gives(failure, parser:parse("<a>\né</b>"))
  equal(log(), "StartElement('a',{}) CharacterData('\né')")
  gives(failure, parser:parse("</a>"))
  gives("2,4,9", parser:pos())
  gives(failure, parser:parse())
  gives(failure, parser:parse())
  equal(log(), "")
end)

test("close ends an unfinished document, and raises if that fails", function()
  for document, message in pairs { [""] = "no element found", ["<a"] = "unclosed token", ["<a></b>"] = "mismatched" } do
    local parser = lxp.new {}
    parser:parse(document)
    raises("error closing parser: " .. message, parser.close, parser)
    raises("parser is closed", parser.pos, parser)
    equal(parser:close(), parser)
  end
  local callbacks, log = check.logger "EndElement"
  gives("parser", lxp.new(callbacks):setrecover(true):parse("<a>"):close())
  equal(log(), "EndElement('a')")
end)

test("close is quiet once parse has ended the document, even in failure", function()
  local parser = lxp.new({}):parse("<a>")
  gives("nil,'no element found',1,4,4", parser:parse())
  equal(parser:close(), parser)
end)

test("every other method refuses a closed parser, and another userdata", function()
  local parser = lxp.new({}):parse("<a/>"):close()
  for method, argument in pairs {
    parse = "x", pos = 1, getcurrentbytecount = 1, stop = 1, getcallbacks = 1, getbase = 1, setbase = "x",
    setencoding = "x", returnnstriplet = true, setblamaxamplification = 2, setblathreshold = 1, setlimits = {},
    setrecover = true, getwarnings = 1,
  } do
    raises("bad argument #1 to '" .. method .. "' (parser is closed)", parser[method], parser, argument)
    raises("Expat expected", parser[method], io.stdout, argument)
  end
  raises("Expat expected", parser.close, io.stdout)
end)

test("setters return the parser, and getters what was set", function()
  local callbacks = {}
  local parser = lxp.new(callbacks)
  gives("nil", parser:getbase())
  equal(parser:setbase("dir/"):setencoding("UTF-8"):returnnstriplet(true):setblamaxamplification(1)
    :setblathreshold(0):setlimits({}):setrecover(false), parser)
  equal(parser:getbase(), "dir/")
  equal(parser:getcallbacks(), callbacks)
  gives("nil,'failed to set BLA maximum amplification'", parser:setblamaxamplification(0.5))
  gives("nil,'failed to set BLA maximum amplification'", parser:setblamaxamplification(0 / 0))
  parser:parse("<a>")
  raises("invalid parser state", parser.setencoding, parser, "UTF-8")
end)

test("pos and getcurrentbytecount describe the event at hand", function()
  local seen, callbacks = {}, {}
  for _, name in ipairs { "StartElement", "EndElement", "CharacterData", "StartCdataSection", "EndCdataSection" } do
    callbacks[name] = function(p) seen[#seen + 1] = check.show(p:pos()) .. "+" .. p:getcurrentbytecount() end
  end
  local parser = lxp.new(callbacks, nil, false)
  gives("1,1,0", parser:pos())
  assert(parser:parse("<r>é<e a='1'/>&amp;\r\n<![CDATA[x]]></r>"))
  equal(table.concat(seen, " "),
    "1,1,1+3 1,4,4+2 1,5,6+10 1,15,16+0 1,15,16+5 1,20,21+2 2,1,23+9 2,10,32+1 2,11,33+3 2,14,36+4")
end)

test("after stop, only the end of the empty tag at hand is reported", function()
  for _, case in ipairs {
    { "StartElement", "<a>x</a>", "StartElement('a',{})", "1,4,4" },
    { "StartElement", "<a/><!--c-->", "StartElement('a',{}) EndElement('a')", "1,5,5" },
    { "CharacterData", "<a>x<b/></a>", "StartElement('a',{}) CharacterData('x')", "1,9,9" },
    { "CharacterData", "<a>x", "StartElement('a',{}) CharacterData('x')", "1,5,5" },
    { "StartNamespaceDecl", "<a xmlns='u'/>", "StartNamespaceDecl(nil,'u')", "1,15,15" },
    { "Comment", "<!--c--><a/>", "Comment('c')", "1,1,1" },
  } do
    local callbacks, log = check.logger "StartElement EndElement CharacterData StartNamespaceDecl Comment"
    local logging = callbacks[case[1]]
    callbacks[case[1]] = function(parser, ...)
      logging(parser, ...)
      gives("true,false", parser:stop(), parser:stop())
    end
    local parser = lxp.new(callbacks, "|")
    gives("nil,'parsing aborted'," .. case[4], parser:parse(case[2]))
    gives("nil,'parsing aborted'," .. case[4], parser:parse("<more/>"))
    equal(log(), case[3])
    raises("error closing parser: parsing aborted", parser.close, parser)
  end
end)

test("stop works between calls, and is false for a finished document", function()
  local parser = lxp.new({}):parse("<a>")
  gives("true", parser:stop())
  gives("nil,'parsing aborted',1,4,4", parser:parse("</a>"))
  gives("false", lxp.new({}):parse("<a/>"):parse():stop())
end)
