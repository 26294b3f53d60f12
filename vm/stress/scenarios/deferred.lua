-- Deferred calls, the queue and guards.
local t = ...
local deferred, kit = t.open "deferred", t.open "kit"

local call = deferred.createdeferredcall(kit.spread, kit.spread("a", "b"))
assert(select("#", call()) == 60)
local _, handled = deferred.createdeferredcall(kit.fail)(setmetatable({}, { __call = function(_, why) return why end }))
t.fails("heldheld", error, handled)

local queue, log = t.watch(deferred.queue()), ""
local function note(word) log = log .. word end
queue:post(queue.post, queue, note, "second")
queue:post(note, "first")
queue:post(kit.fail)
t.fails("heldheld", queue.run, queue)
assert(queue:run() == 1 and log == "firstsecond")

local guard = t.watch(deferred.defer(note))
guard:close("!")
assert(log == "firstsecond!")
