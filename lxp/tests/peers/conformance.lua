-- The W3C suite through the Lua interface: whole, byte by byte, and with the canonical output.
local lxp = require "lxp"
local check, peers = require "tests.support.check", require "tests.support.peers"

local ESCAPES = {
  ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;",
  ["\t"] = "&#9;", ["\n"] = "&#10;", ["\r"] = "&#13;",
}

local function escaped(text)
  return (text:gsub('[&<>"\t\n\r]', ESCAPES))
end

local function canonical(document, size)
  local parts = {}
  local function write(text) parts[#parts + 1] = text end
  assert(check.feed(lxp.new {
    StartElement = function(_, name, attributes)
      local names = {}
      for key in pairs(attributes) do names[#names + 1] = type(key) == "string" and key or nil end
      table.sort(names)
      write("<" .. name)
      for _, key in ipairs(names) do write(" " .. key .. '="' .. escaped(attributes[key]) .. '"') end
      write(">")
    end,
    EndElement = function(_, name) write("</" .. name .. ">") end,
    CharacterData = function(_, text) write(escaped(text)) end,
    ProcessingInstruction = function(_, target, data) write("<?" .. target .. " " .. data .. "?>") end,
  }, document, size))
  return table.concat(parts)
end

local outputs = 0
for _, case in ipairs(peers.cases()) do
  local whole = check.show(check.feed(lxp.new({}, case.separator), case.text))
  check.equal(whole == "parser", case.accept, case.id .. ": " .. whole)
  check.equal(check.show(check.feed(lxp.new({}, case.separator), case.text, 1)), whole, case.id .. ", byte by byte")
  if case.output then
    local expected = case.output:gsub("<!DOCTYPE.-%]>\n", "", 1)
    check.equal(canonical(case.text), expected, case.id)
    check.equal(canonical(case.text, 1), expected, case.id .. ", byte by byte")
    outputs = outputs + 1
  end
end
check.equal(outputs, 262)
