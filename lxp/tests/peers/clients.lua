-- Programs from Debian that were written for LuaExpat, unchanged, on ours. Prosody is in tests/hosts.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives = check.test, check.equal, check.gives

assert(lxp._DESCRIPTION:find("Perilune"))
-- Debian's copies for 5.1 are plain Lua that the other versions read too.
package.path = "/usr/share/lua/5.1/?.lua;/usr/share/lua/5.1/?/init.lua;" .. package.path

test("pl.xml parses with lxp.lom, and writes the document back", function()
  local xml = require "pl.xml"
  -- Penlight's own fallback parser knows no DTD.
  local document = assert(xml.parse("<!DOCTYPE a [<!ENTITY e 'é'>]><a b='1'><c>caf&e; &amp; tea</c><d/></a>"))
  equal(document:child_with_name("c"):get_text(), "café & tea")
  equal(tostring(document), "<a b='1'><c>café &amp; tea</c><d/></a>")
  equal(select(2, xml.parse("<a></b>")), "mismatched tag")
end)

-- lua-xmlrpc is written for the `module` and `unpack` of Lua 5.1.
local function require_xmlrpc()
  if _VERSION == "Lua 5.1" then return require "xmlrpc" end
  local environment = setmetatable({ unpack = table.unpack, module = function() end }, { __index = _G })
  assert(loadfile(assert(package.searchpath("xmlrpc", package.path)), "t", environment))("xmlrpc")
  return environment
end

test("lua-xmlrpc makes a round trip", function()
  local xmlrpc = require_xmlrpc()
  gives("'moon.orbit',{'perilune',{altitude=110,crewed=true}}",
    xmlrpc.srvDecode(xmlrpc.clEncode("moon.orbit", "perilune", { altitude = 110, crewed = true })))
  gives("true,{period=118}", xmlrpc.clDecode(xmlrpc.srvEncode { period = 118 }))
  gives("false,'no such moon',7", xmlrpc.clDecode(xmlrpc.srvEncode({ code = 7, message = "no such moon" }, true)))
end)
