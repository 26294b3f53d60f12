-- A folder for one test, and what tests may expect of the system.
local scratch = {}

-- Elsewhere the tests have no links, pipes or descriptors, and not every byte may be in a name.
scratch.UNIX = package.config:sub(1, 1) == "/"

local function shell(unix, windows, ...)
  local words = { ... }
  for i, word in ipairs(words) do
    words[i] = scratch.UNIX and "'" .. word:gsub("'", [['\'']]) .. "'" or '"' .. word:gsub("/", "\\") .. '"'
  end
  local command = (scratch.UNIX and unix or windows) .. " " .. table.concat(words, " ")
  local status = os.execute(command)
  assert(status == true or status == 0, command)
end

function scratch.slashed(path)
  return scratch.UNIX and path or (path:gsub("\\", "/"))
end

function scratch.write(path, text)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
end

function scratch.remove_folder(path)
  shell("rm -r", "rmdir /s /q", path)
end

-- A path that nothing has. With Windows's older C library, `os.tmpname` gives one in the drive's root.
function scratch.new_path()
  local path = os.tmpname()
  os.remove(path)
  return scratch.slashed(path:find("^\\") and os.getenv("TEMP") .. path .. os.time() or path)
end

-- Runs `body` with the path of a new folder, and removes it. `entries` lists what is in it, as `ls -F`
-- would: `file`, `folder/`, `link->target` and `pipe|`. The last two are left out where there are none.
function scratch.with(entries, body)
  local root = scratch.new_path()
  shell("mkdir", "mkdir", root)
  for entry in entries:gmatch("%S+") do
    local name, mark, target = entry:match("^(.-)(%->)(.*)")
    if not name then name, mark = entry:match("^(.-)([/|]?)$") end
    local path = root .. "/" .. name
    if mark == "" then
      scratch.write(path, "")
    elseif mark == "/" then
      shell("mkdir", "mkdir", path)
    elseif scratch.UNIX then
      if target then shell("ln -s", nil, target, path) else shell("mkfifo", nil, path) end
    end
  end
  local ok, failure = xpcall(function() body(root) end, debug.traceback)
  scratch.remove_folder(root)
  if not ok then error(failure, 0) end
end

-- Why this path cannot be opened, in the words of Lua's C library, which on Unix are the system's.
function scratch.reason(path)
  local file, message = io.open(path)
  assert(not file, path)
  return message:sub(#path + 3)
end

-- How many descriptors this process has open.
function scratch.descriptors()
  local count = 0
  for _ in require("dir").open("/dev/fd") do count = count + 1 end
  return count
end

-- Opens files until none is left, gives `spare` of them back, runs `body` with the reason why there
-- were no more, and closes the rest.
function scratch.with_few_descriptors(spare, body)
  local files = {}
  repeat
    local file = io.open("/dev/null")
    files[#files + 1] = file
  until not file
  local reason = scratch.reason("/dev/null")
  for _ = 1, spare do table.remove(files):close() end
  local ok, failure = pcall(body, reason)
  -- Newest first: the C library keeps them in a list.
  for i = #files, 1, -1 do files[i]:close() end
  assert(ok, failure)
end

function scratch.fails(expected, ...)
  local ok, message = pcall(...)
  assert(not ok and message:find(expected, 1, true), tostring(message))
end

-- `list(path)` raises, and says that this path is no folder, for the reason that the system gives.
function scratch.cannot_list(list, path)
  scratch.fails("cannot open " .. path .. ": " .. (scratch.UNIX and scratch.reason(path .. "/x") or ""), list, path)
end

return scratch
