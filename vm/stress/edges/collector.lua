-- Driving the collector by hand, while finalizers raise and allocate and there is no memory for strings.
local t = ...
local kit = t.open "hosting"

local finalized = 0
local function finalize()
  finalized = finalized + 1
  error("from finalizer " .. finalized)
end

for _, refuses in ipairs { false, true } do
  for _ = 1, 10 do
    pcall(coroutine.wrap(function()
      if newproxy then getmetatable(newproxy(true)).__gc = finalize else setmetatable({}, { __gc = finalize }) end
    end))
    t.refuse_strings(refuses)
    pcall(kit.drive_collector)
    t.refuse_strings(false)
  end
end
while not pcall(kit.drive_collector) do end -- luacheck: ignore 563
assert(finalized == 20)
