-- A source that yields while a tree is half built: to the end, with an error, and abandoned.
local t = ...
t.open "lxp"
local lom = t.open "lxp.lom"

local function started()
  local thread = coroutine.create(function() return lom.parse(coroutine.yield) end)
  local function resume(...)
    local ok, result = coroutine.resume(thread, ...)
    if not ok then error(result, 0) end
    return result
  end
  resume()
  resume("<a k='v'>one<b>")
  return resume
end

local resume = started()
resume("two</b></a>")
assert(resume()[2][1] == "two")
t.fails("bad chunk #2", started(), {})
started()
