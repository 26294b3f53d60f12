-- Peak memory for a document of 1 GB in 64 KiB chunks. Each case is a process of its own.

local measure = require "measure"

local ITEM = "<item id='%06d'><title>Story %06d &amp; more</title><link>https://example.org/%06d</link></item>\n"
local CHUNK, CHUNKS = 65536, 16384

--- A source of 1 GiB, whose chunks end anywhere, and how many items it has.
---@return fun(): string?
---@return integer
local function source()
  local items = {}
  for i = 1, 4096 do items[i] = ITEM:format(i, i, i) end
  local block = table.concat(items)
  local blocks = math.ceil(CHUNK * CHUNKS / #block)
  return coroutine.wrap(function()
    local pending = "<rss><channel>"
    for _ = 1, blocks do
      pending = pending .. block
      local at = 1
      while at + CHUNK <= #pending do
        coroutine.yield(pending:sub(at, at + CHUNK - 1))
        at = at + CHUNK
      end
      pending = pending:sub(at)
    end
    coroutine.yield(pending .. "</channel></rss>")
  end), blocks * #items
end

---@type table<string, fun(lxp: table, chunks: fun(): string?): integer>
local cases = {
  callbacks = function(lxp, chunks)
    local count = 0
    local parser = lxp.new {
      StartElement = function(_, name) count = count + (name == "item" and 1 or 0) end,
      EndElement = function() end,
      CharacterData = function() end,
    }
    for chunk in chunks do assert(parser:parse(chunk)) end
    parser:close()
    return count
  end,
  ["lxp.select"] = function(lxp, chunks)
    local count = 0
    for _ in lxp.select(chunks, "/rss/channel/item") do count = count + 1 end
    return count
  end,
}

if arg[1] then
  local chunks, items = source()
  assert(cases[arg[1]](measure.open("lxp"), chunks) == items)
  print(assert(io.open("/proc/self/status")):read("*a"):match("VmHWM:%s*(%d+) kB") * 1024 / 1e6)
else
  measure.header { "1 GiB in 64 KiB chunks", "Peak resident memory, MB" }
  for _, name in ipairs { "callbacks", "lxp.select" } do
    measure.row { name, assert(tonumber(measure.output(arg[-1], arg[0], name))) }
  end
end
