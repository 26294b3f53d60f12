-- `examples/json`, beside lua-cjson, on real files.

local measure = require "measure"
local cjson = require "cjson"
local json = measure.open("json")

--- How many values there are, with the bytes of the strings and the sum of the numbers' whole parts.
---@param value any
---@return number
local function weigh(value)
  if type(value) == "string" then return 1 + #value end
  if type(value) == "number" then return 1 + math.floor(value) % 1000 end
  local weight = 1
  if type(value) == "table" then
    for key, field in pairs(value) do weight = weight + weigh(key) + weigh(field) end
  end
  return weight
end

measure.header { "JSON", "KB", "lua-cjson decodes, ms", "Times as fast", "lua-cjson encodes, ms", "Times as fast" }
local decoding, encoding = {}, {}
for i, name in ipairs { "caniuse", "cars", "ec2", "languages", "specs" } do
  local text = measure.document(name, "json")
  local decoded, our_decoded = measure.race({
    function() return cjson.decode(text) end,
    function() return json.decode(text) end,
  }, weigh)
  -- Each writes what it has read, so only ours has empty arrays to keep.
  local theirs, ours = cjson.decode(text), json.decode(text)
  local encoded, our_encoded = measure.race({
    function() return cjson.encode(theirs) end,
    function() return json.encode(ours) end,
  }, function(written) return weigh(cjson.decode(written)) end)
  decoding[i], encoding[i] = decoded / our_decoded, encoded / our_encoded
  measure.row { name, #text / 1000, decoded * 1000, decoding[i], encoded * 1000, encoding[i] }
end
measure.row { "Geometric mean", "", "", measure.geometric_mean(decoding), "", measure.geometric_mean(encoding) }
measure.record("json decode", measure.geometric_mean(decoding))
measure.record("json encode", measure.geometric_mean(encoding))
