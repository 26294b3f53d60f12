-- Each of the two modules reads what the other has made, nulls included.
local json = require "json"
-- Debian has no lua-cjson for 5.5, and the nulls are the same in every Lua.
if _VERSION > "Lua 5.4" then return end
local pipe = assert(io.popen(("ls /usr/lib/*/lua/%s/cjson.so"):format(_VERSION:sub(5))))
local cjson = assert(package.loadlib(assert(pipe:read("*l"), "lua-cjson is not installed"), "luaopen_cjson"))()
pipe:close()

assert(json.null == cjson.null)
local text = '[1.5,null,{"n":null},"é\\n",null]'
assert(cjson.encode(json.decode(text)) == text)
assert(json.encode(cjson.decode(text)) == text)
