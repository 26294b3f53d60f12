-- What a walk finds, as one line.
local dir = require "dir"
local slashed = require("tests.support.scratch").slashed

local walks = {}

function walks.listing(root, options)
  options.sort = true
  local lines = {}
  for path, kind, depth in dir.walk(root, options) do
    assert(path:sub(1, #root) == root, path)
    lines[#lines + 1] = slashed(path:sub(#root + 1)):gsub("^/", "") .. ":" .. kind:sub(1, 1) .. depth
  end
  return table.concat(lines, " ")
end

-- The listing and then the failures, each with the name that `reasons` has for the start of its reason.
function walks.with_errors(root, options, reasons)
  local errors = {}
  function options.on_error(path, message, errno)
    assert(message:find("cannot open " .. path .. ": ", 1, true) == 1 and errno > 0, message)
    for name, reason in pairs(reasons) do
      if message:find(path .. ": " .. reason, 1, true) then message = name end
    end
    errors[#errors + 1] = slashed(path:sub(#root + 1)) .. " " .. message
  end
  return walks.listing(root, options) .. " | " .. table.concat(errors, ", ")
end

function walks.pruning(folder)
  return function(path) return slashed(path) == folder end
end

return walks
