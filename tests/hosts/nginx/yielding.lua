-- Light threads take turns inside the source functions of every reader.
local host = require "host"

local threads = {}
for i = 1, 10 do threads[i] = ngx.thread.spawn(host.read_with, function() ngx.sleep(0.001 * i) end) end
for _, thread in ipairs(threads) do assert(ngx.thread.wait(thread)) end
host.assert_dir_works()
