-- Trees, from each kind of source, and the helpers on them.
local t = ...
t.open "lxp"
local lom, totable = t.open "lxp.lom", t.open "lxp.totable"

local document = "<list kind='x'> <item>one</item> <item n='2'>two<br/></item></list>"
local tree = assert(lom.parse { document:sub(1, 20), document:sub(21) })
assert(lom.find_elem(tree, "br") and lom.list_children(tree, "item")()[1] == "one")
assert(#lom.tostring(tree) == #document)
assert(select(2, lom.parse(("<a></b>"):gmatch("..?"))) == "mismatched tag")
assert(#select(2, lom.parse("<a>&", { recover = true })) > 0)

local record = assert(totable.parse "<r> <name>n</name> <age>1</age> </r>")
totable.clean(record)
totable.torecord(record)
assert(record.name == "n")
