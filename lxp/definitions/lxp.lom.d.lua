---@meta lxp.lom
-- Written by `perilune build` from the crate's signatures and doc comments.

--- Reads XML into trees of `{tag=, attr=, child...}`, searches them and writes them.
---@class lxp.lom
local M = {}

--- The first element with this tag, in document order, starting with `node` itself.
---@param node lxp.Element|string
---@param tag string
---@return lxp.Element?
function M.find_elem(node, tag) end

--- An iterator of the child elements, or of those with this tag.
---@param node lxp.Element|string
---@param tag? string
---@return fun(): lxp.Element?
function M.list_children(node, tag) end

--- Writes a tree as XML in UTF-8. A name or a character that XML cannot hold is an error.
---@param node lxp.Element
---@param opts? lxp.WriteOptions
---@return string
function M.tostring(node, opts) end

--- Reads a document into a tree. Bad XML gives nil, a message, a line, a column and a position.
---@param source lxp.Source
---@param opts? lxp.Options
---@return lxp.Element? root
---@return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
---@return integer? line
---@return integer? column
---@return integer? position
function M.parse(source, opts) end

--- How to write a tree.
---@class lxp.WriteOptions
--- Puts elements on lines of their own: `true` for two spaces a level, a number of spaces, or a
--- string of spaces and tabs.
---@field indent? boolean|integer|string
--- Starts with an XML declaration.
---@field declaration? boolean
--- The separator that the tree was parsed with.
---@field separator? string
--- With a separator, the prefixes to use, each with its URI.
---@field namespaces? table<string, string>

return M
