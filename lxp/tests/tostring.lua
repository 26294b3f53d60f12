-- `lxp.lom.tostring`.
local check, trees = require "tests.support.check", require "tests.support.trees"
require "lxp"
local lom = require "lxp.lom"
local test, equal, raises, dump = check.test, check.equal, check.raises, trees.dump

local XML = "http://www.w3.org/XML/1998/namespace"

test("text stays text", function()
  equal(lom.tostring { tag = "a", attr = { k = "<&>\"'\t\n\r" }, "<b>&amp;]]>\"'\t\n\r", 12, { tag = "é" } },
    '<a k="&lt;&amp;&gt;&quot;\'&#9;&#10;&#13;">&lt;b&gt;&amp;amp;]]&gt;"\'\t\n&#13;12<é/></a>')
end)

test("attributes come in the order of their list, and then by name", function()
  local attr = { "z", "gone", "m", "z", z = "1", m = 2, c = "4", b = "3" }
  equal(lom.tostring { tag = "a", attr = attr }, '<a z="1" m="2" b="3" c="4"/>')
end)

test("a declaration comes on request", function()
  equal(lom.tostring({ tag = "a" }, { declaration = true }), '<?xml version="1.0" encoding="UTF-8"?>\n<a/>')
end)

test("what XML cannot hold is an error that says where it is", function()
  local function inside(node) return { tag = "r", "x", { tag = "s", node } } end
  for _, case in ipairs {
    { inside { tag = "t", "", "a\0" }, "node[2][1] <t>: child 2: XML cannot hold the character U+0000, at byte 2" },
    { inside "\239\191\190", "node[2] <s>: child 1: XML cannot hold the character U+FFFE" },
    { inside "caf\233", "child 1: invalid UTF-8 at byte 4" },
    { inside "\237\160\128", "invalid UTF-8 at byte 1" },
    { inside(true), "child 1: string, number or table expected, got boolean" },
    { inside {}, "node[2][1]: field 'tag': string expected, got nil" },
    { { tag = "" }, "'' is not an XML name" },
    { { tag = "1a" }, "'1a' is not an XML name" },
    { { tag = "a><b" }, "'a><b' is not an XML name" },
    { { tag = "a\27[0m" }, "'a\\u{1b}[0m' is not an XML name" },
    { { tag = "urn:x|a" }, "give opts.separator" },
    { { tag = "a", attr = "x" }, "field 'attr': table expected, got string" },
    { { tag = "a", attr = { ["k v"] = "" } }, "'k v' is not an XML name" },
    { { tag = "a", attr = { k = "\8" } }, "node <a>: attribute 'k': XML cannot hold the character U+0008" },
    { { tag = "a", attr = { k = true } }, "attribute 'k': string expected, got boolean" },
    { { tag = "a", attr = { { name = "k" } } }, "the list in 'attr': name expected, got table" },
    { "text", "bad argument #1 to 'tostring' (table expected, got string)" },
  } do
    raises(case[2], lom.tostring, case[1])
  end
end)

test("indenting breaks lines only where an element holds nothing but elements", function()
  for _, case in ipairs {
    { "<a><b><c/></b><d>x</d></a>", "<a>\n  <b>\n    <c/>\n  </b>\n  <d>x</d>\n</a>" },
    { "<a>\n\t\t<b/>\n\n<c/>\n</a>", "<a>\n  <b/>\n  <c/>\n</a>" },
    { "<a><p>x<b><i>y</i></b></p></a>", "<a>\n  <p>x<b><i>y</i></b></p>\n</a>" },
    { "<p><b>x</b> <i>y</i></p>" },
    { "<a>\n</a>" },
    { '<a xml:space="preserve"><b><c/></b>\n</a>' },
  } do
    equal(lom.tostring(lom.parse(case[1]), { indent = true }), case[2] or case[1])
  end
  local root = lom.parse("<a><b/></a>")
  for indent, unit in pairs { [0] = "", [3] = "   ", ["\t"] = "\t" } do
    equal(lom.tostring(root, { indent = indent }), "<a>\n" .. unit .. "<b/>\n</a>")
  end
  equal(lom.tostring(root, { indent = false }), "<a><b/></a>")
  local preserved = { tag = "a", attr = { [XML .. "|space"] = "preserve" }, { tag = "b" } }
  equal(lom.tostring(preserved, { indent = true, separator = "|" }), '<a xml:space="preserve"><b/></a>')
end)

