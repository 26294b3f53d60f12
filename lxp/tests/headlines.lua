-- examples/headlines.lua, run on a scratch folder.
local check = require "tests.support.check"
local scratch = dofile "../dir/tests/support/scratch.lua"
local write = scratch.write

-- Runs the example, and returns its output, its messages and its exit status.
local function run(root, ...)
  local output, messages, status = {}, {}, nil
  local function sink(list, skipped)
    return function(...) list[#list + 1] = table.concat({ ... }, "", skipped + 1) end
  end
  local environment = setmetatable({
    arg = { ... },
    io = { open = io.open, write = sink(output, 0), stderr = { write = sink(messages, 1) } },
    os = {
      date = function(format, time) return os.date("!" .. format, time) end,
      exit = function(code)
        status = code
        error("exit")
      end,
    },
  }, { __index = _G })
  local script = assert(loadfile("../examples/headlines.lua", "t", environment))
  if setfenv then setfenv(script, environment) end
  local _, failure = pcall(script)
  assert(status, failure)
  local function joined(list) return (scratch.slashed(table.concat(list)):gsub(root:gsub("%p", "%%%0") .. "/", "")) end
  return joined(output), joined(messages), status
end

check.test("the entries of files and folders come newest first", function()
  scratch.with("feeds/ feeds/below/ feeds/pipe|", function(root)
    write(root .. "/a.rss", [[<rss><title>A</title><item><title>Undated</title></item>
      <item><title>Tom & Jerry</title><link>http://e.org/1</link><pubDate>1 Jan 2024 10:00</pubDate></item></rss>]])
    write(root .. "/feeds/below/b", "<feed><entry><updated>2024-02-01T09:30:00Z</updated></entry></feed>")
    local output, messages, status = run(root, root .. "/a.rss", root .. "/feeds")
    check.equal(output, [[
2024-02-01 09:30  (no title) (feeds/below/b)
2024-01-01 10:00  Tom & Jerry (A)
                  http://e.org/1
(no date)         Undated (A)
]])
    check.gives("'',0", messages, status)
  end)
end)

check.test("a list may have absolute paths, and a feed dates that the system cannot show", function()
  scratch.with("", function(root)
    write(root .. "/list", require("lxp.feed").opml { { url = root .. "/a" } })
    write(root .. "/a", [[<rss><title>A</title><item><title>Old</title><pubDate>1 Jan 1850</pubDate></item>
      <item><title>New</title><pubDate>1 Jan 9999</pubDate></item></rss>]])
    local output, messages, status = run(root, root .. "/list")
    check.gives("'New','Old'", output:match("^[^\n]+  (%a+) %(A%)\n[^\n]+  (%a+) %(A%)\n$"))
    check.gives("'',0", messages, status)
  end)
end)

check.test("an OPML file stands for its feeds, and --html writes a page in which text stays text", function()
  scratch.with("", function(root)
    write(root .. "/list", '<opml><outline text="A &lt;b>" xmlUrl="a"/><outline xmlUrl="list"/></opml>')
    write(root .. "/a", [[{"title": "x", "items": [
      {"id": "1", "title": "<i>", "url": "http://e.org/?a&b", "image": "http://e.org/i.png", "summary": "s"},
      {"id": "2", "url": "javascript:a", "content_html": "<p onclick=a>First <b>words<script>a</script>"}]}]])
    local output, messages = run(root, root .. "/list")
    check.equal(output:match("[^\n]*words[^\n]*"), "(no date)         First words (A <b>)")
    check.equal(messages, "headlines: list: not a feed: the input is OPML, which is a list of feeds\n")
    check.equal(run(root, "--html", root .. "/list"):match("<article>.*"), [[
<article>
<img src="http://e.org/i.png" alt="" loading="lazy">
<h2 dir="auto"><a href="http://e.org/?a&amp;b">&lt;i&gt;</a></h2>
<p>A &lt;b&gt; · (no date)</p>
<div dir="auto">s</div>
</article>
<article>
<h2 dir="auto">First words</h2>
<p>A &lt;b&gt; · (no date)</p>
<div dir="auto"><p>First <b>words</b></p></div>
</article>
]])
  end)
end)

check.test("it names what it could not read, and goes on", function()
  scratch.with("empty link->nowhere", function(root)
    write(root .. "/page", "<html>\n")
    write(root .. "/z", "<rss>" .. ("<item/>"):rep(30))
    local output, messages, status = run(root, root .. "/missing", root)
    local absent = scratch.reason(root .. "/missing") .. "\n"
    check.equal(messages, "headlines: missing: " .. absent
      .. "headlines: empty: not a feed: the input is empty\n"
      .. (scratch.UNIX and "headlines: link: " .. absent or "")
      .. "headlines: page: not a feed: the input is an HTML page\n")
    check.gives("20,1", select(2, output:gsub("\n", "")), status)
    check.gives("'','usage: headlines.lua [--html] FILE_FOLDER_OR_URL...\n',2", run(root))
  end)
end)

check.test("no control character reaches the terminal", function()
  if not scratch.UNIX then return end -- No name has one there.
  scratch.with("", function(root)
    write(root .. "/a\27[2J\155\n", "<rss><item><title>é&#x7F;&#x202E;&#x2066;&#x200F;€😀</title>"
      .. "<link>x&#x9B;2J</link></item></rss>")
    write(root .. "/b\7\192\155", "<x\216\156/>")
    local output, messages = run(root, root)
    check.equal(output:gsub("\239\191\189", "?"), "(no date)         é????€😀 (a?[2J??)\n                  x?2J\n")
    check.equal(messages:gsub("\239\191\189", "?"),
      "headlines: b???: not a feed: the input is XML with the root element <x?>, but not RSS or Atom\n")
  end)
end)
