-- Merges the tables that several runs of one benchmark printed: each figure becomes its median.
-- The arguments are their files, in the benchmarks' folder.

local measure = require "measure"

---@type string[][]
local runs = {}
for i, name in ipairs(arg) do
  runs[i] = {}
  for line in io.lines(measure.folder .. "/" .. name) do table.insert(runs[i], line) end
end

---@param line string
---@return string[]
local function cells(line)
  local list = {}
  for cell in line:gmatch("| ([^|]*) ") do list[#list + 1] = cell end
  return list
end

for number, line in ipairs(runs[1]) do
  ---@type (string|number)[]
  local row = cells(line)
  for column, cell in ipairs(row) do
    if tonumber(cell) then
      local figures = {}
      for i, run in ipairs(runs) do figures[i] = assert(tonumber(cells(run[number])[column])) end
      row[column] = measure.median(figures)
    end
  end
  if #row > 0 then measure.row(row) else print(line) end
end
