-- The files in tests/feeds: things that people report to feed libraries, each with its right value.
local check = require "tests.support.check"
local feed = require "lxp.feed"

-- The first entry, and the feed.
local function read(name, opts)
  local file = assert(io.open("tests/feeds/" .. name .. ".xml", "rb"))
  opts = opts or {}
  opts.url = "https://example.org/index.xml"
  local result = assert(feed.parse(file, opts))
  file:close()
  return result.entries[1], result
end

local function case(name, expected, values, opts)
  check.test(name, function() check.gives(expected, values(read(name, opts))) end)
end

local function summary(entry) return entry.summary end
local function content(entry) return entry.content end

case("title-tags", [['Is <input type="date"> ready?','Why <br> is not a paragraph','Using <a> inside <button>']],
  function(entry, all) return entry.title, all.entries[2].title, all.entries[3].title end)
case("html-in-div", "'<p>Frogs</p>'", content)
case("content-type-cdata", "'<p>Full text here.</p>'", content)
case("srcset",
  [['<img src="https://example.org/a.jpg" srcset="https://example.org/a.jpg 1x, https://example.org/a2.jpg 2x">']],
  summary)
case("video-line-breaks", "'Chapters:<br>0:00 Spade<br>2:10 Liner<br><br>Thanks for watching'", summary)
case("enclosure-as-text", "{{type='image/jpeg',url='https://example.org/b.jpg'}},'https://example.org/b',1",
  function(entry, all) return entry.enclosures, entry.link, #all.warnings end)
case("us-dates", "1692608400,1691398800,{}",
  function(entry, all) return entry.published, all.entries[2].published, all.warnings end)
case("thai-undeclared", "'วันนี้เราไปดูกบที่สระน้ำหลังบ้าน'", function(entry) return entry.summary:match("[^ ]+") end)
case("relative-to-entry", [['<img src="https://example.org/bloom.jpg"> <a href="#note1">1</a>']], summary)
case("relative-to-entry", [['<img src="https://example.org/posts/lilies/bloom.jpg"> <a href="#note1">1</a>']], summary,
  { base = "entry" })
case("category-label", "{'17'},{{label='Pond life',term='17'}}",
  function(entry) return entry.categories, entry.tags end)
case("video-thumbnail", "'https://example.org/vi/abc/hq.jpg'", function(entry) return entry.image end)
case("no-title", "nil,'https://example.org/t.jpg','First tadpoles today'",
  function(entry) return entry.title, entry.image, feed.text(entry.summary) end)
case("podcast-chapters", "{chapters={{start=0,title='Hello'},{start=270,title='Eggs'}},"
  .. "transcripts={{type='text/vtt',url='https://example.org/7.vtt'}}}", function(entry) return entry.podcast end)
case("podcast-cover", "'https://example.org/icon-32.png',{image='https://example.org/cover-3000.jpg'},nil",
  function(entry, all) return all.image, all.podcast, entry.podcast end)
case("podcast-duration", "{chapters={},duration=3723,episode=7,season=2,transcripts={}},'https://example.org/7.jpg'",
  function(entry) return entry.podcast, entry.image end)
case("next-page", "'https://example.org/feed','https://example.org/feed?page=2','https://example.org/moved'",
  function(_, all) return all.self, all.next, all.moved end)
case("comments-link", "'https://example.org/talk/41'", function(entry) return entry.comments end)
case("no-guid", "nil,'c11714b88a14338deff7bddbc2f42cf8'", function(entry) return entry.id, entry.key end)
case("custom-elements", "'12','30','EUR'", function(entry)
  local price = entry.node:find("shop:price")
  return entry.node:find("weight"):text(), price:text(), price:attr("currency")
end, { nodes = true })

check.test("round-trip", function()
  local file = assert(io.open("tests/feeds/round-trip.xml", "rb"))
  local text = file:read("*a")
  file:close()
  local dom = require "lxp.dom"
  check.equal(assert(dom.parse(text, { preserve = true })):tostring(), text)
  local written = dom.parse(text):tostring()
  for _, part in ipairs { "<!DOCTYPE settings", "<?xml-stylesheet", "<!-- keep below 5 -->", "<![CDATA[a < b]]>" } do
    assert(written:find(part, 1, true), part)
  end
end)
