-- `lxp.feed` as Lua sees it. What each element means is tested in lxp/feed.
local check = require "tests.support.check"
local feeds = require "tests.support.feeds"
local feed = require "lxp.feed"

local PODCAST = [=[
<rss version="2.0" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:media="http://search.yahoo.com/mrss/"
     xmlns:content="http://purl.org/rss/1.0/modules/content/"
     xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd">
  <channel>
    <title>Café
      “Crème”</title>
    <link>https://example.org/</link>
    <description>For 5 €</description>
    <language>fr</language>
    <itunes:image href="/cover.png"/>
    <itunes:author>Zoë</itunes:author>
    <lastBuildDate>Tue, 05 Mar 2024 14:30:00 GMT</lastBuildDate>
    <item>
      <title>Thé &amp; <!-- milk -->miel</title>
      <link>1.html</link>
      <guid isPermaLink="false">one</guid>
      <description>A &lt;b&gt;hot&lt;/b&gt; drink</description>
      <content:encoded><![CDATA[<p>One
two</p>]]></content:encoded>
      <pubDate>Tue, 05 Mar 2024 14:30:00 GMT</pubDate>
      <dc:date>2024-03-06</dc:date>
      <dc:creator>zoe@example.org (Zoë)</dc:creator>
      <category>Drinks</category>
      <media:content url="1.mp3" type="audio/mpeg" fileSize="5000000000"/>
    </item>
    <item/>
  </channel>
</rss>]=]
local BOM = "\239\187\191"
local WHOLE = feeds.show(feed.parse(PODCAST))

check.test("a feed has every field, and lists are always lists", function()
  local result = assert(feed.parse(PODCAST, { url = "https://example.org/show/feed.xml" }))
  local entries = result.entries
  result.entries = nil
  check.gives("{authors={{name='Zoë'}},description='For 5 €',format='rss2',image='https://example.org/cover.png',"
    .. "language='fr',link='https://example.org/',title='Café “Crème”',updated=1709649000,warnings={}}", result)
  check.gives("{authors={{email='zoe@example.org',name='Zoë'}},categories={'Drinks'},content='<p>One\ntwo</p>',"
    .. "enclosures={{length=5000000000,type='audio/mpeg',url='https://example.org/show/1.mp3'}},id='one',"
    .. "link='https://example.org/show/1.html',published=1709649000,summary='A <b>hot</b> drink',"
    .. "title='Thé & miel',updated=1709683200}", entries[1])
  check.gives("{authors={},categories={},enclosures={}},nil", entries[2], entries[3])
  check.gives("{authors={},entries={},format='atom',warnings={}}", feed.parse("<feed/>"))
end)

check.test("it is also a field of lxp", function()
  check.equal(require("lxp").feed, feed)
end)

