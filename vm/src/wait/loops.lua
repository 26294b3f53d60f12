-- The loops that `async.use` knows by name.
-- luacheck: read globals ngx

---@type perilune.Scheduler
local scheduler = ...
---@type table<string, fun(): perilune.Loop>
local loops = {}
local unpack = table.unpack or unpack

function loops.uv()
  local editor = rawget(_G, "vim")
  local editor_uv = type(editor) == "table" and (editor.uv or editor.loop)
  local uv, schedule = editor_uv or require "luv", editor_uv and editor.schedule

  local function watch(descriptor, ready)
    local poll = assert(uv.new_socket_poll(descriptor))
    local on_readable = ready
    if schedule then
      -- The editor's API is closed to the loop's callbacks. The descriptor stays readable until its turn comes.
      local function later()
        if poll:is_closing() then return end
        poll:start("r", on_readable)
        ready()
      end
      function on_readable()
        poll:stop()
        schedule(later)
      end
    end
    poll:start("r", on_readable)
    return function() poll:close() end
  end
  return { name = "uv", watch = watch }
end

function loops.cqueues()
  local cqueues, condition = require "cqueues", require "cqueues.condition"
  local watched, changed, pumps = {}, condition.new(), setmetatable({}, { __mode = "k" })

  local function pump(controller)
    while next(watched) do
      local objects = { changed }
      for object in pairs(watched) do objects[#objects + 1] = object end
      cqueues.poll(unpack(objects))
      local ok, failure = pcall(scheduler.dispatch)
      if not ok then controller:wrap(function() error(failure, 0) end) end
    end
    pumps[controller] = nil
  end

  -- Each controller has a pump of its own, since another may not be running.
  local function start_pump()
    local controller = cqueues.running()
    if controller and not pumps[controller] then
      pumps[controller] = true
      controller:wrap(pump, controller)
    end
  end

  local function watch(descriptor)
    local object = { pollfd = descriptor, events = "r" }
    watched[object] = true
    changed:signal()
    start_pump()
    return function()
      watched[object] = nil
      changed:signal()
    end
  end

  local function signal(can_yield)
    local controller, is_direct = cqueues.running()
    if not (can_yield and controller and is_direct) then return end
    local woken = condition.new()
    local function wait()
      start_pump()
      woken:wait()
    end
    return wait, function() woken:signal() end
  end

  local function spawn(body)
    local controller = cqueues.running()
    if not controller then error("under cqueues, a job must be started from inside a controller", 3) end
    controller:wrap(body)
  end
  return { name = "cqueues", watch = watch, signal = signal, spawn = spawn }
end

-- nginx cannot watch a descriptor for Lua, so one timer in each worker looks, less often while nothing happens. A
-- coroutine belongs to its request, which jobs and callbacks may outlive, so those are light threads of that timer.
function loops.nginx()
  local SHORTEST, LONGEST = 0.001, 0.008
  -- A timer's threads are only freed with it.
  local MOST_THREADS = 500
  local YIELDING_PHASES = {
    server_rewrite = true, rewrite = true, access = true, content = true, preread = true, timer = true,
    ssl_cert = true, ssl_session_fetch = true, ssl_client_hello = true,
  }
  local semaphore = require "ngx.semaphore"
  local waiting, jobs, watches = setmetatable({}, { __mode = "k" }), {}, 0
  local pump_thread, threads, retry_at, start_pump = nil, 0, 0, nil

  local function adopt(body)
    if not pump_thread or coroutine.running() ~= pump_thread then return false end
    threads = threads + 1
    ngx.thread.spawn(body)
    return true
  end

  -- An idle callback must not keep a worker from ending.
  local function has_work()
    return jobs[1] or watches > 0 and (next(waiting) or not ngx.worker.exiting())
  end

  local function pump()
    if pump_thread then return end
    pump_thread, threads, retry_at = coroutine.running(), 0, 0
    local delay = SHORTEST
    while has_work() and threads < MOST_THREADS do
      local due = jobs
      jobs = {}
      for _, job in ipairs(due) do adopt(job) end
      ngx.sleep(delay)
      local ok, result = pcall(scheduler.dispatch)
      if not ok then ngx.log(ngx.ERR, tostring(result)) end
      delay = (result ~= 0 or due[1]) and SHORTEST or math.min(2 * delay, LONGEST)
    end
    pump_thread = nil
    if has_work() then start_pump() end
  end

  -- nginx drops a timer when too many are running, so those who wait try again.
  function start_pump()
    if pump_thread or ngx.get_phase() == "init" or ngx.now() < retry_at then return end
    assert(ngx.timer.at(0, pump))
    retry_at = ngx.now() + 0.5
  end

  local function watch()
    watches = watches + 1
    start_pump()
    return function() watches = watches - 1 end
  end

  local function signal(can_yield)
    if not (can_yield and YIELDING_PHASES[ngx.get_phase()]) then return end
    local woken = semaphore.new()
    waiting[woken] = true
    local function wait()
      start_pump()
      woken:wait(1)
    end
    return wait, function()
      waiting[woken] = nil
      woken:post(1)
    end
  end

  local function spawn(body)
    jobs[#jobs + 1] = body
    start_pump()
  end
  return { name = "nginx", watch = watch, signal = signal, spawn = spawn, adopt = adopt }
end

return loops
