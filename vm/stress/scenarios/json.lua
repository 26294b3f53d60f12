-- Values from a deserializer, in several batches, and to a serializer.
local t = ...
local json = t.open "json"

local text = '[{"key":[null,"a\\nb",{"key":{}}]},[' .. ("1,"):rep(1030) .. '{"key":"late"}],[]]'
assert(json.encode(json.decode(text)) == text)
t.fails("EOF while parsing", json.decode, text:sub(1, -2))
t.fails("field 'key': item 1: cannot serialize a function", json.encode, { key = { print } })
