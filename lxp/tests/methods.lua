-- Seeded sequences of methods, called from callbacks, coroutines and finalizers.
local check, exercise = require "tests.support.check", require "tests.support.exercise"

local DOCUMENTS = {
  "<?xml version='1.0'?><a xmlns:p='u'>x&amp;y<p:b c='1'/><!--c--><?p d?><![CDATA[z]]><d>é</d></a>",
  "<!DOCTYPE a SYSTEM 's' [<!ENTITY x SYSTEM 'x'><!ENTITY i '<b/>t&x;'><!ELEMENT a (b|c)*>"
    .. "<!ATTLIST b d CDATA 'v'>]><a>&x;<b/>&i;&skipped;<c>&x;</c></a>",
  "junk<a><p>x & y<br><q z=1>caf\233</i></p>&nbsp;<cut",
}

for seed = 1, tonumber(os.getenv("PERILUNE_ROUNDS") or 1) * 1000 do
  check.test("seed " .. seed, function() exercise(DOCUMENTS[seed % #DOCUMENTS + 1], seed * 7919) end)
end
