-- Other ways to save or serve one feed, and a way to compare the results.
local check = require "tests.support.check"

local feeds = {}

-- A feed as text, less its warnings.
function feeds.show(feed, message)
  local copy = {}
  for key, value in pairs(assert(feed, message)) do copy[key] = value end
  copy.warnings = nil
  return check.show(copy)
end

-- Gives each character of UTF-8 text to `encode`, as a number, and joins the results.
function feeds.recode(text, encode)
  local known = setmetatable({}, {
    __index = function(known, character)
      local code = character:byte() % (#character == 1 and 128 or 2 ^ (7 - #character))
      for at = 2, #character do code = code * 64 + character:byte(at) % 64 end
      known[character] = encode(code)
      return known[character]
    end,
  })
  return (text:gsub("[\1-\127\194-\244][\128-\191]*", known))
end

function feeds.utf16(text, is_big_endian)
  local function unit(code)
    local bytes = string.char(code % 256, math.floor(code / 256))
    return is_big_endian and bytes:reverse() or bytes
  end
  return feeds.recode(text, function(code)
    if code < 0x10000 then return unit(code) end
    return unit(0xD7C0 + math.floor(code / 1024)) .. unit(0xDC00 + code % 1024)
  end)
end

-- Renames the declared prefixes of the extensions that are read.
function feeds.with_other_prefixes(text)
  for index, prefix in ipairs { "atom", "content", "dc", "itunes", "media", "rdf" } do
    if text:find("xmlns:" .. prefix .. "=", 1, true) then
      local other = "ns" .. index
      text = text:gsub("xmlns:" .. prefix .. "=", "xmlns:" .. other .. "=")
        :gsub("(</?)" .. prefix .. ":", "%1" .. other .. ":")
        :gsub("(%s)" .. prefix .. "(:%a+=)", "%1" .. other .. "%2")
    end
  end
  return text
end

return feeds
