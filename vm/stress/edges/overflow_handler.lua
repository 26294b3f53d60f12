-- The handler of a stack overflow runs in extra room, which LuaJIT takes back at the next error.
local t = ...
local json, kit = t.open "json", t.open "kit"
local compile, unpack = loadstring or load, unpack or table.unpack -- luacheck: ignore 113 143

local function fail() error({}) end
local function recover() pcall(fail) end

local uses = {
  function() kit.call_once(fail) end,
  function() kit.call_once(recover) end,
  function() kit.call(fail) end,
  function() kit.visit(recover, {}) end,
  function() kit.visit(fail, {}) end,
  function() kit.fail() end,
  function() json.encode(json.decode '[{"a":[null]}]') end,
}

-- Only where the call lands matters, which is set by the size of the frames and by what lies below.
for _, locals in ipairs(t.is_luajit and { 3, 12, 25, 150 } or { 150 }) do
  local overflow = compile("local function r() " .. ("local a "):rep(locals) .. "return 1 + r() end return r")()
  for shift = 0, t.is_luajit and locals + 3 or 0, locals > 100 and 7 or 1 do
    for _, use in ipairs(uses) do
      local function run(...)
        assert(not xpcall(overflow, use) and select("#", ...) == shift)
      end
      run(unpack({}, 1, shift))
    end
  end
end

-- LuaJIT names a frame by 16 bits of its place, and the extra room can reach beyond them.
if t.is_luajit then
  local overflow = compile("local function r() " .. ("local a "):rep(190) .. "return 1 + r() end return r")()
  local function above(use, ...)
    use()
    return ...
  end
  for shift = 0, 400, 5 do
    for _, use in ipairs { uses[3], uses[6] } do
      assert(not xpcall(overflow, function() above(use, unpack({}, 1, shift)) end))
    end
  end
end

assert(kit.call(string.upper, "fine") == "FINE")
