-- The scheduler of a state. The first library that waits makes it, and the others find it in the registry, so
-- what this table holds may only change with the version in that key.

---@type fun(descriptors: integer[]), fun(): boolean, boolean
local sleep, may_yield, protects = ...
local error, ipairs, pcall, remove = error, ipairs, pcall, table.remove
local running, resume, status, yield = coroutine.running, coroutine.resume, coroutine.status, coroutine.yield
local close = coroutine.close

--- One library's bell, and who waits for it.
---@class perilune.Source
---@field owner userdata
---@field ring fun(id: integer)
---@field count fun(): integer how many ids have been rung
---@field take fun(): integer? the oldest of those
---@field descriptor fun(): integer readable while there are any
---@field wakes table<integer, fun()>
---@field size integer how many `wakes` there are
---@field loop perilune.Loop? which watches the descriptor
---@field unwatch fun()?

---@class perilune.Loop
---@field watch fun(descriptor: integer, ready: fun(): integer): fun()
---@field signal (fun(can_yield: boolean): fun()?, fun()?)?
---@field spawn fun(body: fun())?
---@field adopt (fun(body: fun()): boolean)? starts a coroutine of the loop at once, if it can do so in this round

--- A coroutine that has an owner to resume it: `run`, `start`, or a Rust host.
---@class perilune.Task
---@field schedule fun(task: perilune.Task) has it resumed
---@field park fun(task: perilune.Task, is_parked: boolean) tells the owner whether the next yield is a wait
---@field ended boolean?
---@field is_hosted boolean? it runs within a future of a Rust host, under that future's caps

---@class perilune.Scheduler
---@field loop perilune.Loop?
---@field host (perilune.Loop|{source: perilune.Source, refusal: fun(): string?})?
local scheduler = {
  --- Whether a yield can cross `pcall`.
  protects = protects,
  ---@type table<thread, perilune.Task>
  tasks = setmetatable({}, { __mode = "kv" }),
  --- What each coroutine waits for.
  ---@type table<thread, {close: fun(self)}>
  holds = setmetatable({}, { __mode = "kv" }),
}
local tasks, holds = scheduler.tasks, scheduler.holds

---@type perilune.Source[], any[][], fun()[]
local sources, failures, idlers = {}, {}, {}
local last_id = 0
local dispatch

local function nothing() end

---@return boolean
local function is_busy()
  for _, source in ipairs(sources) do
    if source.size > 0 then return true end
  end
  return false
end

--- Has the loop watch exactly the bells that someone waits for, so that it can end when nobody does.
local function follow()
  local loop = scheduler.loop or scheduler.host
  for _, source in ipairs(sources) do
    local wanted = source.size > 0 and loop and loop.source ~= source and loop or nil
    if source.loop ~= wanted then
      local unwatch, descriptor = source.unwatch, wanted and source.descriptor()
      source.loop, source.unwatch = wanted, nil
      if unwatch then unwatch() end
      if wanted then
        local ok, result = pcall(wanted.watch, descriptor, dispatch)
        if not ok then
          source.loop = nil
          error(result, 0)
        end
        -- It may have run a round at once, which has changed what is wanted.
        if source.loop == wanted and not source.unwatch then source.unwatch = result else result() end
      end
    end
  end
end

---@param source perilune.Source
---@param wake fun() called once, after the id has been rung
---@return integer id
local function expect(source, wake)
  last_id = last_id + 1
  local id = last_id
  source.wakes[id] = wake
  source.size = source.size + 1
  return id
end

--- Calls `f` in the next round.
---@param f fun()
local function soon(f)
  local source = scheduler.host and scheduler.host.source or sources[1]
  source.ring(expect(source, f))
  follow()
end

