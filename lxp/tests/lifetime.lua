-- A parser is freed once, in whatever order it is closed and collected.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives, raises = check.test, check.equal, check.gives, check.raises

local EXTERNAL = "<!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a>&e;<b/></a>"

local function collect()
  for _ = 1, 3 do collectgarbage() end
end

-- An object whose finalizer is `f`.
local function finalized_by(f)
  if not newproxy then return setmetatable({}, { __gc = f }) end
  local proxy = newproxy(true)
  getmetatable(proxy).__gc = f
  return proxy
end

-- Whether what `make` returns is collected. It runs in a coroutine, so that no stale slot keeps it.
local function is_collected(make)
  local weak = setmetatable({}, { __mode = "k" })
  coroutine.wrap(function() weak[make()] = true end)()
  collect()
  return next(weak) == nil
end

test("close twice, and then collect", function()
  assert(is_collected(function() return lxp.new({}):parse("<a b='1'/>"):close():close() end))
end)

test("an unfinished parser is collected with no event and no error", function()
  local callbacks, log = check.logger "EndElement"
  assert(is_collected(function() return lxp.new(callbacks):setrecover(true):parse("<a>") end))
  equal(log(), "")
end)

test("a cycle through the callback table is collected", function()
  assert(is_collected(function()
    local parser
    parser = lxp.new { StartElement = function() return parser end }
    return parser:parse("<a>")
  end))
end)

test("the parser keeps its callbacks alive", function()
  local count = 0
  local parser = lxp.new { StartElement = function() count = count + 1; collect() end }
  collect()
  parser:parse("<a><b/>")
  equal(count, 2)
end)

test("close in a callback stops the parser, and no further event comes", function()
  local document = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a xmlns='u'>x<!--c--><b/>&e;</a>"
  for name in ("XmlDecl EntityDecl StartNamespaceDecl StartElement CharacterData EndElement ExternalEntityRef")
    :gmatch("%S+") do
    local callbacks, log = check.logger "StartElement EndElement CharacterData Comment EndNamespaceDecl"
    callbacks[name] = function(parser)
      gives("true,parser", pcall(parser.close, parser))
      raises("parser is closed", parser.pos, parser)
      log()
      collect()
      return true
    end
    assert(check.show(lxp.new(callbacks, "|"):parse(document)):find("^nil,'parsing aborted',1,%d+,%d+$"), name)
    equal(log(), "", name)
  end
end)

test("a callback that close has caused may close, or raise", function()
  local function unfinished(callback) return lxp.new({ EndElement = callback }):setrecover(true):parse("<a><b>") end
  gives("parser", unfinished(function(parser) parser:close() end):close())
  local parser = unfinished(function() error("mine") end)
  raises("mine", parser.close, parser)
  raises("parser is closed", parser.pos, parser)
end)

test("a subparser is closed however its callback ends", function()
  for _, ending in ipairs {
    function() error("mine") end,
    function(parent) parent:close() end,
    function(parent) parent:stop() end,
    function(_, subparser) subparser:close() end,
  } do
    local kept
    local parser = lxp.new { ExternalEntityRef = function(parent, subparser)
      kept = subparser
      ending(parent, subparser)
      return true
    end }
    pcall(parser.parse, parser, EXTERNAL)
    raises("parser is closed", kept.parse, kept, "x")
  end
end)

test("a parser that a finalizer resurrects is closed", function()
  local resurrected
  coroutine.wrap(function()
    local holder = {}
    holder.keeper = finalized_by(function() resurrected = holder.parser end)
    holder.parser = lxp.new({}):parse("<a>")
  end)()
  collect()
  raises("parser is closed", resurrected.parse, resurrected, "</a>")
  equal(resurrected:close(), resurrected)
end)

test("a finalizer may use or close the parser while it runs", function()
  for _, method in ipairs { "close", "stop", "parse", "pos" } do
    local ran = false
    local parser = lxp.new { StartElement = function() end }
    local function arm() finalized_by(function() ran = true; pcall(parser[method], parser) end) end
    parser:parse("<a>")
    coroutine.wrap(arm)()
    local chunk, ok = ("<b c='1' d='2'/>"):rep(500), true
    while ok and not ran do ok = pcall(parser.parse, parser, chunk) end
    assert(ran, method)
    pcall(parser.close, parser)
    raises("parser is closed", parser.pos, parser)
  end
end)

if check.CAN_YIELD then
  local function suspended()
    local parser = lxp.new { StartElement = function() coroutine.yield() end }
    local resume = coroutine.wrap(function() return parser:parse("<a><b/></a>") end)
    resume()
    return parser, resume
  end

  test("a parser that is suspended in a callback can be collected, or closed", function()
    assert(is_collected(suspended))
    local parser, resume = suspended()
    equal(parser:close(), parser)
    gives("nil,'parsing aborted',1,4,4", resume())
  end)
end

if check.HAS_CLOSE then
  test("<close> frees the parser and never raises", function()
    local function closing(parser) assert(load("local p <close> = ..."))(parser) end
    local parser = lxp.new({}):parse("<a><unfinished")
    closing(parser)
    raises("parser is closed", parser.pos, parser)
    closing(parser)
    gives("nil,'parsing aborted'", lxp.new({ StartElement = closing }):parse("<a/>"))
  end)
end
