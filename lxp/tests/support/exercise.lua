-- Parses a document while callbacks, coroutines and finalizers call methods at random, and checks what must hold
-- whatever they do. The tests run it on a few documents, and the `methods` fuzz target on many.
local lxp, threat, check = require "lxp", require "lxp.threat", require "tests.support.check"

local THROWN = {}
local LIMITS = { "depth", "attributes", "token", "nesting", "amplification" }

-- The messages that a method may raise here. A panic is not among them.
local EXPECTED = {
  "parser is closed", "parser is busy", "is already in use", "error closing parser", "invalid parser state",
  "callback is not a function", "yield",
}

local function finalized_by(f)
  if newproxy then getmetatable(newproxy(true)).__gc = f else setmetatable({}, { __gc = f }) end
end

return function(document, seed)
  local random = check.random(seed)
  local callbacks, parsers, suspended = {}, {}, {}
  -- How many events a closed or stopped parser may still give. A finalizer can run while one is on its way.
  local owed, on_its_way = {}, 0
  local function allow(parser, count) owed[parser] = math.min(owed[parser] or math.huge, count + on_its_way) end
  local budget, violation = 200, nil

  local function pick(list) return list[random(#list)] end
  local function piece()
    local at = random(#document + 1)
    return document:sub(at, at + random(64))
  end

  -- A finalizer cannot raise, so the first violation is kept for the end.
  local function tolerate(ok, problem)
    if ok or problem == THROWN then return end
    for _, part in ipairs(EXPECTED) do
      if tostring(problem):find(part, 1, true) then return end
    end
    violation = violation or tostring(problem)
  end

  local function resume(thread)
    if coroutine.status(thread) ~= "suspended" then return end
    tolerate(coroutine.resume(thread))
    suspended[#suspended + 1] = thread
  end

  local act
  local actions = {
    function(p) p:parse(piece()) end,
    function(p) p:parse(document) end,
    function(p) p:parse() end,
    function(p) resume(coroutine.create(function() p:parse(piece()) end)) end,
    function(p) p:close(); allow(p, 0) end,
    function(p) if p:stop() then allow(p, 1) end end,
    function(p) p:pos(); p:getcurrentbytecount(); p:getwarnings(); p:getbase(); p:getcallbacks() end,
    function(p) p:setbase(piece()) end,
    function(p) p:setencoding(pick { "UTF-8", "UTF-16", "latin1", "Shift_JIS", "?" }) end,
    function(p) p:returnnstriplet(random(2) == 1) end,
    function(p) p:setrecover(random(2) == 1) end,
    function(p) p:setlimits { [pick(LIMITS)] = random(8) - 1 } end,
    function(p) p:setblathreshold(random(1000)); p:setblamaxamplification(random(4)) end,
    function() callbacks[pick(check.CALLBACKS)] = pick { false, 42, callbacks.Comment or false } end,
    function() collectgarbage("step", 16) end,
    function() finalized_by(function() on_its_way = 1; act(); on_its_way = 0 end) end,
    function() if #suspended > 0 then resume(table.remove(suspended, random(#suspended))) end end,
  }
  function act()
    budget = budget - 1
    if budget > 0 then tolerate(pcall(pick(actions), pick(parsers))) end
  end

  local odds = 2 ^ random(6)
  for _, name in ipairs(check.CALLBACKS) do
    callbacks[name] = random(4) > 1 and function(parser, subparser)
      if owed[parser] == 0 then violation = violation or name .. " came after close or stop" end
      owed[parser] = owed[parser] and owed[parser] - 1
      if type(subparser) == "userdata" then
        parsers[#parsers + 1] = subparser
        tolerate(pcall(subparser.parse, subparser, budget > 0 and piece() or ""))
        budget = budget - 1
      end
      while budget > 0 and random(odds) == 1 do act() end
      local ending = random(4 * odds)
      if ending == 1 then error(THROWN) elseif ending == 2 then coroutine.yield() end
      return ending ~= 3
    end or nil
  end

  for i = 1, 2 do
    callbacks._nonstrict, callbacks.threat = true, { depth = random(20) }
    local new = random(4) == 1 and threat.new or lxp.new
    -- The threshold keeps an entity bomb small.
    parsers[i] = new(callbacks, pick { "", "|" }, random(2) == 1):setrecover(random(3) == 1):setblathreshold(10000)
  end
  local size = random(#document + 1)
  for at = 1, #document + size, size do
    local chunk = at <= #document and document:sub(at, at + size - 1) or nil
    resume(coroutine.create(function() parsers[1]:parse(chunk) end))
    for _, thread in ipairs { table.remove(suspended) } do resume(thread) end
    if random(odds) == 1 then act() end
  end

  -- Some are closed, and the rest are left to the collector, suspended or not.
  budget = 0
  for _, parser in ipairs(parsers) do
    if random(2) == 1 then
      tolerate(pcall(parser.close, parser))
      check.raises("parser is closed", parser.pos, parser)
    end
  end
  assert(not violation, violation)
end