test("with a separator, names get their declarations", function()
  local opts = { separator = "|" }
  local root = lom.parse("<a xmlns='u' xmlns:p='v' xml:lang='en'><p:b p:k='1'><p:c/></p:b><d xmlns=''/><e/></a>", opts)
  equal(lom.tostring(root, opts),
    '<a xmlns="u" xml:lang="en"><b xmlns="v" ns1:k="1" xmlns:ns1="v"><ns1:c/></b><d xmlns=""/><e/></a>')
  equal(lom.tostring(root, { separator = "|", namespaces = { p = "v", unused = "w" } }),
    '<a xmlns:p="v" xmlns:unused="w" xmlns="u" xml:lang="en"><p:b p:k="1"><p:c/></p:b><d xmlns=""/><e/></a>')
  for _, name in ipairs { "p:a", "|a", "u|", "u|p:a", "u|v|a", "\1|a", "http://www.w3.org/2000/xmlns/|a" } do
    raises("is not an XML name without a prefix", lom.tostring, { tag = name }, opts)
  end
  raises("attribute 'xmlns'", lom.tostring, { tag = "a", attr = { xmlns = "u" } }, opts)
end)

test("a wrong option is named", function()
  for _, case in ipairs {
    { { pretty = true }, "unknown field \"pretty\"" },
    { { indent = "--" }, "field 'indent': true, a number of spaces" },
    { { indent = -1 }, "field 'indent': value out of range" },
    { { namespaces = { p = "u" } }, "field 'namespaces': it needs opts.separator" },
    { { separator = "|", namespaces = { xmlns = "u" } }, "'xmlns' cannot be a prefix for 'u'" },
    { { separator = "|", namespaces = { p = "" } }, "'p' cannot be a prefix for ''" },
  } do
    raises(case[2], lom.tostring, { tag = "a" }, case[1])
  end
end)

local random = check.random(20260412)

test("generated trees parse back equal", function()
  local function joined(separator)
    local names = { "a", "b_c" }
    for _, uri in ipairs { "urn:x", "http://example.org/y?a=1&b=\"2\"#", XML } do
      names[#names + 1], names[#names + 2] = uri .. separator .. "a", uri .. separator .. "b_c"
    end
    return names
  end
  for _, case in ipairs {
    { { "a", "b", "p:c", "xmlns", "xmlns:p", "ș", "x-1.y" }, {} },
    { joined "|", { separator = "|" } },
    { joined "|", { separator = "|", namespaces = { ns1 = "urn:x", ns3 = "urn:z" } } },
    { joined "\1", { separator = "\1" } },
    { joined ":", { separator = ":" } },
    { joined "_", { separator = "_" } },
  } do
    for _ = 1, 60 do
      local tree = trees.generate(random, case[1], 3)
      local text = lom.tostring(tree, case[2])
      equal(dump((assert(lom.parse(text, case[2])))), dump(tree), text)
    end
  end
end)

test("indenting generated trees changes only white space between elements, and only once", function()
  local function compare(old, new)
    local is_mixed = not lom.list_children(old)()
    for _, child in ipairs(old) do is_mixed = is_mixed or type(child) == "string" and child:find("%S") end
    if is_mixed then return equal(dump(new), dump(old)) end
    equal(new.tag .. dump(new.attr), old.tag .. dump(old.attr))
    local next_new = lom.list_children(new)
    for child in lom.list_children(old) do compare(child, next_new()) end
    equal(next_new(), nil)
  end
  for _ = 1, 100 do
    local tree = trees.generate(random, { "a", "b" }, 3)
    local text = lom.tostring(tree, { indent = true })
    compare(tree, assert(lom.parse(text)))
    equal(lom.tostring(lom.parse(text), { indent = true }), text)
  end
end)
