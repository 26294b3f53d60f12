-- Prints the newest entries of some feeds, newest first.
--
--   perilune run examples/headlines.lua FILE_OR_FOLDER...
--
-- A folder stands for every file below it. What cannot be read is named on standard error, with the
-- reason, and makes the exit status 1.

local dir = require "dir"
local feed = require "lxp.feed"

local SHOWN = 20

--- The characters that command a terminal or reorder its text, as patterns for UTF-8.
local CONTROLS = {
  "^[^ -~\128-\255]", -- C0 and DEL
  "^\194[\128-\159]", -- C1
  "^\216\156", -- U+061C, the Arabic letter mark
  "^\226\128[\142\143\168-\174]", -- U+200E, U+200F and U+2028 to U+202E: marks, separators and overrides
  "^\226\129[\166-\169]", -- U+2066 to U+2069, the isolates
}

--- The other characters of UTF-8, without overlong forms and surrogates.
local CHARACTERS = {
  "^[ -~]",
  "^[\194-\223][\128-\191]",
  "^\224[\160-\191][\128-\191]",
  "^[\225-\236\238\239][\128-\191][\128-\191]",
  "^\237[\128-\159][\128-\191]",
  "^\240[\144-\191][\128-\191][\128-\191]",
  "^[\241-\243][\128-\191][\128-\191][\128-\191]",
  "^\244[\128-\143][\128-\191][\128-\191]",
}

---@param patterns string[]
---@param text string
---@param at integer
---@return string? match that of the first pattern to match at this place
local function match_any(patterns, text, at)
  for _, pattern in ipairs(patterns) do
    local match = text:match(pattern, at)
    if match then return match end
  end
end

--- Replaces control characters with U+FFFD, and bytes that are not UTF-8 too: a file's name may have any.
---@param text string
---@return string
local function printable(text)
  local pieces, at = {}, 1
  while at <= #text do
    local control = match_any(CONTROLS, text, at)
    local character = not control and match_any(CHARACTERS, text, at)
    pieces[#pieces + 1] = character or "\239\191\189"
    at = at + #(character or control or "?")
  end
  return table.concat(pieces)
end

---@class Headline
---@field date? integer Unix seconds
---@field title string
---@field link? string
---@field source string the feed's title, or its path
---@field order integer

---@type Headline[]
local headlines = {}
local has_failed = false

---@param path string
---@param reason string
local function report(path, reason)
  has_failed = true
  io.stderr:write("headlines: ", printable(path), ": ", printable(reason), "\n")
end

--- Adds the entries of one feed.
---@param path string
local function read_file(path)
  local file, problem = io.open(path, "rb")
  -- The message starts with the path.
  if not file then return report(path, tostring(problem):match(".*: (.*)") or "cannot be opened") end
  local parsed, message, line = feed.parse(file)
  file:close()
  if not parsed then return report(path, line and ("%s at line %d"):format(message, line) or tostring(message)) end
  for _, entry in ipairs(parsed.entries) do
    headlines[#headlines + 1] = {
      date = entry.published or entry.updated,
      title = entry.title or "(no title)",
      link = entry.link,
      source = parsed.title or path,
      order = #headlines,
    }
  end
end

--- Adds the entries of every file below a folder. Pipes and devices, which may never end, are passed over.
---@param folder string
local function read_folder(folder)
  local options = {
    sort = true,
    follow_links = true,
    on_error = function(path, message) report(path, message:match(".*: (.*)") or message) end,
  }
  for path, kind in dir.walk(folder, options) do
    -- What is still a link points nowhere, and opening it tells so.
    if kind == "file" or kind == "link" then read_file(path) end
  end
end

---@param path string
---@return boolean
local function is_folder(path)
  local ok, _, handle = pcall(dir.open, path)
  if ok then handle:close() end
  return ok
end

if #arg == 0 then
  io.stderr:write("usage: headlines.lua FILE_OR_FOLDER...\n")
  os.exit(2)
end

for _, path in ipairs(arg) do
  if is_folder(path) then read_folder(path) else read_file(path) end
end

-- Entries without a date come last, in the order of their feeds.
table.sort(headlines, function(a, b)
  if a.date ~= b.date then return (a.date or -math.huge) > (b.date or -math.huge) end
  return a.order < b.order
end)

for index = 1, math.min(#headlines, SHOWN) do
  local headline = headlines[index]
  local date = headline.date and os.date("%Y-%m-%d %H:%M", headline.date) or "(no date)"
  io.write(("%-16s  "):format(date), printable(headline.title), " (", printable(headline.source), ")\n")
  if headline.link then io.write((" "):rep(18), printable(headline.link), "\n") end
end

os.exit(has_failed and 1 or 0)
