-- The coroutines that the scheduler owns, and a module's table `async`.

---@type perilune.Scheduler, table<string, fun(): perilune.Loop>
local scheduler, loops = ...
local error, ipairs, pcall, select, setmetatable, type = error, ipairs, pcall, select, setmetatable, type
local create, resume, status, yield = coroutine.create, coroutine.resume, coroutine.status, coroutine.yield
local running, remove, unpack = coroutine.running, table.remove, table.unpack or unpack
local suspend, may_yield = scheduler.suspend, scheduler.may_yield

---@return {n: integer}
local function pack(...)
  return { n = select("#", ...), ... }
end

---@class perilune.OwnTask: perilune.Task
---@field thread thread
---@field on_end fun(ok: boolean, ...)
---@field group perilune.Group?
---@field is_parked boolean
local Task = {}
Task.__index = Task

function Task:finish(...)
  if self.ended then return end
  self.ended = true
  self.on_end(...)
end

---@param is_parked boolean
function Task:park(is_parked)
  self.is_parked = is_parked
end

function Task:cancel()
  if self.ended then return end
  self.ended = true
  scheduler.release(self.thread)
end

--- Goes on after `resume`. A yield that is no wait is meant for the loop, or else gives the others a turn.
---@param ok boolean
function Task:stepped(ok, ...)
  -- Memory can run out, or a finalizer raise, while a task reports its end.
  if not ok and self.ended then scheduler.fail((...)) end
  if not ok then self:finish(false, ...) end
  if self.ended then return scheduler.release(self.thread) end
  if self.is_parked then return end
  if self.group and self.group.queue then return self:step(yield(...)) end
  if not scheduler.loop or scheduler.loop.signal then scheduler.soon(function() self:step() end) end
end

function Task:step(...)
  if self.ended then return end
  local state = status(self.thread)
  -- Someone has closed it.
  if state == "dead" then return self:finish(true) end
  if state ~= "suspended" then return end
  self.is_parked = false
  return self:stepped(resume(self.thread, ...))
end

