-- The released assertions that no longer apply. One may stand here only if it pinned a refusal that is now
-- lifted, or a result that was wrong. One that compared a whole feed, which has gained fields, still checks the
-- released fields.
--
-- file       Its path in the released commit.
-- test       The name of the test that has it.
-- assertion  Its text, or a part, exactly as it is there. The first after the test's name is meant.
-- instead    What takes the place of that text. Without it, the text is removed.
-- reason     What it pinned, and what holds now.
return {
  {
    file = "lxp/tests/feed.lua",
    test = "a feed has every field, and lists are always lists",
    assertion = "  result.entries = nil",
    instead = "result.entries = nil for _, t in ipairs { result, entries[1], entries[2] } do "
      .. "t.contributors, t.links, t.tags, t.podcast, t.key, t.raw_published, t.raw_updated = nil end",
    reason = "It pinned that there are no other fields. The new ones are set aside, and the released ones checked.",
  },
  {
    file = "lxp/tests/feed.lua",
    test = "a feed has every field, and lists are always lists",
    assertion = "{authors={},entries={},format='atom',warnings={}}",
    instead = "{authors={},contributors={},entries={},format='atom',links={},tags={},warnings={}}",
    reason = "It pinned that there are no other fields. An empty feed has three more empty lists.",
  },
  {
    file = "lxp/tests/feed.lua",
    test = "a feed is the same with its dates in any common spelling",
    assertion = "WHOLE, date)",
    instead = '(WHOLE:gsub("Tue, 05 Mar 2024 14:30:00 GMT", date)), date)',
    reason = "It pinned that the spelling is lost. `raw_published` keeps it, and all else is still the same.",
  },
  {
    file = "lxp/tests/feed.lua",
    test = "what is not a feed is refused with its cause",
    assertion = [[["\31\139\8\0"] = "gzip data; decompress it first",]],
    reason = "It pinned the refusal of gzip, which is now unpacked.",
  },
  {
    file = "lxp/tests/feed.lua",
    test = "what is not a feed is refused with its cause",
    assertion = [[['{"version": "https://jsonfeed.org/version/1.1"}'] = "JSON, and only RSS and Atom are read",]],
    reason = "It pinned the refusal of JSON Feed, which is now read.",
  },
  {
    file = "lxp/tests/sources.lua",
    test = "the source can yield where Lua allows it",
    assertion = [[if not check.CAN_YIELD then return raises("yield", resume) end]],
    reason = "It pinned that a source cannot yield in LuaJIT. It can, so the rest of the test now runs there too.",
  },
}
