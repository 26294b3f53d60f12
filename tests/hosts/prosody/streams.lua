-- Prosody's XML libraries, unchanged, in cases that a client cannot bring about at will.
local check = require "tests.support.check"
local test, equal, gives = check.test, check.equal, check.gives
require("host").assert_ours()

local HEADER = "<?xml version='1.0'?><stream:stream xmlns='jabber:client' to='example.org' "
  .. "xmlns:stream='http://etherx.jabber.org/streams'>"
local MESSAGE = "<message to='a@example.org' xml:lang='fr'><body>café &amp;\r\n<![CDATA[<thé>]]></body>"
  .. "<x xmlns='urn:x'/></message> "

local function open_stream(size_limit)
  local seen = {}
  local stream = require("util.xmppstream").new({ notopen = true }, {
    default_ns = "jabber:client",
    streamopened = function(session, attributes) session.notopen, seen[#seen + 1] = nil, attributes.to end,
    streamclosed = function() seen[#seen + 1] = "closed" end,
    handlestanza = function(_, stanza) seen[#seen + 1] = stanza end,
    error = function(_, _, condition) seen[#seen + 1] = condition end,
  }, size_limit)
  return stream, seen
end

test("util.xmppstream gets each stanza with its last byte, and its byte counts add up", function()
  local stream, seen = open_stream(#HEADER + 10)
  assert(stream:feed(HEADER))
  for round = 1, 50 do
    for at = 1, #MESSAGE - 1 do assert(stream:feed(MESSAGE:sub(at, at))) end
    equal(#seen, round + 1)
    assert(stream:feed(" "))
  end
  assert(stream:feed("</stream:stream>"))
  gives("'example.org','closed'", seen[1], seen[52])
  gives("'fr','café &\n<thé>','x'", seen[51].attr["xml:lang"], seen[51]:get_child_text("body"),
    seen[51]:get_child("x", "urn:x").name)
end)

test("util.xmppstream refuses a large stanza, and restricted XML", function()
  gives("nil,'stanza-too-large'", open_stream(200):feed(HEADER .. "<message><body>" .. ("x"):rep(200)))
  for _, text in ipairs { "<!DOCTYPE a [<!ENTITY e 'v'>]>", HEADER .. "<!-- c -->", HEADER .. "<?p?>" } do
    local stream, seen = open_stream()
    gives("nil,'parsing aborted'", stream:feed(text .. MESSAGE))
    equal(seen[#seen], "restricted-xml")
  end
end)

test("util.xmppstream restarts from inside a callback", function()
  local stream, stanzas = nil, 0
  stream = require("util.xmppstream").new({ notopen = true }, {
    default_ns = "jabber:client",
    streamopened = function(session) session.notopen = nil end,
    handlestanza = function(session)
      stanzas, session.notopen = stanzas + 1, true
      stream:reset()
    end,
  })
  assert(stream:feed(HEADER .. "<presence/>") and stream:feed(HEADER .. "<presence/>"))
  equal(stanzas, 2)
end)

test("util.xml builds a stanza, and reports errors", function()
  local parse = require("util.xml").parse
  local stanza = assert(parse("<a xmlns='urn:a' xmlns:p='urn:p' xml:lang='en'><p:b>x &lt; y</p:b></a>"))
  gives("'urn:a','en','x < y'", stanza.attr.xmlns, stanza.attr["xml:lang"], stanza:get_child_text("b", "urn:p"))
  gives("nil,'mismatched tag (line 1, col 6))'", parse("<a></b>"))
  gives("nil,'parsing aborted (line 1, col 12))'", parse("<!DOCTYPE a><a/>"))
end)
