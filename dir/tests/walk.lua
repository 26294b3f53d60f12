local dir = require "dir"
local scratch = require "tests.support.scratch"
local walks = require "tests.support.walks"
local fails, slashed, listing = scratch.fails, scratch.slashed, walks.listing

scratch.with("a/ a/b/ z/ a/b/c a/y m", function(root)
  for expected, options in pairs {
    ["a:d1 a/b:d2 a/b/c:f3 a/y:f2 m:f1 z:d1"] = {},
    ["a:d1 m:f1 z:d1"] = { max_depth = 1 },
    [""] = { max_depth = 0 },
    ["a/b:d2 a/y:f2"] = { min_depth = 2, max_depth = 2 },
    ["a:d1 a/b:d2 a/y:f2 m:f1 z:d1"] = { prune = walks.pruning(root .. "/a/b") },
  } do
    local got = listing(root, options)
    assert(got == expected, got)
  end
  assert(listing(root .. "/a/", {}) == "b:d1 b/c:f2 y:f1")
  assert(dir.walk(root, { sort = true })() == root .. package.config:sub(1, 1) .. "a", "the system's separator")

  local count = 0
  for _ in dir.walk(root) do count = count + 1 end
  assert(count == 6)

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
    local function prune(path) return slashed(path) == root .. "/a" and iterate() end
    iterate = dir.walk(root, { sort = true, prune = prune })
    fails("prune cannot leave out a folder once it has called next", iterate)
    assert(slashed(iterate()) == root .. "/a/b/c")
  end

  scratch.cannot_list(dir.walk, root .. "/none")
  scratch.cannot_list(dir.walk, root .. "/m")
  fails("bad argument #2 to 'walk' (field 'max_depth': number expected", dir.walk, root, { max_depth = {} })
  fails('unknown field "depth"', dir.walk, root, { depth = 1 })
end)

scratch.with("a/ b/ c/ c/x", function(root) -- the walk goes on past what cannot be read
  local missing = { missing = scratch.UNIX and scratch.reason(root .. "/none") or "" }
  assert(walks.with_errors(root .. "/none", {}, missing) == " |  missing")
  -- Removing a folder that was already listed makes it unreadable even to the superuser.
  local function prune(path) if slashed(path) == root .. "/a" then scratch.remove_folder(root .. "/b") end end
  assert(walks.with_errors(root, { prune = prune }, missing) == "a:d1 b:d1 c:d1 c/x:f2 | /b missing")
end)
