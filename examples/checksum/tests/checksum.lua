local checksum = require "checksum"

assert(checksum.adler32("") == 1)
assert(checksum.adler32("abc") == 0x024d0127)

local reports = {}
checksum.adler32(("x"):rep(150000), function(done) reports[#reports + 1] = done end)
assert(table.concat(reports, " ") == "65536 131072 150000")
