-- For each kind of object, every way in which its life can end. Each way makes one.
-- luacheck: globals stress, ignore 512
local deferred, dir, kit, lxp = require "deferred", require "dir", require "kit", require "lxp"
local lom, threat = require "lxp.lom", require "lxp.threat"

local function nothing() end

local function suspended(f, ...)
  coroutine.resume(coroutine.create(f), ...)
end

local function closing(make)
  local body = _VERSION >= "Lua 5.4" and "local object <close> = (...)()" or "(...)():close()"
  local scope = assert((loadstring or load)(body))
  return function() scope(make) end
end

local function parser(on_start)
  return lxp.new { StartElement = on_start or nothing }
end

local ways = {}

ways.parsers = {
  parser,
  closing(function() return parser():parse("<a/>") end),
  function() assert(parser():parse("<a b='c'/>")):close():close() end,
  function() assert(parser():parse("<a><b")) end,
  function() assert(not parser():parse("<a></b>")) end,
  function() assert(not parser(function(p) p:stop() end):parse("<a>")) end,
  function() parser(function(p) pcall(p.close, p) end):parse("<a>") end,
  function() assert(not pcall(function() parser(error):parse("<a>") end)) end,
  function() suspended(function() parser(coroutine.yield):parse("<a>") end) end,
  function() local cycle; cycle = parser(function() return cycle end) end,
  function() assert(threat.new({ threat = {} }):parse("<a>")) end,
  function() assert(lom.parse("<a>b</a>")) end,
}

ways.iterators = {
  function() for _ in kit.words("a b") do end end,
  function() for _ in kit.words("a b") do break end end,
  function() kit.words("a b")() end,
  function() for _ in dir.open("tests") do end end,
  function() for _ in dir.open("tests") do break end end,
  function() dir.open("tests") end,
  closing(function() return (select(2, dir.open("tests"))) end),
  function() assert(not pcall(function() for name in dir.open("tests") do error(name) end end)) end,
  function() suspended(function() for _ in dir.walk("tests") do coroutine.yield() end end) end,
  function() for _ in lxp.events("<a/>") do end end,
  function() for _ in lxp.select("<a><b/><b/></a>", "//b") do break end end,
  function() assert(not pcall(function() for _ in lxp.events("<a") do end end)) end,
}

local dom = require "lxp.dom"
local edited = dom.new("r"):root()
ways.documents = {
  function() assert(dom.parse("<a b='c'>d</a>")) end,
  closing(function() return dom.parse("<a><b/></a>", { preserve = true }) end),
  function() assert(not dom.parse("<a></b>")) end,
  function() suspended(dom.parse, coroutine.yield) end,
  function() suspended(edited.write, edited, coroutine.yield) end,
  function() assert(edited:append { tag = "x", "text" }:remove():clone()) end,
  function() assert(not pcall(edited.append, edited, { tag = "x", { tag = "p:y" } })) end,
  function() edited:setattr("k", tostring {}):children()() end,
  function() assert(edited:find("self::*[@k or $v]", { variables = { v = edited } })) end,
  function() assert(dom.fromdata("r", { a = { "1", "2" } }):data().a) end,
}

local queue = deferred.queue()
ways.deferred_calls = {
  function() deferred.createdeferredcall(nothing, {}) end,
  function() deferred.createdeferredcall(nothing, nil, {}, nil)() end,
  function() assert(not deferred.createdeferredcall(error, {})(nothing)) end,
  function() assert(not pcall(deferred.createdeferredcall(kit.call, error, {}))) end,
  function() suspended(deferred.createdeferredcall(coroutine.yield)) end,
  function() local cycle = {}; cycle[1] = deferred.createdeferredcall(nothing, cycle) end,
  function() queue:post(nothing); assert(queue:run() == 1) end,
  function() local forgotten = deferred.queue(); forgotten:post(nothing, forgotten) end,
  closing(function() return deferred.defer(nothing) end),
}

local waits = require "waits"
local async, log = waits.async, waits.Log.new("")
async.use { watch = function() return nothing end }
local function once() waits.echo(1, "") end
ways.waits = {
  function() waits.echo(0, "a") end,
  once,
  function() async.run(once) end,
  function() assert(not pcall(async.run, function() waits.never("a") end, error)) end,
  function() async.start(waits.never, "a", error):cancel() end,
  function() async.start(once, nothing) end,
  function() waits.ask(tostring, "a") end,
  function() waits.Log.new("a"):join(log) end,
  function() suspended(once) end,
}

function stress.soak(subject, count)
  local all = ways[subject]
  -- A document is several objects: itself, its table of nodes, and those nodes.
  if subject == "documents" then count = count / 5 end
  for i = 1, count do all[i % #all + 1]() end
end
