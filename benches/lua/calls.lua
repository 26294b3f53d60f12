-- The module `calls`, beside the same in C and in mlua.

local measure = require "measure"

local COUNT = 300000

local modules = {
  measure.open("calls-c", "calls"),
  measure.open("calls"),
  measure.open("mlua-checked", "checked"),
  measure.open("mlua-unchecked", "unchecked"),
}

---@type { [1]: string, [2]: fun(calls: table): integer }[]
local cases = {
  { "add", function(calls)
    local add, sum = calls.add, 0
    for i = 1, COUNT do sum = add(sum, i) end
    return sum
  end },
  { "head", function(calls)
    local head, sum = calls.head, 0
    for _ = 1, COUNT do sum = sum + #head("perilune") end
    return sum
  end },
  { "range", function(calls)
    local range, sum = calls.range, 0
    for _ = 1, COUNT do sum = sum + range(8)[8] end
    return sum
  end },
  { "each", function(calls)
    local sum = 0
    calls.each(COUNT, function(i) sum = sum + i end)
    return sum
  end },
  { "counter", function(calls)
    local counter, last = calls.counter, nil
    for i = 1, COUNT do last = counter(i) end
    collectgarbage()
    return last:bump(0)
  end },
  { "bump", function(calls)
    local counter = calls.counter(0)
    for i = 1, COUNT do counter:bump(i) end
    return counter:bump(0)
  end },
}

local names = { "C", "Perilune", "mlua", "mlua without its memory check" }
local ratios = { {}, {}, {}, {} }
measure.header { "Time over C's", "C, ns", names[2], names[3], names[4] }
for number, case in ipairs(cases) do
  local contenders = {}
  for i, calls in ipairs(modules) do contenders[i] = function() return case[2](calls) end end
  local times = { measure.race(contenders) }
  for i, time in ipairs(times) do ratios[i][number] = time / times[1] end
  measure.row { case[1], times[1] / COUNT * 1e9, ratios[2][number], ratios[3][number], ratios[4][number] }
end
local means = {}
for i, name in ipairs(names) do
  means[i] = measure.geometric_mean(ratios[i])
  measure.record("calls " .. name, means[i])
end
measure.row { "mean", "", means[2], means[3], means[4] }
