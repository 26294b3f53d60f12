-- Each fiber has a C stack of its own, and may sleep anywhere.
local fiber, host, lxp = require "fiber", require "host", require "lxp"
host.assert_ours()
host.assert_dir_works()

-- Runs `body(i)` in `count` fibers, and raises if any does.
local function in_fibers(count, body)
  local fibers, failed, reason = {}, 0, nil
  for i = 1, count do
    fibers[i] = fiber.new(body, i)
    fibers[i]:set_joinable(true)
  end
  for _, each in ipairs(fibers) do
    local ok, failure = each:join()
    if not ok then failed, reason = failed + 1, failure end
  end
  assert(failed == 0, ("%d of %d fibers failed: %s"):format(failed, count, reason))
end

-- All sleep in a callback at once, and wake in another order. Later rounds get the stacks of earlier ones.
for _ = 1, 3 do
  local asleep, most = 0, 0
  in_fibers(5000, function(i)
    local names = {}
    local parser = lxp.new { StartElement = function(_, name)
      asleep = asleep + 1
      most = math.max(most, asleep)
      fiber.sleep(0.001 + i * 7919 % 50 / 1000)
      asleep, names[#names + 1] = asleep - 1, name
    end }
    assert(parser:parse(("<a%d><b/><c/></a%d>"):format(i, i)))
    assert(parser:parse())
    host.equal(table.concat(names, " "), ("a%d b c"):format(i))
  end)
  host.equal(most, 5000)
end

in_fibers(500, function(i) host.read_with(function() fiber.sleep(i % 5 / 1000) end) end)

-- Runaway recursion raises, before it overflows a fiber's small stack.
local function recurse()
  lxp.new({ StartElement = function()
    fiber.yield()
    recurse()
  end }):parse("<a/>")
end
in_fibers(10, function()
  local _, failure = pcall(recurse)
  assert(tostring(failure):find("stack overflow"), failure)
end)
