-- Shows the newest entries of some feeds, newest first.
--
--   perilune run examples/headlines.lua [--html] FILE_FOLDER_OR_URL...
--
-- A folder stands for every file below it, and an OPML file for the feeds that it lists. URLs are fetched
-- with curl. With --html the output is one page, with thumbnails and sanitized summaries. What cannot be
-- read is named on standard error, with the reason, and makes the exit status 1.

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
---@field entry lxp.feed.Entry
---@field date? integer Unix seconds
---@field source string the feed's title, or where it is
---@field order integer

---@type Headline[]
local headlines = {}
local has_failed, wants_html = false, arg[1] == "--html"

---@param place string
---@param reason string
local function report(place, reason)
  has_failed = true
  io.stderr:write("headlines: ", printable(place), ": ", printable(reason), "\n")
end

---@param path string
---@return string? content
---@return string? reason
local function slurp(path)
  local file, problem = io.open(path, "rb")
  -- The message starts with the path.
  if not file then return nil, tostring(problem):match(".*: (.*)") or "cannot be opened" end
  local content, reason = file:read("*a")
  file:close()
  return content, reason
end

--- The URL goes into a file of options, so that no shell ever sees it.
---@param url string
---@return string? content
---@return string? reason
local function download(url)
  local function quoted(text) return '"' .. text:gsub('[\\"]', "\\%0") .. '"' end
  local options, body = os.tmpname(), os.tmpname()
  local file = assert(io.open(options, "wb"))
  url = url:gsub("[%c ]", function(c) return ("%%%02X"):format(c:byte()) end)
  file:write("url = ", quoted(url), "\noutput = ", quoted(body), "\n")
  file:close()
  local flags = "--silent --show-error --fail --globoff --location --proto =http,https --max-time 30"
  local curl = assert(io.popen(('curl %s --config "%s" 2>&1'):format(flags, options)))
  local complaint, content = curl:read("*a"):match("[^\r\n]+"), slurp(body)
  curl:close()
  os.remove(options)
  os.remove(body)
  if complaint then return nil, complaint end
  return content
end

---@param place string
---@return boolean
local function is_url(place)
  return place:lower():find("^https?://") ~= nil
end

--- Adds the entries of one feed, or of the feeds that an OPML file lists.
---@param place string a path or a URL
---@param listed? lxp.feed.Subscription what a list says of it
local function read(place, listed)
  local url = is_url(place) and place or nil
  local content, reason = (url and download or slurp)(place)
  if not content then return report(place, tostring(reason)) end
  local parsed, message, line = feed.parse(content, { url = url, base = "entry", sanitize = wants_html })
  local list = not parsed and not listed and feed.subscriptions(content, { url = url })
  if list then
    for _, item in ipairs(list) do
      -- A list on the disk may name files beside it. One from the web may not.
      if is_url(item.url) then
        read(item.url, item)
      elseif url then
        report(item.url, "not an HTTP URL")
      else
        local is_absolute = item.url:find("^[/\\]") or item.url:find("^%a:[/\\]")
        read((is_absolute and "" or place:match(".*[/\\]") or "") .. item.url, item)
      end
    end
  elseif not parsed then
    report(place, line and ("%s at line %d"):format(message, line) or tostring(message))
  else
    local source = listed and listed.title or parsed.title or place
    for _, entry in ipairs(parsed.entries) do
      local date = entry.published or entry.updated
      headlines[#headlines + 1] = { entry = entry, date = date, source = source, order = #headlines }
    end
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
    if kind == "file" or kind == "link" then read(path) end
  end
end

---@param path string
---@return boolean
local function is_folder(path)
  local ok, _, handle = pcall(dir.open, path)
  if ok then handle:close() end
  return ok
end

--- A post on a microblog has no title, so its first words stand in.
---@param entry lxp.feed.Entry
---@return string
local function title_of(entry)
  if entry.title then return entry.title end
  local line = feed.text(entry.summary or entry.content or ""):match("[^\n]+") or "(no title)"
  if #line <= 80 then return line end
  return line:sub(1, 80):gsub("[\194-\244][\128-\191]*$", ""):gsub(" [^ ]*$", "") .. "…"
end

---@param headline Headline
---@return string
local function date_of(headline)
  if not headline.date then return "(no date)" end
  -- Windows cannot show a date before 1970, nor a 32-bit system one after 2038.
  local ok, text = pcall(os.date, "%Y-%m-%d %H:%M", headline.date)
  return ok and text and tostring(text) or "(distant date)"
end

---@param headline Headline
local function write_line(headline)
  local entry = headline.entry
  io.write(("%-16s  "):format(date_of(headline)), printable(title_of(entry)), " (", printable(headline.source), ")\n")
  if entry.link then io.write((" "):rep(18), printable(entry.link), "\n") end
end

--- Only `summary` and `content` are HTML. Every other string must be escaped for a page.
---@param text string
---@return string
local function escaped(text)
  return (printable(text):gsub('[&<>"]', { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }))
end

local PAGE = [[
<!DOCTYPE html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="referrer" content="no-referrer">
<title>Headlines</title>
<style>
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
  body { max-width: 46rem; margin: auto; padding: 1rem; overflow-wrap: break-word }
  body > article { display: flow-root; padding: 1rem 0; border-top: 1px solid #8886 }
  body > article > img { float: right; width: 9rem; height: 6rem; margin-left: 1rem; object-fit: cover }
  body > article > h2 { margin: 0; font-size: 1.2rem }
  body > article > p { margin: 0 0 .5rem; opacity: .7; font-size: .9rem }
  body > article > div { max-height: 20rem; overflow: auto }
  div :is(img, video) { max-width: 100%; height: auto }
  div :is(h1, h2, h3) { font-size: 1rem }
  figure { margin: 0 }
  td, th { padding: 0 .5rem; text-align: start }
</style>
<h1>Headlines</h1>
]]

---@param headline Headline
local function write_article(headline)
  local entry = headline.entry
  local title, html = escaped(title_of(entry)), entry.summary or entry.content or ""
  if entry.link then title = ('<a href="%s">%s</a>'):format(escaped(entry.link), title) end
  io.write("<article>\n")
  if entry.image and not html:find(escaped(entry.image), 1, true) then
    io.write('<img src="', escaped(entry.image), '" alt="" loading="lazy">\n')
  end
  io.write('<h2 dir="auto">', title, "</h2>\n<p>", escaped(headline.source), " · ", date_of(headline), "</p>\n")
  io.write('<div dir="auto">', html, "</div>\n</article>\n")
end

local first = wants_html and 2 or 1
if not arg[first] then
  io.stderr:write("usage: headlines.lua [--html] FILE_FOLDER_OR_URL...\n")
  os.exit(2)
end

for index = first, #arg do
  if is_folder(arg[index]) then read_folder(arg[index]) else read(arg[index]) end
end

-- Entries without a date come last, in the order of their feeds.
table.sort(headlines, function(a, b)
  if a.date ~= b.date then return (a.date or -math.huge) > (b.date or -math.huge) end
  return a.order < b.order
end)

if wants_html then io.write(PAGE) end
for index = 1, math.min(#headlines, SHOWN) do
  (wants_html and write_article or write_line)(headlines[index])
end

os.exit(has_failed and 1 or 0)
