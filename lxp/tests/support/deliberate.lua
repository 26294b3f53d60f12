-- Recognises the differences from LuaExpat that docs/lxp.md lists and that a trace can show.
local peers = require "tests.support.peers"

local INVALID = "not well-formed (invalid token)"

-- The characters beyond Latin-1 that the fifth edition allows in names, as first and last.
local NAME_RANGES = {
  0x100, 0x37D, 0x37F, 0x1FFF, 0x200C, 0x200D, 0x203F, 0x2040, 0x2070, 0x218F, 0x2C00, 0x2FEF,
  0x3001, 0xD7FF, 0xF900, 0xFDCF, 0xFDF0, 0xFFFD, 0x10000, 0xEFFFF,
}

local function is_name_character(code)
  for i = 1, #NAME_RANGES, 2 do
    if code >= NAME_RANGES[i] and code <= NAME_RANGES[i + 1] then return true end
  end
  return false
end

-- The character at a byte position of a document in UTF-16 or UTF-8.
local function character_at(text, at)
  local a, b, c, d = (text:sub(at, at + 3) .. "\0\0\0\0"):byte(1, 4)
  local is_big, is_little = text:find("^\254\255") or text:byte() == 0, text:find("^\255\254") or text:byte(2) == 0
  if is_big or is_little then
    local unit = is_big and a * 256 + b or b * 256 + a
    return unit >= 0xD800 and unit < 0xDB80 and 0x10000 or unit
  end
  if a >= 0xF0 then return ((a % 8 * 64 + b % 64) * 64 + c % 64) * 64 + d % 64 end
  if a >= 0xE0 then return (a % 16 * 64 + b % 64) * 64 + c % 64 end
  return a >= 0xC0 and a % 32 * 64 + b % 64 or a
end

-- Whether the place is a reference to an entity that spells such a character with a reference.
local function is_name_in_entity(text, at)
  local name = text:match("^&(%w+);", at)
  local code = name and text:match("<!ENTITY%s+" .. name .. "%s+\"<%a*&#x(%x+);")
  return code and is_name_character(tonumber(code, 16))
end

-- The events of a trace, its last line, and the message and position if that is an error.
local function split(trace)
  local events, outcome = trace:match("^(.*\n)(.*)$")
  outcome = outcome or trace
  local message, at = outcome:match("^nil,'(.*)',%d+,%d+,(%d+) at")
  return events or "", outcome, message, tonumber(at or "")
end

-- Whether `longer` has all the events of `shorter` first. The last may be a run of text that goes on.
local function goes_on(shorter, longer)
  if longer:sub(1, #shorter) == shorter then return true end
  local line, other = peers.first_difference(shorter, longer)
  if shorter:sub(-#line - 1) ~= line .. "\n" then return false end
  -- Merged text has the position of what ended it, and a run of pieces that of the first.
  local pattern = line:find("^CharacterData %S+ %S+ '.*'$") and "^(%a+) %S+ %S+ (.-)'?$" or "^(%a+ %S+) %S+ (.*)"
  local start, run = line:match(pattern)
  local other_start, other_run = (other or ""):match(pattern)
  return start ~= nil and start == other_start and other_run:sub(1, #run) == run
end

-- The name of the difference between two traces of `text`, or nil if it is not a deliberate one.
return function(theirs, ours, text)
  local their_events, their_outcome, their_message, at = split(theirs)
  local our_events, our_outcome, our_message = split(ours)
  if our_message == "encoding specified in XML declaration is incorrect" and text:find("^\239\187\191<%?xml") then
    return goes_on(our_events, their_events) and "a byte-order mark against the declaration" or nil
  end
  if not goes_on(their_events, our_events) then return nil end
  if their_message == "unknown encoding" then return "more encodings" end
  if their_message ~= INVALID then return nil end
  if is_name_character(character_at(text, at)) or is_name_in_entity(text, at) then return "fifth edition names" end
  if their_outcome == our_outcome and text:sub(at - 2, at) == "]]>" then return "the text before ]]>" end
end
