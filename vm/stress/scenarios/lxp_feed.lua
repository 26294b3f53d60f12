-- A feed that needs repairs, and a page that is no feed.
local t = ...
t.open "lxp"
local feed = t.open "lxp.feed"

local read = assert(feed.parse [[<rss version="2.0"><channel><title>Tom & Jerry</title>
<item><title>First</title><author>a@example.org (A)</author><category>c</category>
<pubDate>Thu, 01 Jan 1970 00:01:00 GMT</pubDate><enclosure url="http://example.org/e" length="1"/></item>]])
assert(read.title == "Tom & Jerry" and read.entries[1].published == 60 and #read.warnings > 0)

assert(select(2, feed.parse "<html><body/></html>"):find("HTML"))

local json = [[{"title": "T", "items": [{"id": "1", "tags": ["a"], "content_html": "<b onclick=a>b"}]}]]
assert(feed.parse(json, { sanitize = true }).entries[1].content == "<b>b</b>")
assert(feed.subscriptions(feed.opml { { url = "a", folders = { "b" } } })[1].folders[1] == "b")
assert(feed.text "<p>a" == "a" and feed.discover "<link rel=feed href=a>"[1].url == "a")
