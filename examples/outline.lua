-- Prints the outline of an XML document: `+ name` at each start tag and `- name` at each end tag.
--
--   perilune run examples/outline.lua [FILE]
--
-- With no file it reads standard input.

local lxp = require "lxp"

local path = arg[1]

--- Reports a problem, and ends the program.
---@param message string
local function fail(message)
  io.stderr:write("outline: ", message, "\n")
  os.exit(1)
end

local file = io.stdin
if path then
  local opened, problem = io.open(path, "rb")
  file = opened or fail("cannot open " .. problem)
end

local depth = 0
local parser = lxp.new {
  StartElement = function(_, name)
    io.write(("  "):rep(depth), "+ ", name, "\n")
    depth = depth + 1
  end,
  EndElement = function(_, name)
    depth = depth - 1
    io.write(("  "):rep(depth), "- ", name, "\n")
  end,
}

local name = path or "standard input"
repeat
  local chunk, problem = file:read(65536)
  if problem then fail(("cannot read %s: %s"):format(name, problem)) end
  -- At the end of the file the chunk is nil, which ends the document.
  local ok, message, line, column = parser:parse(chunk)
  if not ok then fail(("%s:%d:%d: %s"):format(name, line, column, message)) end
until not chunk
parser:close()
