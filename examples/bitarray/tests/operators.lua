-- The bit array's indexing, operators and errors.
local bitarray = require "bitarray"

local function fails(expected, ...)
  local ok, message = pcall(...)
  assert(not ok and message:find(expected, 1, true), tostring(message))
end

local wide = bitarray.new(130)
for _, index in ipairs { 1, 2, 64, 65, 130 } do wide[index] = true end
wide[2] = false
assert(#wide == 130 and wide:count() == 4 and (-wide):count() == 126)
assert(wide[64] == true and wide[2] == false and wide[0] == nil and wide[131] == nil and wide.other == nil)
local ones = {}
for index in wide:ones() do ones[#ones + 1] = index end
assert(table.concat(ones, " ") == "1 64 65 130")

local a, b = bitarray.new "1100", bitarray.new "1010"
local expressions = {
  ["a + b"] = "1110", ["a * b"] = "1000", ["a - b"] = "0100", ["-a"] = "0011", ["a .. b"] = "11001010",
  ["a + a == a"] = "true", ["a == b"] = "false", ["a == io.stdout"] = "false",
  ["a * b < a"] = "true", ["a < a"] = "false", ["a <= a"] = "true", ["a <= b"] = "false",
}
local since_53 = {
  ["a | b"] = "1110", ["a & b"] = "1000", ["a ~ b"] = "0110", ["~a"] = "0011",
  ["b << 1"] = "0100", ["b >> 1"] = "0101", ["a << math.maxinteger"] = "0000",
}
for _, cases in ipairs { expressions, _VERSION >= "Lua 5.3" and since_53 or {} } do
  for expression, expected in pairs(cases) do
    local result = assert((loadstring or load)("local a, b = ... return " .. expression))(a, b)
    assert(tostring(result) == expected, expression)
  end
end

fails("index 5 is not between 1 and 4", function() a[5] = true end)
fails("bad argument #2 to '__add' (4 bits expected, got 130)", function() return a + wide end)
fails("bad argument #1 to '__mul' (bitarray.BitArray expected, got number)", function() return 2 * a end)
fails("bad argument #1 to 'new' (only the digits 0 and 1", bitarray.new, "012")
fails("bad argument #1 to 'new' (value out of range", bitarray.new, -1)
fails("not enough memory", bitarray.new, 2 ^ 62)
