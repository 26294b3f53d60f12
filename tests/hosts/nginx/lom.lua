-- The request's body goes from its socket into lxp.lom.
local host = require "host"

host.assert_titles(host.readers.lom(require("body")()), 10000)