check.test("a feed is the same however it is saved, and in any chunks", function()
  local WINDOWS = { [0x20AC] = 0x80, [0x201C] = 0x93, [0x201D] = 0x94 }
  local legacy = feeds.recode(PODCAST, function(code) return string.char(WINDOWS[code] or code) end)
  local function declared(encoding) return ('<?xml version="1.0" encoding="%s"?>\n'):format(encoding) end
  for name, text in pairs {
    ["UTF-8"] = PODCAST,
    ["a byte-order mark"] = BOM .. declared("UTF-8") .. PODCAST,
    ["UTF-16LE"] = feeds.utf16(BOM .. declared("UTF-16") .. PODCAST),
    ["UTF-16BE without a mark"] = feeds.utf16(PODCAST, true),
    ["UTF-16 that says UTF-8"] = feeds.utf16(BOM .. declared("UTF-8") .. PODCAST),
    ["windows-1252"] = declared("windows-1252") .. legacy,
    ["windows-1252 that says ISO-8859-1"] = declared("ISO-8859-1") .. legacy,
    ["windows-1252 that says nothing"] = legacy,
    ["CRLF"] = PODCAST:gsub("\n", "\r\n"),
    ["CR"] = PODCAST:gsub("\n", "\r"),
    ["other prefixes"] = feeds.with_other_prefixes(PODCAST),
    ["undeclared prefixes"] = PODCAST:gsub('xmlns:%a+="[^"]*"', ""),
    ["a server's warning"] = "\n<br />\n<b>Warning</b>: late\n" .. declared("UTF-8") .. PODCAST,
  } do
    assert(name == "UTF-8" or text ~= PODCAST, name)
    for _, size in ipairs { 1, 7, #text } do
      check.equal(feeds.show(feed.parse(check.cut(text, size))), WHOLE, name .. " in chunks of " .. size)
    end
  end
end)

check.test("a feed is the same with its dates in any common spelling", function()
  for _, date in ipairs {
    "Tue, 05 Mar 2024 09:30:00 EST", "Tue, 05 Mar 24 14:30:00 GMT", "Tue, 05 Mar 2024 14:30 GMT",
    "Sun, 05 Mar 2024 14:30:00 GMT", "Tuesday, 5 March 2024 14:30:00 +0000", "2024-03-05T15:30:00+01:00",
  } do
    check.equal(feeds.show(feed.parse((PODCAST:gsub("Tue, 05 Mar 2024 14:30:00 GMT", date)))), WHOLE, date)
  end
end)

check.test("a source may be a function or a file", function()
  local chunks = check.cut(PODCAST, 5)
  check.equal(feeds.show(feed.parse(function() return table.remove(chunks, 1) end)), WHOLE)
  local file = assert(io.tmpfile())
  file:write(PODCAST)
  file:seek("set")
  check.equal(feeds.show(feed.parse(file)), WHOLE)
  file:close()
  check.gives("nil,'cannot read the file: Is a directory'", feed.parse(assert(io.open("."))))
  local failure = {}
  check.equal(select(2, pcall(feed.parse, function() error(failure) end)), failure)
end)

check.test("a source may yield", function()
  local resume = coroutine.wrap(function() return feed.parse(coroutine.yield) end)
  resume()
  resume(PODCAST)
  check.equal(feeds.show(resume()), WHOLE)
end)

check.test("repairs and unreadable dates are warnings", function()
  local result = feed.parse("<rss><item><title>Tom & Jerry</title>\n<pubDate>soon</pubDate></item></rss>")
  check.gives("'Tom & Jerry',nil", result.entries[1].title, result.entries[1].published)
  check.gives([[{{column=23,line=1,message=''&' that starts no reference was kept as text'},]]
    .. [[{column=14,line=2,message='date "soon" cannot be read, and was left out'}}]], result.warnings)
end)

check.test("what is not a feed is refused with its cause", function()
  for text, cause in pairs {
    [""] = "empty",
    ["<!doctype html><title>Moved</title>"] = "an HTML page",
    ["\40\181\47\253"] = "zstd data; decompress it first",
    ['{"version": "https://jsonfeed.org/version/1.1"}'] = "JSON, and only RSS and Atom are read",
    ["<urlset/>"] = "XML with the root element <urlset>, but not RSS or Atom",
  } do
    local expected = "nil,'not a feed: the input is " .. cause .. "'"
    check.gives(expected, feed.parse(text))
    check.gives(expected, feed.parse(check.cut(text, 1), { recover = false }))
  end
end)

check.test("the options of the other readers apply", function()
  check.gives("nil,'mismatched tag',1,15,15", feed.parse("<rss><title></rss>", { recover = false }))
  check.equal(feed.parse("<rss><title>\228\224</title></rss>", { encoding = "windows-1251" }).title, "да")
  check.equal(select(2, feed.parse(PODCAST, { limits = { depth = 3 } })), "limit on element depth breached")
  check.equal(select(2, feed.parse(PODCAST, { threat = { depth = 3 } })), "structure is too deep")
  check.equal(feeds.show(feed.parse(check.cut(PODCAST, 3), { threat = {} })), WHOLE)
  local old = "<!DOCTYPE rss SYSTEM 'rss-0.91.dtd'><rss><title>caf&eacute; &bogus;</title></rss>"
  check.equal(feed.parse(old, { recover = false }).title, "café &bogus;")
end)

check.test("a wrong argument raises", function()
  check.raises("bad argument #1 to 'parse'", feed.parse, nil)
  check.raises("base", feed.parse, PODCAST, { base = "https://example.org/" })
  check.raises("field 'url'", feed.parse, PODCAST, { url = true })
end)
