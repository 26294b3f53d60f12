--- What can be put in a tree. A string is always text, and a table is a node of `lxp.lom`.
---@alias lxp.dom.Content lxp.dom.Node|string|number|lxp.Element

--- How to read a document. Namespaces are always read.
---@class lxp.dom.ParseOptions
---@field preserve? boolean Writes whatever was not changed byte for byte as it came in.
---@field recover? boolean Repairs bad XML, with a warning for each repair.
---@field encoding? string Reads the source in this encoding, whatever it declares.
---@field limits? lxp.Limits As for `setlimits`.
---@field threat? lxp.threat.Limits The limits of `lxp.threat`.

--- What the prefixes and variables of an expression stand for.
---@class lxp.dom.QueryOptions
---@field namespaces? table<string, string> URIs by prefix. That of `""` is for elements without one.
---@field variables? table<string, string|number|boolean|lxp.dom.Node|lxp.dom.Node[]>

--- An element as plain data: its text, or its children by name, with `_attr` and `_text`.
---@alias lxp.dom.Data string|table<string, any>
