-- Userdata with fields, user values and roots, and a task that builds tables from one.
local t = ...
local kit, bitarray = t.open "kit", t.open "bitarray"

local rooted = {}
local note = t.watch(kit.Note.new("label", rooted))
assert(#note.text == 1500 and note:root() == rooted and note:relabel(99) == "label")

local copies = note:copies()
assert(#(t.watch(copies[1]) .. note) == 3000 and copies[2]:root() == rooted)
assert(#t.watch(copies[3]):into_text() == 1500)
t.fails("is closed", copies[3].root, copies[3])
t.fails("no writable field", function() note.other = 1 end)

note.text = "(ab(c(d))e)"
local tree = note:nest()
assert(tree[3][2][1] == "d" and tree[3].rest == "(c(d))e)" and tree[4] == "e")

local bits = t.watch(bitarray.new "0110")
bits[1] = true
assert(tostring(-bits .. bits) == "00011110" and bits:ones()() == 1)
