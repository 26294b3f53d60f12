---@meta lxp.totable
-- Written by `perilune build` from the crate's signatures and doc comments.

--- Reads XML into trees of `{[0]=tag, name=value, child...}`, and simplifies them.
---@class lxp.totable
local M = {}

--- Reads a document into a tree. Bad XML gives nil, a message, a line, a column and a position.
---@param source lxp.Source
---@param opts? lxp.Options
---@return table? root
---@return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
---@return integer? line
---@return integer? column
---@return integer? position
function M.parse(source, opts) end

--- Removes the text that is only white space, at every depth. Changes `node`, and returns it.
---@param node table
---@return table
function M.clean(node) end

--- Closes the gaps that `false` leaves among the children. Changes `node`, and returns it.
---@param node table
---@return table
function M.compact(node) end

--- Turns each element that holds only text into a field of its parent, at every depth, unless
--- the parent has that field. Changes `node`, and returns it.
---@param node table
---@return table
function M.torecord(node) end

return M