--- Keeps an error that has no caller to go to. Whatever runs the next round raises it.
---@param failure any
local function fail(failure)
  failures[#failures + 1] = { failure }
  soon(nothing)
end

--- One round: wakes those whose ids had been rung when it began.
---@return integer count
function dispatch()
  local count = 0
  for _, source in ipairs(sources) do
    for _ = 1, source.count() do
      local id = source.take()
      local wake = source.wakes[id]
      if wake then
        source.wakes[id], source.size, count = nil, source.size - 1, count + 1
        wake()
      end
    end
  end
  while idlers[1] and not is_busy() do remove(idlers)() end
  if failures[2] then soon(nothing) end
  follow()
  if failures[1] then error(remove(failures, 1)[1], 0) end
  return count
end

--- Runs rounds until `is_woken`, and sleeps between them.
---@param is_woken fun(): boolean
---@return string? refusal
local function block(is_woken)
  while not is_woken() do
    local descriptors, count = {}, 0
    for _, source in ipairs(sources) do count = count + source.count() end
    if count == 0 then
      for _, source in ipairs(sources) do
        if source.size > 0 then descriptors[#descriptors + 1] = source.descriptor() end
      end
      -- A finalizer may have run rounds meanwhile.
      if is_woken() then return end
      if not descriptors[1] then return "this would wait forever: only a loop that it blocks could end it" end
      sleep(descriptors)
    end
    dispatch()
  end
end

--- Yields, or returns false where only trying could tell that it is impossible.
---@return boolean
local function pause()
  yield()
  return true
end
if protects and _VERSION < "Lua 5.3" then
  function pause()
    local ok, failure = pcall(yield)
    -- Memory can run out here too.
    if not ok and not tostring(failure):find("yield", 1, true) then error(failure, 0) end
    return ok
  end
end

---@param thread thread
local function resume_loose(thread)
  if status(thread) ~= "suspended" then return end
  local ok, failure = resume(thread)
  if not ok then fail(failure) end
end

--- Waits until the function that `register` is given has been called. A resume from elsewhere changes nothing.
---@param held {close: fun(self)} is closed if the wait is cancelled or fails
---@param can_yield boolean as far as `may_yield` can tell
---@param register fun(wake: fun())
---@return string? refusal why it did not wait
local function suspend(held, can_yield, register)
  local thread, loop, is_woken = running(), scheduler.loop, false
  local task, wait, wake
  if thread then holds[thread] = held end
  if can_yield then task = tasks[thread] end
  if task then
    -- A cancelled task never wakes, and if the loop has resumed it, nothing else ends this wait. But Lua 5.2 cannot
    -- tell the task from a finalizer that runs in its coroutine, which must get its results.
    if task.ended and _VERSION ~= "Lua 5.2" then held:close() end
    wait = function()
      task:park(true)
      return pause() or task:park(false)
    end
    wake = function() task:schedule() end
  elseif loop and loop.signal then
    local own_wait
    own_wait, wake = loop.signal(can_yield)
    wait = own_wait and function()
      own_wait()
      return true
    end
  elseif loop and can_yield then
    wait, wake = pause, function() resume_loose(thread) end
  end

  register(function()
    if is_woken or wait and task and task.ended then return end
    is_woken = true
    if wait then wake() end
  end)
  if wait then follow() end
  while wait and not is_woken do
    if not wait() then wait = nil end
  end
  if is_woken then return end

  local hosts_refusal = scheduler.host and scheduler.host.refusal()
  if hosts_refusal then return hosts_refusal end
  local ok, refusal = pcall(block, function() return is_woken end)
  if ok then return refusal end
  held:close()
  error(refusal, 0)
end

--- Drops what a coroutine waits for, and closes its variables.
---@param thread thread
function scheduler.release(thread)
  local held = holds[thread]
  if held then held:close() end
  local state = status(thread)
  if close and (state == "suspended" or state == "dead") then close(thread) end
end

--- Keeps a call from being a tail call, whose caller LuaJIT would forget.
---@param ... any
---@return any ...
function scheduler.pass(...)
  return ...
end

---@param wake fun() called once nothing is waited for
function scheduler.when_idle(wake)
  idlers[#idlers + 1] = wake
  soon(nothing)
end

---@param source perilune.Source
---@return perilune.Source attached another for the same bell, if a finalizer or a failed attempt came first
function scheduler.attach(source)
  -- First, since no finalizer may run between the search and the store.
  source.wakes, source.size = {}, 0
  for _, known in ipairs(sources) do
    if known.owner == source.owner then return known end
  end
  sources[#sources + 1] = source
  return source
end

scheduler.may_yield, scheduler.suspend = may_yield, suspend
scheduler.dispatch, scheduler.expect, scheduler.follow = dispatch, expect, follow
scheduler.fail, scheduler.pause, scheduler.soon = fail, pause, soon
return scheduler
