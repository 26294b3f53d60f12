-- What every benchmark shares: timing, loading our modules beside the peers, and reporting.

local measure = {}

--- The folder where `benches/run` puts the modules, the documents and the results.
---@type string
measure.folder = assert(os.getenv("PERILUNE_BENCH"), "start the benchmarks with benches/run")

---@type string[]
measure.documents = { "gl", "glib", "iso", "mime", "ml", "podcast" }

--- This interpreter, as `perilune build --lua` spells it.
---@type string
measure.lua = package.loaded.jit and "jit" or _VERSION:match("%d%.%d")

local rounds = tonumber(os.getenv("ROUNDS")) or 15

---@param name string
---@param extension string? by default `xml`
---@return string path
function measure.path(name, extension)
  return ("%s/%s.%s"):format(os.getenv("PERILUNE_DOCUMENTS"), name, extension or "xml")
end

---@param name string
---@param extension string?
---@return string
function measure.document(name, extension)
  local file = assert(io.open(measure.path(name, extension), "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

--- Opens a module of a library that `benches/run` built, and leaves `package.loaded` to the peer.
---@param library string
---@param module string?
---@return table
function measure.open(library, module)
  local path = ("%s/%s/%s.so"):format(measure.folder, measure.lua, library)
  return assert(package.loadlib(path, "luaopen_" .. (module or library):gsub("%.", "_")))()
end

--- Runs the contenders in turn, round after round, and returns the best time of each, in seconds.
--- Each returns a summary of its work; they must agree. `summarize`, if given, makes it off the clock.
---@param contenders (fun(): any)[]
---@param summarize (fun(result: any): any)?
---@return number ...
function measure.race(contenders, summarize)
  local best, expected = {}, nil
  for _ = 1, rounds do
    for i, contender in ipairs(contenders) do
      collectgarbage()
      collectgarbage()
      local start = os.clock()
      local work = contender()
      best[i] = math.min(best[i] or math.huge, os.clock() - start)
      if summarize then work = summarize(work) end
      expected = expected or assert(work, "a contender did no work")
      assert(work == expected, ("the contenders disagree: %s, and %s"):format(tostring(expected), tostring(work)))
    end
  end
  return (table.unpack or unpack)(best) -- luacheck: ignore 113 143
end

---@param values number[]
---@return number
function measure.geometric_mean(values)
  local sum = 0
  for _, value in ipairs(values) do sum = sum + math.log(value) end
  return math.exp(sum / #values)
end

---@param values number[] which it sorts
---@return number
function measure.median(values)
  table.sort(values)
  return (values[math.ceil(#values / 2)] + values[math.floor(#values / 2) + 1]) / 2
end

--- Runs a command, and returns what it printed.
---@param ... string its words
---@return string
function measure.output(...)
  local words = {}
  for i, word in ipairs { ... } do words[i] = "'" .. word:gsub("'", [['\'']]) .. "'" end
  local pipe = assert(io.popen(table.concat(words, " ")))
  local text = pipe:read("*a")
  assert(pipe:close(), ...)
  return text
end

--- Keeps a figure for the chart.
---@param key string
---@param value number
function measure.record(key, value)
  local file = assert(io.open(measure.folder .. "/results.tsv", "a"))
  file:write(key, "\t", value, "\n")
  file:close()
end

--- Prints a row of a Markdown table. Numbers get three significant digits or so.
---@param cells (string|number)[]
function measure.row(cells)
  local texts = {}
  for i, cell in ipairs(cells) do
    texts[i] = type(cell) == "number" and (cell < 10 and "%.2f" or cell < 100 and "%.1f" or "%.0f"):format(cell) or cell
  end
  print("| " .. table.concat(texts, " | ") .. " |")
end

--- Starts a Markdown table.
---@param cells string[]
function measure.header(cells)
  print()
  measure.row(cells)
  print(("|---"):rep(#cells) .. "|")
end

return measure
