-- Each submodule is found in the plugin, before its root is loaded and before LuaExpat's files.
local host = require "host"

assert(package.searchpath("lxp.lom", package.path) and package.searchpath("lxp", package.cpath), "no LuaExpat")
local feed = require "lxp.feed"
for _, name in ipairs { "lom", "threat", "totable" } do
  for _, value in pairs(require("lxp." .. name)) do
    assert(type(value) ~= "function" or not debug.getinfo(value).source:find("^@/usr/"), name .. " is LuaExpat's")
  end
end
host.equal(package.loaded.lxp, nil)
host.assert_ours()
host.equal(require("lxp").feed, feed)
host.assert_dir_works()

-- A buffer as the source, and the editor's API in a callback.
vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(host.feed(3):gsub("<item>", "\n%0"), "\n"))
host.assert_titles(host.readers.feed(vim.api.nvim_buf_get_lines(0, 0, -1, true)), 3)
local parser = require("lxp").new { StartElement = function(_, name) vim.api.nvim_set_current_line(name) end }
assert(parser:parse("<tide/>"))
host.equal(vim.api.nvim_get_current_line(), "tide")
