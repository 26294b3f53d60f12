-- Links and descriptors, which the tests can make and count only on Unix.
local dir = require "dir"
local scratch = require "tests.support.scratch"
local walks = require "tests.support.walks"
local fails, descriptors, listing, with_errors = scratch.fails, scratch.descriptors, walks.listing, walks.with_errors

if not scratch.UNIX then return print("skipped: this is not Unix") end

scratch.with("a/ a/b/ z/ a/b/c a/y m l->a n->nowhere", function(root)
  local function pruning(name) return walks.pruning(root .. "/" .. name) end
  for expected, options in pairs {
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:l1 m:f1 n:l1 z:d1"] = {},
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:d1 l/b:d2 l/b/c:f3 l/y:f2 m:f1 n:l1 z:d1"] = { follow_links = true },
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:d1 m:f1 n:l1 z:d1"] = { follow_links = true, prune = pruning "l" },
    ["a/b:d2 a/b/c:f3 a/y:f2 l/b:d2 l/y:f2"] = { follow_links = true, min_depth = 2, prune = pruning "l/b" },
    ["l/b/c:f3"] = { follow_links = true, min_depth = 3, prune = pruning "a" },
    ["a:d1 l:d1 m:f1 n:l1 z:d1"] = { follow_links = true, max_depth = 1, prune = function() return true end },
  } do
    local got = listing(root, options)
    assert(got == expected, got)
  end
  assert(listing(root .. "/l", {}) == "b:d1 b/c:f2 y:f1", "the root itself may be a link")

  do -- a listing's descriptor is released at the end, by close, on break, and by the collector
    collectgarbage()
    collectgarbage("stop")
    local before = descriptors()
    local iterate = dir.open(root)
    assert(descriptors() == before + 1)
    while iterate() do end -- luacheck: ignore
    assert(descriptors() == before)
    select(2, dir.open(root)):close()
    assert(descriptors() == before)
    for _ in dir.open(root) do break end -- luacheck: ignore
    assert(descriptors() == before + (_VERSION >= "Lua 5.4" and 0 or 1))
    dir.open(root)
    collectgarbage()
    assert(descriptors() == before)
  end

  do -- when descriptors run out, forgotten listings are collected
    scratch.with_few_descriptors(3, function(reason)
      for _ = 1, 20 do
        collectgarbage("stop")
        dir.open(root)
      end
      local kept = {}
      fails(reason, function()
        for i = 1, 4 do kept[i] = dir.open(root) end
      end)
      assert(#kept == 3)
    end)
    collectgarbage("restart")
  end

  do -- a walk's descriptors are released at the end, on break, and by the collector
    collectgarbage()
    local before = descriptors()
    local iterate, walk = dir.walk(root .. "/a")
    assert(walk:next() and descriptors() > before)
    while iterate() do end -- luacheck: ignore
    assert(descriptors() == before and iterate() == nil)
    walk:close()
    fails("walk is closed", iterate)
    for _ in dir.walk(root) do break end -- luacheck: ignore
    if _VERSION < "Lua 5.4" then collectgarbage() end
    assert(descriptors() == before)
  end

  scratch.with_few_descriptors(5, function() -- forgotten walks are collected when descriptors run out
    for _ = 1, 20 do
      collectgarbage("stop")
      local iterate = dir.walk(root .. "/a")
      local path, depth, _
      repeat path, _, depth = iterate() until assert(path) == root .. "/a/b/c"
      assert(depth == 2)
    end
  end)
  collectgarbage("restart")
end)

local reasons = {}

scratch.with("f through->f/x self->self to->f", function(root) -- links to no folder
  reasons.loop = scratch.reason(root .. "/self")
  assert(with_errors(root, { follow_links = true }, reasons) == "f:f1 through:l1 to:f1 | /self loop")
end)

scratch.with("a/ a/up->.. a/z", function(root) -- a cycle is reported, once
  assert(with_errors(root, { follow_links = true }, reasons) == "a:d1 a/z:f2 | /a/up loop")
  fails("cannot open " .. root .. "/a/up: " .. reasons.loop, listing, root, { follow_links = true })
end)

scratch.with("a/ a/b/ z/ z/f a/b/l->../../z z/back->../a", function(root)
  local expected = "b:d1 b/l:d2 b/l/f:f3 | /b/l/back loop"
  assert(with_errors(root .. "/a", { follow_links = true }, reasons) == expected, "a cycle through two links")

  collectgarbage()
  scratch.with_few_descriptors(1, function(reason) -- following a link collects too, and a failure names the link
    reasons.exhausted = reason
    local function walk_after(take_descriptor)
      local function prune(path) if path == root .. "/a/b/l" then take_descriptor() end end
      return with_errors(root .. "/a", { follow_links = true, prune = prune }, reasons)
    end
    collectgarbage("stop")
    assert(walk_after(function() dir.open(root) end) == expected)
    local kept
    assert(walk_after(function() kept = select(2, dir.open(root)) end) == "b:d1 b/l:d2 | /b/l exhausted")
    kept:close()
  end)
  collectgarbage("restart")
end)

do -- a folder that opens but cannot be read is named: on Linux, `net` of a process that has ended
  local child = io.popen("echo $$")
  local root = "/proc/" .. child:read("*a"):match("%d+")
  local function is_readable() return pcall(listing, root .. "/net", {}) end
  local deadline = os.time() + 5
  repeat until not is_readable() or os.time() > deadline
  if pcall(dir.open, root .. "/net") and not is_readable() then
    local got = with_errors(root, { max_depth = 2 }, {})
    assert(got:find(" /net cannot open"), got)
  end
  child:close()
end
