local dir = require "dir"
local scratch = require "tests.support.scratch"
local fails, descriptors = scratch.fails, scratch.descriptors

local setup = "mkdir sub && touch file && ln -s nowhere link && mkfifo pipe && (touch \"$(printf 'caf\\351')\" || true)"
scratch.with(setup, function(root)
  do -- lists every entry with its kind
    local kinds, count = {}, 0
    for name, kind in dir.open(root) do kinds[name], count = kind, count + 1 end
    local expected = {
      ["."] = "directory", [".."] = "directory", sub = "directory",
      file = "file", link = "link", pipe = "named pipe",
    }
    for name, kind in pairs(expected) do assert(kinds[name] == kind, name) end
    -- Some file systems refuse a name that is not UTF-8.
    local odd = io.open(root .. "/caf\233")
    assert(count == (odd and 7 or 6) and kinds["caf\233"] == (odd and "file"))
    if odd then odd:close() end
    local devices = {}
    for name, kind in dir.open("/dev") do devices[name] = kind end
    assert(devices.zero == "char device" or devices.zero == "file", devices.zero)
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

  do -- the descriptor is released at the end, by close, on break, and by the collector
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
    scratch.with_few_descriptors(3, function()
      for _ = 1, 20 do
        collectgarbage("stop")
        dir.open(root)
      end
      local kept = {}
      fails("Too many open files", function()
        for i = 1, 4 do kept[i] = dir.open(root) end
      end)
      assert(#kept == 3)
    end)
    collectgarbage("restart")
  end

  fails("cannot open " .. root .. "/none\255: No such file or directory", dir.open, root .. "/none\255")
  fails("cannot open " .. root .. "/file: Not a directory", dir.open, root .. "/file")
  fails("bad argument #1 to 'open' (path contains a NUL byte)", dir.open, root .. "\0/x")
  fails("bad argument #1 to 'open' (string expected, got no value)", dir.open)
end)

scratch.with("touch $(seq -f 'a-rather-long-file-name-%g' 3000)", function(root) -- more than one read holds
  local seen, count = {}, 0
  for name in dir.open(root) do
    assert(not seen[name], name)
    seen[name], count = true, count + 1
  end
  assert(count == 3002 and seen["a-rather-long-file-name-1"] and seen["a-rather-long-file-name-3000"])
end)
