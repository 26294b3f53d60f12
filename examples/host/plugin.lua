-- A plugin for the example host, which calls the function that it returns with each line of input.
local text = require "host.text"

---@param line string
---@param number integer
---@return string? replacement Nil drops the line.
return function(line, number)
  local words = text.words(line)
  if #words == 0 then return nil end
  return number .. ": " .. table.concat(words, "-")
end
