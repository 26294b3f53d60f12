-- The request's body goes from its socket into lxp.feed.
local host = require "host"

host.assert_titles(host.readers.feed(require("body")()), 10000)
