-- The iterators over events and subtrees: to the end, with `break`, and with bad XML.
-- luacheck: ignore 512
local t = ...
local lxp = t.open "lxp"

local document = "<list><item n='1'>one</item><other/><item>two</item></list>"
local function watched(next, state, first, handle)
  if handle then t.watch(handle) end
  return next, state, first, handle
end

local count = 0
for _ in watched(lxp.events(document:gmatch("..?.?.?.?.?.?.?"))) do count = count + 1 end
assert(count >= 10)

local text = ""
for item in watched(lxp.select(document, "/list/item")) do text = text .. item[1] end
for item in lxp.select({ document }, "//item") do text = text .. item.attr.n; break end
assert(text == "onetwo1")

t.fails("mismatched tag", function() for _ in lxp.events("<a></b>") do end end)
