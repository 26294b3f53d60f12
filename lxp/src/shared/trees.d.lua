--- A whole document, a list of its chunks, a function that returns a chunk or nil, or an open file.
---@alias lxp.Source string|string[]|(fun(): string?)|file*

--- How to read a source.
---@class lxp.Options
---@field separator? string Turns namespaces on: a name is its URI, this character and its local part.
---@field recover? boolean Repairs bad XML, with a warning for each repair.
---@field encoding? string Reads the source in this encoding, whatever it declares.
---@field limits? lxp.Limits As for `setlimits`.
---@field threat? lxp.threat.Limits The limits of `lxp.threat`.

--- A node of `lxp.lom`. Its list holds its children.
---@class lxp.Element
---@field tag string
---@field attr table<string|integer, string> Each value by its name, and the names in order as a list.
---@field [integer] lxp.Element|string
