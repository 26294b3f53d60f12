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
  check.gives("{authors={{name='Zoë'}},contributors={},description='For 5 €',format='rss2',"
    .. "image='https://example.org/cover.png',language='fr',link='https://example.org/',"
    .. "links={{rel='alternate',url='https://example.org/'}},podcast={image='https://example.org/cover.png'},"
    .. "tags={},title='Café “Crème”',updated=1709649000,warnings={}}", result)
  check.gives("{authors={{email='zoe@example.org',name='Zoë'}},categories={'Drinks'},content='<p>One\ntwo</p>',"
    .. "contributors={},enclosures={{length=5000000000,type='audio/mpeg',url='https://example.org/show/1.mp3'}},"
    .. "id='one',key='one',link='https://example.org/show/1.html',"
    .. "links={{rel='alternate',url='https://example.org/show/1.html'}},published=1709649000,"
    .. "raw_published='Tue, 05 Mar 2024 14:30:00 GMT',raw_updated='2024-03-06',summary='A <b>hot</b> drink',"
    .. "tags={{term='Drinks'}},title='Thé & miel',updated=1709683200}", entries[1])
  check.gives("{authors={},categories={},contributors={},enclosures={},key='66ad387c16757277b806e89d2e80f03d',"
    .. "links={},tags={}},nil", entries[2], entries[3])
  check.gives("{authors={},contributors={},entries={},format='atom',links={},tags={},warnings={}}",
    feed.parse("<feed/>"))
end)

check.test("the lesser fields have their names", function()
  local result = assert(feed.parse [[<feed><id>i</id><rights>r</rights><generator>g</generator><ttl>2</ttl>
    <link rel="hub" href="h" type="a/b" title="t"/><category term="a" label="b" scheme="c"/>
    <contributor><name>n</name><uri>u</uri></contributor><podcast:guid>p</podcast:guid>
    <itunes:type>serial</itunes:type><itunes:explicit>no</itunes:explicit>
    <entry><rights>e</rights><source><title>s</title><link href="l"/></source><podcast:episode>1.5</podcast:episode>
      <itunes:episodeType>bonus</itunes:episodeType><itunes:explicit>yes</itunes:explicit><podcast:chapters url="c"/>
      <podcast:transcript url="v" language="fr"/></entry></feed>]])
  local entry = table.remove(result.entries)
  result.warnings = nil
  check.gives("{authors={},contributors={{name='n',url='u'}},entries={},format='atom',generator='g',hub='h',id='i',"
    .. "links={{rel='hub',title='t',type='a/b',url='h'}},podcast={explicit=false,guid='p',type='serial'},rights='r',"
    .. "tags={{label='b',scheme='c',term='a'}},ttl=120}", result)
  check.gives("'e',{title='s',url='l'},{chapters={},chapters_url='c',episode=1.5,explicit=true,"
    .. "transcripts={{language='fr',url='v'}},type='bonus'}", entry.rights, entry.source, entry.podcast)
end)

check.test("JSON Feed comes from any source, and its faults have places", function()
  local text = '{"version": "https://jsonfeed.org/version/1", "title": "Thé", "items": [{"id": 1, "url": "a"}]}'
  for _, source in ipairs { text, check.cut(text, 1), feeds.utf16(BOM .. text), (text:gsub("é", "\233")) } do
    local result = assert(feed.parse(source, { url = "https://example.org/", threat = {} }))
    check.gives("'json','Thé','1','https://example.org/a'", result.format, result.title, result.entries[1].key,
      result.entries[1].link)
  end
  check.equal(feed.parse((text:gsub("é", "\228")), { encoding = "windows-1251" }).title, "Thд")
  check.gives("nil,'JSON is not well-formed',2,1,12", feed.parse('{"items": \n]'))
  check.gives("nil,'document too large'", feed.parse(check.cut(text, 9), { threat = { document = 50 } }))
end)

check.test("sanitize makes HTML and URLs safe", function()
  local text = [[<rss><item><link>javascript:a()</link><description><img src="i" onerror="a()"/></description></item>]]
  local entry = feed.parse(text, { sanitize = true }).entries[1]
  check.gives([[nil,{},'<img src="i">']], entry.link, entry.links, entry.summary)
  check.equal(feed.parse(text, { sanitize = false }).entries[1].link, "javascript:a()")
end)

check.test("nodes change nothing else, and outlive the feed", function()
  for _, opts in ipairs { { nodes = true }, { nodes = true, threat = {} } } do
    local result = assert(feed.parse(check.cut(PODCAST, 7), opts))
    local channel, first, second = result.node, result.entries[1].node, result.entries[2].node
    result.node, result.entries[1].node, result.entries[2].node = nil, nil, nil
    check.equal(feeds.show(result), WHOLE)
    collectgarbage()
    check.gives("'channel','one','<item/>'", channel:name(), first:find("guid"):text(), second:tostring())
    check.equal(first:parent(), channel)
  end
  check.equal(feed.parse("<feed><entry><x:a>1 & 2", { nodes = true }).entries[1].node:text(), "1 & 2")
  check.equal(feed.parse('{"title": "t", "items": [{}]}', { nodes = true }).entries[1].node, nil)
end)

check.test("text and discover take a page in any encoding", function()
  local page = '<link rel=alternate type=application/rss+xml title=Thé href=f><p>Thé<script>a</script><li>b\27'
  for _, saved in ipairs { page, BOM .. page, feeds.utf16(page), (page:gsub("é", "\233")) } do
    check.equal(feed.text(saved), "Thé\n- b")
    check.gives("{{title='Thé',type='application/rss+xml',url='http://e.org/f'}}", feed.discover(saved, "http://e.org"))
  end
  check.gives("'',{}", feed.text(""), feed.discover(""))
end)

check.test("a list of feeds is written and read as OPML", function()
  local list = {
    title = "Mine",
    { url = "a", title = "A & B", link = "l", description = "d", folders = { "X", "Y" }, fetched = 0 },
    { url = "b" },
  }
  check.gives("{{description='d',folders={'X','Y'},link='http://e.org/l',title='A & B',url='http://e.org/a'},"
    .. "{folders={},url='http://e.org/b'},title='Mine',warnings={}}",
    feed.subscriptions(check.cut(feed.opml(list), 3), { url = "http://e.org" }))
  check.gives("nil,'not OPML: the input is a feed'", feed.subscriptions(PODCAST))
  check.gives("nil,'mismatched tag',1,15,15", feed.subscriptions("<opml><body></opml>", { recover = false }))
  check.raises("field 'url'", feed.opml, { { url = "a" }, { title = "b" } })
  check.raises("'title' of feed 1 has U+0007", feed.opml, { { url = "a", title = "\7" } })
  check.raises("sanitize", feed.subscriptions, "", { sanitize = true })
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
    local function spelt(text) return (text:gsub("Tue, 05 Mar 2024 14:30:00 GMT", date)) end
    check.equal(feeds.show(feed.parse(spelt(PODCAST))), spelt(WHOLE), date)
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
  -- Wine's C library takes this for the end of the file, and musl may give a stale reason.
  if select(2, io.stdout:read(1)) then
    check.raises("cannot read the file: ", function() assert(feed.parse(io.stdout)) end)
  end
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
    ['{"error": "not found"}'] = "JSON, but not a JSON Feed",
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
  check.raises("sanitise", feed.parse, PODCAST, { sanitise = true })
  check.raises("base", feed.parse, PODCAST, { base = "https://example.org/" })
  check.raises("field 'url'", feed.parse, PODCAST, { url = true })
end)
