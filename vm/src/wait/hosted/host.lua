-- A Rust host as the scheduler's loop. Each of its futures resumes one coroutine.

---@type perilune.Scheduler, perilune.Source, table<string, function>
local scheduler, source, natives = ...
local is_over, finish, park, readable = natives.is_over, natives.finish, natives.park, natives.readable
local running, pass, pause = coroutine.running, scheduler.pass, scheduler.pause
local select, unpack = select, table.unpack or unpack

--- For a future of the host's own library, where the function that began it cannot do the yielding.
---@param can_yield boolean
---@return any ... the future's results
local function wait(can_yield)
  repeat until not (can_yield and pause()) or is_over()
  return pass(finish(can_yield))
end

--- The host's own bell wakes its futures. For that of a library which it has loaded, a thread has to wait.
---@param descriptor integer
---@param ready fun()
---@return fun() unwatch
local function watch(descriptor, ready)
  local task = scheduler.detach(function()
    while true do
      readable(descriptor)
      local ok, failure = pcall(ready)
      if not ok then scheduler.fail(failure) end
    end
  end)
  return function() task:cancel() end
end

scheduler.host = { source = source, watch = watch, refusal = natives.refusal }

---@type perilune.Task
local task = {
  is_hosted = true,
  park = function(_, is_parked) park(is_parked) end,
  schedule = function() source.ring(0) end,
}

---@param f function
---@return function body of a coroutine, whose first result shows that it has run to its end
local function prepare(f, ...)
  local arguments, count = { ... }, select("#", ...)
  return function()
    scheduler.tasks[running()] = task
    return true, f(unpack(arguments, 1, count))
  end
end

return wait, prepare
