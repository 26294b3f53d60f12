local dir = require "dir"
local scratch = require "tests.support.scratch"
local fails, descriptors = scratch.fails, scratch.descriptors

local function listing(root, options)
  options.sort = true
  local lines = {}
  for path, kind, depth in dir.walk(root, options) do
    assert(path:sub(1, #root) == root, path)
    lines[#lines + 1] = path:sub(#root + 1):gsub("^/", "") .. ":" .. kind:sub(1, 1) .. depth
  end
  return table.concat(lines, " ")
end

scratch.with("mkdir -p a/b z && touch a/b/c a/y m && ln -s a l && ln -s nowhere n", function(root)
  local function pruning(name)
    return function(path) return path == root .. "/" .. name end
  end
  for expected, options in pairs {
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:l1 m:f1 n:l1 z:d1"] = {},
    ["a:d1 l:l1 m:f1 n:l1 z:d1"] = { max_depth = 1 },
    [""] = { max_depth = 0 },
    ["a/b:d2 a/y:f2"] = { min_depth = 2, max_depth = 2 },
    ["a:d1 a/b:d2 a/y:f2 l:l1 m:f1 n:l1 z:d1"] = { prune = pruning "a/b" },
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:d1 l/b:d2 l/b/c:f3 l/y:f2 m:f1 n:l1 z:d1"] = { follow_links = true },
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 l:d1 m:f1 n:l1 z:d1"] = { follow_links = true, prune = pruning "l" },
    ["a/b:d2 a/b/c:f3 a/y:f2 l/b:d2 l/y:f2"] = { follow_links = true, min_depth = 2, prune = pruning "l/b" },
    ["l/b/c:f3"] = { follow_links = true, min_depth = 3, prune = pruning "a" },
    ["a:d1 l:d1 m:f1 n:l1 z:d1"] = { follow_links = true, max_depth = 1, prune = function() return true end },
  } do
    local got = listing(root, options)
    assert(got == expected, got)
  end
  assert(listing(root .. "/a/", {}) == "b:d1 b/c:f2 y:f1")
  assert(listing(root .. "/l", {}) == "b:d1 b/c:f2 y:f1", "the root itself may be a link")

  local count = 0
  for _ in dir.walk(root) do count = count + 1 end
  assert(count == 8)

  do -- descriptors are released at the end, on break, and by the collector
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

  do -- a callback's error passes unchanged, and a callback may close its walk
    local failure = {}
    assert(select(2, pcall(listing, root, { prune = function() error(failure) end })) == failure)
    local iterate, walk
    iterate, walk = dir.walk(root, { min_depth = 9, prune = function() walk:close() end })
    assert(iterate() == nil)
    iterate, walk = dir.walk(root, { min_depth = 9, prune = function() walk:close() return true end })
    assert(iterate() == nil)
  end

  do -- a prune that moves the walk on cannot then leave out a folder, which would be another one
    local iterate
    local function prune(path) return path == root .. "/a" and iterate() end
    iterate = dir.walk(root, { sort = true, prune = prune })
    fails("prune cannot leave out a folder once it has called next", iterate)
    assert(iterate() == root .. "/a/b/c")
  end

  fails("cannot open " .. root .. "/none: No such file or directory", dir.walk, root .. "/none")
  fails("cannot open " .. root .. "/m: Not a directory", dir.walk, root .. "/m")
  fails("bad argument #2 to 'walk' (field 'max_depth': number expected", dir.walk, root, { max_depth = {} })
  fails('unknown field "depth"', dir.walk, root, { depth = 1 })
end)

local function with_errors(root, options)
  local errors = {}
  function options.on_error(path, message, errno)
    assert(message:find("cannot open " .. path .. ": ", 1, true) == 1 and errno > 0, message)
    errors[#errors + 1] = path:sub(#root + 1) .. " " .. message:match(".*: (%w+ %w+)")
  end
  return listing(root, options) .. " | " .. table.concat(errors, ", ")
end

scratch.with("mkdir a && ln -s .. a/up && touch a/z", function(root) -- a cycle is reported, once
  assert(with_errors(root, { follow_links = true }) == "a:d1 a/z:f2 | /a/up Too many")
  fails("cannot open " .. root .. "/a/up: Too many levels", listing, root, { follow_links = true })
  assert(with_errors(root .. "/none", {}) == " |  No such")
end)

scratch.with("mkdir a b c && touch c/x", function(root) -- the walk goes on past what cannot be read
  -- Removing a folder that was already listed makes it unreadable even to the superuser.
  local options = { prune = function() os.remove(root .. "/b") end }
  assert(with_errors(root, options) == "a:d1 b:d1 c:d1 c/x:f2 | /b No such")
end)

scratch.with("touch f && ln -s f/x through && ln -s self self && ln -s f to", function(root) -- links to no folder
  assert(with_errors(root, { follow_links = true }) == "f:f1 through:l1 to:f1 | /self Too many")
end)

scratch.with("mkdir -p a/b z && touch z/f && ln -s ../../z a/b/l && ln -s ../a z/back", function(root)
  local expected = "b:d1 b/l:d2 b/l/f:f3 | /b/l/back Too many"
  assert(with_errors(root .. "/a", { follow_links = true }) == expected, "a cycle through two links")

  collectgarbage()
  scratch.with_few_descriptors(1, function() -- following a link collects too, and a failure names the link
    local function walk_after(take_descriptor)
      local function prune(path) if path == root .. "/a/b/l" then take_descriptor() end end
      return with_errors(root .. "/a", { follow_links = true, prune = prune })
    end
    collectgarbage("stop")
    assert(walk_after(function() dir.open(root) end) == expected)
    local kept
    assert(walk_after(function() kept = select(2, dir.open(root)) end) == "b:d1 b/l:d2 | /b/l Too many")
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
    local got = with_errors(root, { max_depth = 2 })
    assert(got:find(" /net %u"), got)
  end
  child:close()
end
