-- A folder for one test, and a way to run a script in a process with other limits.
local scratch = {}

function scratch.quote(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

function scratch.shell(command)
  local status = os.execute(command)
  assert(status == true or status == 0, command)
end

-- Runs `setup` in a new folder, then `body` with its path, and removes it.
function scratch.with(setup, body)
  local root = os.tmpname()
  scratch.shell(("rm %s && mkdir %s && cd %s && %s"):format(root, root, root, setup))
  local ok, failure = xpcall(function() body(root) end, debug.traceback)
  scratch.shell(("chmod -R u+rwx %s; rm -rf %s"):format(root, root))
  if not ok then error(failure, 0) end
end

-- How many descriptors this process has open.
function scratch.descriptors()
  local count = 0
  for _ in require("dir").open("/dev/fd") do count = count + 1 end
  return count
end

-- Opens files until none is left, gives `spare` of them back, runs `body`, and closes the rest.
function scratch.with_few_descriptors(spare, body)
  local files = {}
  repeat
    local file = io.open("/dev/null")
    files[#files + 1] = file
  until not file
  for _ = 1, spare do table.remove(files):close() end
  local ok, failure = pcall(body)
  -- Newest first: the C library keeps them in a list.
  for i = #files, 1, -1 do files[i]:close() end
  assert(ok, failure)
end

function scratch.fails(expected, ...)
  local ok, message = pcall(...)
  assert(not ok and message:find(expected, 1, true), tostring(message))
end

return scratch
