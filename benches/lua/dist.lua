-- The lxp that `perilune dist` ships, and the small one, beside the one that `perilune build` leaves.

local measure = require "measure"

--- Each gives its name, its module, and a function that does the work and sums it up.
---@type { [1]: string, [2]: string, [3]: fun(module: table, text: string): integer }[]
local workloads = {
  { "callbacks", "lxp", function(lxp, text)
    local events = 0
    local function count() events = events + 1 end
    local parser = lxp.new { StartElement = count, EndElement = count, CharacterData = count }
    assert(parser:parse(text))
    assert(parser:parse())
    parser:close()
    return events
  end },
  { "lxp.lom.parse", "lxp.lom", function(lom, text) return #assert(lom.parse(text)) end },
  { "no callbacks", "lxp", function(lxp, text)
    local parser = lxp.new {}
    assert(parser:parse(text))
    assert(parser:parse())
    local _, _, position = parser:pos()
    parser:close()
    return position
  end },
}

---@param build string
local function compare(build)
  measure.header { "time of " .. build .. " over that of build", "gl", "glib", "iso", "mime", "ml", "podcast", "mean" }
  for _, workload in ipairs(workloads) do
    local name, module, work = workload[1], workload[2], workload[3]
    local built, other = measure.open("lxp-build", module), measure.open("lxp-" .. build, module)
    local row = {}
    for i, document in ipairs(measure.documents) do
      local text = measure.document(document)
      local of_build, of_other = measure.race {
        function() return work(built, text) end,
        function() return work(other, text) end,
      }
      row[i] = of_other / of_build
    end
    row[#row + 1] = measure.geometric_mean(row)
    table.insert(row, 1, name)
    measure.row(row)
  end
end

compare "dist"
compare "small"
