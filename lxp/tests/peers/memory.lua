-- The iterators hold little memory, as Linux counts it: the engine's buffers are outside Lua's count.
local lxp, check = require "lxp", require "tests.support.check"

local function resident_megabytes()
  local status = assert(io.open("/proc/self/status"))
  local kilobytes = status:read("*a"):match("VmRSS:%s*(%d+)")
  status:close()
  return kilobytes / 1024
end

local document = "<r><a/><skipped>" .. ("x"):rep(32 * 2 ^ 20) .. "</skipped><a/></r>"
collectgarbage()

check.test("select copies neither a whole document nor the text outside its matches", function()
  for _, source in ipairs { document, { document } } do
    local before, matches = resident_megabytes(), 0
    for _ in lxp.select(source, "/r/a") do
      matches = matches + 1
      assert(resident_megabytes() - before < 8)
    end
    check.equal(matches, 2)
  end
end)

check.test("a loop that is left frees its parser", function()
  local before, streams = resident_megabytes(), {}
  for i = 1, 500 do
    local iterator, stream, _, closing = lxp.events(document)
    streams[i] = stream
    for _ in iterator, nil, nil, closing do break end -- luacheck: ignore 512
    if not check.HAS_CLOSE then stream:close() end
    if i % 10 == 0 then collectgarbage() end
  end
  assert(#streams == 500 and resident_megabytes() - before < 8)
end)

check.test("the collector keeps up with iterators that nobody closes, beside a large heap", function()
  local before = resident_megabytes()
  -- Each holds 64 KiB, so all of them together would hold 250 MB.
  for _ = 1, 2000 do assert(lxp.events(document)() and lxp.select(document, "/r/a")()) end
  assert(resident_megabytes() - before < 120)
end)
