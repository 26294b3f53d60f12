-- The plugin that docs/waiting.md shows.
local page = table.concat(vim.fn.readfile(vim.env.support .. "/../../../docs/waiting.md"), "\n")
assert(loadstring(assert(page:match("```lua neovim\n(.-)```"))))()

vim.api.nvim_set_current_line("abc")
vim.cmd("Checksum")
assert(vim.wait(60000, function() return vim.b.checksum ~= nil end, 10), vim.v.errmsg)
assert(vim.b.checksum == "024d0127" and vim.b.progress == 1)
