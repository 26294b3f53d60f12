-- Listings and walks that end in each way, over this crate's own folders.
-- luacheck: ignore 512
local t = ...
local dir = t.open "dir"

local names = {}
local next_entry, listing = dir.open("tests")
t.watch(listing)
for name, kind in next_entry do names[name] = kind end
assert(names.stress == "directory" and names[".."])

for _ in dir.open("scenarios") do break end
assert(t.watch(select(2, dir.open("scenarios"))):next())
t.fails("cannot open missing", dir.open, "missing")

local depths = {}
local next_path, walk = dir.walk(".", { sort = true, prune = function(path) return path ~= "./tests" end })
t.watch(walk)
for path, _, depth in next_path do depths[path] = depth end
assert(depths["./tests/stress"] == 2 and not depths["./scenarios/dir.lua"])

for _, _, depth in dir.walk("tests") do
  if depth == 2 then break end
end

local code
for _ in dir.walk("missing", { on_error = function(_, _, errno) code = errno end }) do end
assert(code == 2)