function Task:schedule()
  local group = self.group
  if not (group and group.queue) then return self:step() end
  group.queue[#group.queue + 1] = self
  group.wake()
end

---@param call {n: integer} a function and its arguments
---@param on_end fun(ok: boolean, ...)
---@return perilune.OwnTask
local function new_task(call, on_end)
  local task = setmetatable({ on_end = on_end }, Task)
  -- It reports its own end, since a loop may be the last to resume it.
  task.thread = create(function()
    if scheduler.protects then return task:finish(pcall(unpack(call, 1, call.n))) end
    return task:finish(true, call[1](unpack(call, 2, call.n)))
  end)
  scheduler.tasks[task.thread] = task
  return task
end

--- Starts a function in a coroutine that nobody waits for. An error that nobody takes goes to the scheduler.
---@param body function
---@param offer (fun(ok: boolean, ...): boolean)? gets the outcome, and returns whether anyone took it
---@return perilune.OwnTask? task unless the loop has adopted it
function scheduler.detach(body, offer)
  local function on_end(ok, ...)
    if offer then
      local has_returned, result = pcall(offer, ok, ...)
      if not has_returned then return scheduler.fail(result) end
      if result then return end
    end
    if not ok then scheduler.fail((...)) end
  end
  local adopt = scheduler.loop and scheduler.loop.adopt
  if adopt and adopt(function() on_end(pcall(body)) end) then return end
  local task = new_task(pack(body), on_end)
  task:step()
  return task
end

--- Tasks that end together: the first error cancels the rest.
---@class perilune.Group
---@field [integer] perilune.OwnTask
---@field queue perilune.OwnTask[]? those to resume, where only the coroutine that made them may do so
---@field wake fun()
---@field is_closed boolean?
local Group = {}
Group.__index = Group

function Group.wake() end

function Group:close()
  self.is_closed = true
  for _, task in ipairs(self) do task:cancel() end
  self.wake()
end
Group.__close = Group.close

--- Runs the calls until all have ended or the group is closed.
---@param calls {n: integer}[]
---@return {n: integer}[] outcomes of each, as `pcall` gives them
---@return {[1]: any}? failure the first
function Group:run(calls)
  local _ --[[<close>]] = self
  local outcomes, left, failure = {}, #calls, nil
  local can_yield = may_yield()
  local thread = running()
  local is_hosted = can_yield and scheduler.tasks[thread] and scheduler.tasks[thread].is_hosted
  self.queue = (is_hosted or can_yield and scheduler.loop and scheduler.loop.signal) and {} or nil
  if thread then scheduler.holds[thread] = self end
  for place, call in ipairs(calls) do
    if self.is_closed then break end
    self[place] = new_task(call, function(ok, ...)
      outcomes[place], left = pack(ok, ...), left - 1
      if not ok then failure = { (...) } end
      if not ok or left == 0 then self:close() end
    end)
    self[place].group, self[place].is_hosted = self, is_hosted
    self[place]:step()
  end
  local function register(wake)
    self.wake = wake
    -- A finalizer may have run rounds meanwhile.
    if self.is_closed or self.queue and self.queue[1] then wake() end
  end
  while left > 0 and not self.is_closed do
    local task = self.queue and remove(self.queue, 1)
    local refusal = not task and suspend(self, can_yield, register)
    if task then task:step() end
    if refusal then
      failure = { refusal }
      self:close()
    end
  end
  return outcomes, failure
end

---@param name string
---@param position integer
---@param value any
local function check_callable(name, position, value)
  local kind = type(value)
  if kind ~= "function" and kind ~= "table" and kind ~= "userdata" then
    error(("bad argument #%d to '%s' (function expected, got %s)"):format(position, name, kind), 3)
  end
end

local async = {}

function async.run(...)
  local calls, results = pack(...), {}
  if calls.n == 0 then
    local refusal = suspend(setmetatable({}, Group), may_yield(), scheduler.when_idle)
    if refusal then error(refusal, 2) end
    return
  end
  for place = 1, calls.n do
    check_callable("run", place, calls[place])
    calls[place] = pack(calls[place])
  end
  local outcomes, failure = setmetatable({}, Group):run(calls)
  if failure then error(failure[1], 0) end
  for place = 1, calls.n do results[place] = outcomes[place] and outcomes[place][2] end
  return unpack(results, 1, calls.n)
end

function async.start(...)
  local call = pack(...)
  local callback = call.n > 1 and call[call.n] or nil
  check_callable("start", 1, call[1])
  check_callable("start", call.n > 1 and call.n or 2, callback)
  call.n = call.n - 1
  local group, is_over, has_returned = setmetatable({}, Group), false, false
  local function job()
    if is_over then return end
    local outcomes, failure = group:run { call }
    -- The callback may want the job, which its caller does not have yet.
    if not has_returned then suspend(group, true, scheduler.soon) end
    if is_over then return end
    is_over = true
    if failure then return callback(false, failure[1]) end
    return callback(unpack(outcomes[1], 1, outcomes[1].n))
  end
  if scheduler.loop and scheduler.loop.spawn then scheduler.loop.spawn(job) else scheduler.detach(job) end
  has_returned = true
  return {
    cancel = function()
      if is_over then return false end
      is_over = true
      group:close()
      return true
    end,
  }
end

function async.use(loop)
  if type(loop) == "string" and loops[loop] then
    -- Each module may ask for the loop that is in use already.
    if scheduler.loop and scheduler.loop.name == loop then return end
    loop = loops[loop]()
  elseif loop ~= nil and (type(loop) ~= "table" or type(loop.watch) ~= "function") then
    error([[bad argument #1 to 'use' ("uv", "cqueues", "nginx", nil or a table with `watch` expected)]], 2)
  end
  scheduler.loop = loop
  scheduler.follow()
end

scheduler.async = async
