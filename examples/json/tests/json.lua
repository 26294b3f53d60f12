local json = require "json"
local null = json.null

local function equal(found, expected)
  if found ~= expected then error(("expected %s, found %s"):format(tostring(expected), tostring(found)), 2) end
end

local function fails(part, f, argument)
  local ok, message = pcall(f, argument)
  if not ok and message:find(part, 1, true) then return end
  error(("expected '%s', found %s"):format(part, tostring(message)), 2)
end

local function array(items) return setmetatable(items, json.array_mt) end

-- Documents come back as they went.
for _, text in ipairs {
  "null", "true", "-12", "0.1", "2.2250738585072014e-308", '""', '"é\\n\\u0000\\"🌙"', "[]", "{}",
  '{"e":[]}', '{"n":null}', "[1,null,2,null]", '[[],{},[[null]],{"":{"a\\tb":false}}]', '{"1":1}',
  ("["):rep(127) .. ("]"):rep(127),
} do
  equal(json.encode(json.decode(text)), text)
end

local value = json.decode '\239\187\191 {"e": [], "n": null, "s": "\\ud83c\\udf19", "twice": 1, "twice": 2} '
assert(getmetatable(value.e) == json.array_mt and getmetatable(value) == nil)
assert(value.n == null and value.s == "🌙" and value.twice == 2)
equal(json.decode "18446744073709551615", 2 ^ 64)
if math.type then equal(json.encode(json.decode "[9007199254740993,1.0]"), "[9007199254740993,1.0]") end

-- A table is an array if its keys are 1 to n, or if it is marked.
for text, table in pairs {
  ["[1,2]"] = { [2] = 2, [1] = 1 },
  ["{}"] = {},
  ["[]"] = array {},
  ["[null,2]"] = array { [2] = 2 },
  ['{"2":2}'] = { [2] = 2 },
  ['{"0":0}'] = { [0] = 0 },
  ['{"raw":1}'] = setmetatable({ raw = 1 }, { __index = error, __pairs = error, __len = error }),
  ["[null,null]"] = { 0 / 0, math.huge },
} do
  equal(json.encode(table), text)
end
equal(json.encode(nil), "null")
local mixed = json.decode(json.encode { "a", b = "c" })
assert(mixed["1"] == "a" and mixed.b == "c")

-- An error says what and where.
fails("EOF while parsing a value at line 1 column 0", json.decode, "")
fails("expected `,` or `]` at line 2 column 2", json.decode, "[1\n 2]")
fails("trailing characters", json.decode, "{} {}")
fails("invalid UTF-8 at byte 2", json.decode, '"\255"')
fails("recursion limit exceeded", json.decode, ("["):rep(100000))
fails("field 'a': item 2: cannot serialize a function", json.encode, { a = { 1, print } })
fails("cannot serialize a userdata", json.encode, io.stdout)
fails("item 1: invalid UTF-8 at byte 2", json.encode, { "a\255" })
fails("key: invalid UTF-8 at byte 1", json.encode, { ["\255"] = 1 })
fails("key must be a string", json.encode, { [{}] = 1 })
fails('list expected, got a table with the key "x"', json.encode, array { 1, x = 2 })
fails("mostly holes", json.encode, array { [1e9] = 1 })

-- A cycle is an error, and so is runaway depth, but a shared table is not.
local shared = { 1 }
equal(json.encode { shared, shared }, "[[1],[1]]")
shared[2] = { back = shared }
fails("item 2: field 'back': table contains itself", json.encode, shared)
local function nest(depth)
  local table = { a = 1 }
  for _ = 2, depth do table = { a = table } end
  return table
end
equal(#json.encode(nest(200)), 200 * 6 + 1)
fails("nested more than 200 levels", json.encode, nest(201))

-- Values are made in batches, which may end deep inside, with keys waiting for their values.
for padding = 1015, 1030 do
  local text = ('{"k\\n":[0,'):rep(60) .. ("0,"):rep(padding) .. '{"a":"b"},"\\t"' .. ("]}"):rep(60)
  equal(json.encode(json.decode(text)), text)
end
local seed = 1
local function random(n)
  seed = seed * 48271 % 2147483647
  return seed % n
end
local function document(budget)
  local kind = random(8)
  if budget < 2 then return ({ "null", "false", "1.5", '"\\n"', "{}", "[]" })[kind] or ('"%d"'):format(random(900)) end
  if kind < 3 then return ('{"key%d":%s}'):format(random(900), document(budget - 1)) end
  local items = {}
  while budget > 0 do
    local share = random(budget) + 1
    items[#items + 1], budget = document(share - 1), budget - share
  end
  return "[" .. table.concat(items, ",") .. "]"
end
for _ = 1, 10 do
  local text = document(5000)
  assert(json.encode(json.decode(text)) == text, text)
end
local long = "[" .. ('"' .. ("x\\n"):rep(20000) .. '",'):rep(5) .. ("1,"):rep(20000) .. "2]"
assert(json.encode(json.decode(long)) == long)
