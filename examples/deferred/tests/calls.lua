-- Deferred calls, and the queue that is built on them.
local deferred = require "deferred"
local unpack = table.unpack or unpack

local function joined(...)
  local words = {}
  for i = 1, select("#", ...) do words[i] = tostring((select(i, ...))) end
  return table.concat(words, " ")
end

local call = deferred.createdeferredcall(joined, nil, 2, nil)
assert(type(call) == "function" and call() == "nil 2 nil")
assert(joined(call(error)) == "true nil 2 nil")
assert(deferred.createdeferredcall(select, "#", unpack({}, 1, 1000))() == 1000)

local failing = deferred.createdeferredcall(error, "no", 0)
assert(joined(pcall(failing)) == "false no")
assert(joined(failing(string.upper)) == "false NO")
assert(select(2, pcall(deferred.createdeferredcall, 1)):find("#1 to 'createdeferredcall'", 1, true))

-- Events run in order, with those that they post.
local queue, log = deferred.queue(), {}
local function note(...) log[#log + 1] = joined(...) end
queue:post(note, "first", nil)
queue:post(queue.post, queue, note, "third")
queue:post(note, "second")
assert(#queue == 3 and #log == 0)
assert(queue:run() == 4 and #queue == 0)
assert(table.concat(log, ", ") == "first nil, second, third")

-- Without a handler, an error leaves the later events waiting.
log = {}
for _, word in ipairs { "one", "two" } do queue:post(error, word, 0) end
queue:post(note, "last")
assert(joined(pcall(queue.run, queue)) == "false one" and #queue == 2)
assert(queue:run(note) == 2 and table.concat(log, ", ") == "two, last")

if _VERSION ~= "Lua 5.1" then
  queue:post(coroutine.yield, "paused")
  local resume = coroutine.wrap(queue.run)
  assert(resume(queue) == "paused" and resume() == 1)
end

-- An event that refers to its queue does not keep it alive.
local weak = setmetatable({}, { __mode = "k" })
coroutine.wrap(function()
  local forgotten = deferred.queue()
  forgotten:post(print, forgotten)
  weak[forgotten] = true
end)()
collectgarbage()
collectgarbage()
assert(next(weak) == nil)
