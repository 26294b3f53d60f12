-- One library's part in the scheduler: the loop around its futures, and the calls that its threads queue.

---@type perilune.Scheduler, perilune.Source, fun(pending: userdata): boolean, fun(pending: userdata): ...
local scheduler, source, poll, finish = ...
local expect, pass, suspend = scheduler.expect, scheduler.pass, scheduler.suspend

---@param pending {arm: fun(self, id: integer), close: fun(self), refuse: fun(self, why: string)}
---@param can_yield boolean
---@return any ... the future's results
local function wait(pending, can_yield)
  local _ --[[<close>]] = pending
  local function register(wake) pending:arm(expect(source, wake)) end
  repeat
    local refusal = suspend(pending, can_yield, register)
    if refusal then pending:refuse(refusal) end
  until poll(pending)
  return pass(finish(pending))
end

---@param inbox userdata
---@param callback function
local function listen(inbox, callback)
  local function deliver()
    local count, has_senders = inbox:check()
    if has_senders then inbox:arm(expect(source, deliver)) end
    for _ = 1, count do
      local call = inbox:take()
      if not call then break end
      scheduler.detach(function() return callback(call:arguments()) end, function(...) return call:reply(...) end)
    end
  end
  deliver()
  scheduler.follow()
end

source = scheduler.attach(source)
return wait, listen, source
