local dir = require "dir"
local scratch = require "tests.support.scratch"
local fails = scratch.fails

scratch.with("sub/ file link->nowhere pipe|", function(root)
  do -- lists every entry with its kind
    local expected = { ["."] = "directory", [".."] = "directory", sub = "directory", file = "file" }
    if scratch.UNIX then
      expected.link, expected.pipe = "link", "named pipe"
      -- Some file systems refuse a name that is not UTF-8.
      expected["caf\233"] = pcall(scratch.write, root .. "/caf\233", "") and "file" or nil
    end
    for name, kind in dir.open(root) do
      assert(expected[name] == kind, name)
      expected[name] = nil
    end
    assert(not next(expected), next(expected))
  end

  do -- the iterator works alone, and shares its place with the handle
    local iterate, handle = dir.open(root .. "/sub")
    assert(iterate() .. handle:next() == "...")
    assert(iterate() == nil and handle:next() == nil and iterate() == nil)
    handle:close()
    handle:close()
    fails("directory is closed", iterate)
    fails("directory is closed", handle.next, handle)
    fails("dir.Listing expected", handle.next, io.stdout)
  end

  do -- the iterator keeps its handle alive
    local iterate = dir.open(root)
    collectgarbage()
    assert(iterate() and iterate() and iterate())
    while iterate() do end -- luacheck: ignore
  end

  scratch.cannot_list(dir.open, root .. "/none")
  scratch.cannot_list(dir.open, root .. "/file")
  fails("bad argument #1 to 'open' (path contains a NUL byte)", dir.open, root .. "\0/x")
  fails("bad argument #1 to 'open' (string expected, got no value)", dir.open)
end)

scratch.with("", function(root) -- more than one read holds
  for i = 1, 3000 do scratch.write(root .. "/a-rather-long-file-name-" .. i, "") end
  local seen, count = {}, 0
  for name in dir.open(root) do
    assert(not seen[name], name)
    seen[name], count = true, count + 1
  end
  assert(count == 3002 and seen["a-rather-long-file-name-1"] and seen["a-rather-long-file-name-3000"])
end)

if scratch.UNIX then
  local devices = {}
  for name, kind in dir.open("/dev") do devices[name] = kind end
  assert(devices.zero == "char device" or devices.zero == "file", devices.zero)
  scratch.cannot_list(dir.open, "none\255")
else
  fails("UTF-8", dir.open, "none\255")
end
