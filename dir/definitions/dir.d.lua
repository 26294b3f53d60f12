---@meta dir
-- Written by `perilune build` from the crate's signatures and doc comments.

--- Lists and walks folders.
---@class dir
local M = {}

--- Lists a folder, `.` and `..` included: `for name, kind in dir.open(path) do`.
---@param path string
---@return (fun(): string?, dir.Kind) next
---@return dir.Listing listing
function M.open(path) end

--- Walks all that is below a folder: `for path, kind, depth in dir.walk(root) do`.
---@param root string
---@param options? dir.Options
---@return (fun(): string?, dir.Kind, integer) next
---@return dir.Walk walk
function M.walk(root, options) end

--- What an entry of a folder is.
---@alias dir.Kind
---| "file"
---| "directory"
---| "link"
---| "socket"
---| "named pipe"
---| "char device"
---| "block device"
---| "other"

--- An open folder.
---@class dir.Listing: userdata
local T = {}

--- The next entry's name and kind, or nil at the end.
---@return string?
---@return dir.Kind?
function T:next() end

--- Releases the descriptor. It may be repeated.
function T:close() end

--- How to walk.
---@class dir.Options
--- List nothing shallower than this. The root's own entries are at depth 1.
---@field min_depth? integer
--- List nothing deeper than this.
---@field max_depth? integer
--- List each folder in the order of its names' bytes.
---@field sort? boolean
--- Treat a link as what it points to.
---@field follow_links? boolean
--- Called with each folder's path and depth. A true result leaves out what is in it.
---@field prune? fun(path: string, depth: integer): any
--- Called with the path, message and errno of what cannot be read, instead of raising.
---@field on_error? fun(path: string, message: string, errno: integer)

--- A walk in progress.
---@class dir.Walk: userdata
local T = {}

--- The next entry's path, kind and depth, or nil at the end.
---@return string?
---@return dir.Kind?
---@return integer?
function T:next() end

--- Releases the descriptors. It may be repeated.
function T:close() end

return M
