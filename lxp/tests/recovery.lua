-- `setrecover` and `getwarnings`: each kind of repair, whole and byte by byte.
local lxp, check = require "lxp", require "tests.support.check"
local test, equal, gives = check.test, check.equal, check.gives

-- The events written as markup with nothing escaped, and the warnings.
local function recovered(document, size)
  local parts = {}
  local parser = lxp.new({
    StartElement = function(_, name, attributes)
      parts[#parts + 1] = "<" .. name
      for _, key in ipairs(attributes) do parts[#parts + 1] = " " .. key .. "=" .. attributes[key] end
      parts[#parts + 1] = ">"
    end,
    EndElement = function() parts[#parts + 1] = "</>" end,
    CharacterData = function(_, text) parts[#parts + 1] = text end,
  }, "|"):setrecover(true)
  assert(check.feed(parser, document, size))
  return table.concat(parts), parser:getwarnings()
end

local function declared(label, root)
  return "<?xml version='1.0' encoding='" .. label .. "'?>" .. root
end

test("each fault is repaired, with a warning", function()
  for _, case in ipairs {
    { "\n\n<?xml version='1.0'?><a/>", "<a></>" },
    { "<!-- c --><?xml version='1.0'?><a/>", "<a></>" },
    { "Warning: no database\n<?xml version='1.0'?><a/>", "<a></>" },
    { "<a/>junk<b>", "<a></>" },
    { "<a>Tom & Jerry</a>", "<a>Tom & Jerry</>" },
    { "<a b='?a=1&b=2'/>", "<a b=?a=1&b=2></>" },
    { "<a>&bogus;</a>", "<a>&bogus;</>" },
    { "<a>1 < 2</a>", "<a>1 < 2</>" },
    { "<a>caf&eacute;</a>", "<a>café</>" },
    { "<!DOCTYPE a SYSTEM 's'><a>&nbsp;</a>", "<a>\194\160</>" },
    { "<a>x\8y</a>", "<a>xy</>" },
    { "<a>x&#8;y</a>", "<a>xy</>" },
    { "<a>é caf\233 é</a>", "<a>é café é</>" },
    { declared("UTF-8", "<a>caf\233</a>"), "<a>café</>" },
    { declared("ISO-8859-1", "<a>\147</a>"), "<a>“</>" },
    { declared("moon-speak", "<a>é</a>"), "<a>é</>" },
    { "<a><p>a<br>b</p><p/></a>", "<a><p>a<br></>b</><p></></>" },
    { "<a>x</i><b/></a>", "<a>x<b></></>" },
    { "<a href=x></a>", "<a href=x></>" },
    { "<a b='1' b='2'/>", "<a b=1></>" },
    { "<p:a/>", "<p:a></>" },
    { "<a><b>cut", "<a><b>cut</></>" },
  } do
    local events, warnings = recovered(case[1])
    local bytewise_events, bytewise_warnings = recovered(case[1], 1)
    equal(events, case[2], case[1])
    equal(bytewise_events, case[2], case[1])
    assert(#warnings > 0, case[1])
    equal(check.show(bytewise_warnings), check.show(warnings), case[1])
  end
end)

test("a warning has a message and a place", function()
  local _, warnings = recovered("<a>\né & b</a>")
  gives("1,'string',2,3", #warnings, type(warnings[1].message), warnings[1].line, warnings[1].column)
end)

test("well-formed input gives no warning, and the list is capped", function()
  gives("'<a>&</>',{}", recovered("<a>&amp;</a>"))
  equal(#select(2, recovered("<a>" .. ("& "):rep(500) .. "</a>")), 100)
end)

test("recovery is off unless asked for, and limits hold under it", function()
  equal(select(2, lxp.new({}):setrecover(true):setrecover(false):parse("<a>& </a>")), "not well-formed (invalid token)")
  equal(select(2, lxp.new({}):setrecover(true):setlimits({ depth = 1 }):parse("<a><b>")),
    "limit on element depth breached")
end)
