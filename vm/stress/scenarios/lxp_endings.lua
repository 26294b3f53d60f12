-- Parsers that fail, stop, raise, yield or are left open.
local t = ...
local lxp = t.open "lxp"
local threat = t.open "lxp.threat"

local function parser(on_start)
  return t.watch(lxp.new { StartElement = on_start })
end

assert(select(2, parser(false):parse("<a></b>")) == "mismatched tag")
assert(select(2, parser(function(p) p:stop() end):parse("<a><b>")) == "parsing aborted")
t.fails("in a callback", function() parser(function() error("in a callback") end):parse("<a>") end)
parser(function(p) p:close() end):parse("<a><b>")

local unfinished = parser(false)
assert(unfinished:parse("<a><b c='"))
t.fails("error closing parser", unfinished.close, unfinished)

local lenient = parser(false)
lenient:setrecover(true)
assert(lenient:parse("<a>Tom & Jerry</a>") and #lenient:getwarnings() == 1)

assert(not t.watch(threat.new { threat = { depth = 1 } }):parse("<a><b/></a>"))

if t.can_yield then
  local resume = coroutine.wrap(function()
    parser(function(_, name) coroutine.yield(name) end):parse("<a><b><c>")
  end)
  assert(resume() == "a" and resume() == "b")
end
