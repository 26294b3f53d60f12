---@meta lxp.dom
-- Written by `perilune build` from the crate's signatures and doc comments.

--- A tree that loses nothing, with XPath, editing and writing.
---@class lxp.dom
local M = {}

--- A document with this root.
---@param name string
---@param attributes? table<string|integer, string|number> as the `attr` of a node of `lxp.lom`
---@return lxp.dom.Node document
function M.new(name, attributes) end

--- A document with a root of this name, from what `node:data` gives. Data that came from there keeps
--- its order, and other keys follow by name.
---@param name string
---@param data lxp.dom.Data
---@return lxp.dom.Node document
function M.fromdata(name, data) end

--- Reads a document. Bad XML gives nil, a message, a line, a column and a position.
---@param source lxp.Source
---@param opts? lxp.dom.ParseOptions
---@return lxp.dom.Node? document
---@return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
---@return integer? line
---@return integer? column
---@return integer? position
function M.parse(source, opts) end

--- Compiles an expression, to be given in its place. Recent strings are cached anyway.
---@param expr string
---@return lxp.dom.Query
function M.compile(expr) end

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

--- A node of a document, which it keeps alive. While it lives, it is the only value for its node.
---@class lxp.dom.Node: userdata
local T = {}

--- What the node is.
---@return "document"|"element"|"attribute"|"text"|"comment"|"instruction"|"namespace"
function T:kind() end

--- The name as written, an instruction's target, or a namespace node's prefix.
---@return string?
function T:name() end

--- The name without its prefix.
---@return string?
function T:localname() end

--- The namespace of the name.
---@return string?
function T:uri() end

--- The string value: for an element, all the text in it.
---@return string
function T:text() end

--- The value of an attribute, by its name as written, or by its local name and its namespace.
---@param name string
---@param uri? string
---@return string?
function T:attr(name, uri) end

--- An iterator of the attributes' names and values, in order, as they are now.
---@return fun(): string?, string?
function T:attributes() end

--- The document's element.
---@return lxp.dom.Node
function T:root() end

--- The document node.
---@return lxp.dom.Node
function T:document() end

--- The parent. That of an attribute is its element.
---@return lxp.dom.Node?
function T:parent() end

--- The next sibling, of any kind.
---@return lxp.dom.Node?
function T:next() end

--- The previous sibling, of any kind.
---@return lxp.dom.Node?
function T:previous() end

--- An iterator of the children, or of those with this name. The current one may be removed.
---@param name? string
---@return fun(): lxp.dom.Node?
function T:children(name) end

--- An iterator of the child elements, or of those with this name. The current one may be removed.
---@param name? string
---@return fun(): lxp.dom.Node?
function T:elements(name) end

--- Sets an attribute, or with nil removes it. `xmlns:p` declares a prefix.
---@param name string
---@param value? string
---@return lxp.dom.Node self
function T:setattr(name, value) end

--- Sets the value. An element's children are removed, and the text takes their place.
---@param text string
---@return lxp.dom.Node self
function T:settext(text) end

--- Renames an element, an attribute or an instruction.
---@param name string
---@return lxp.dom.Node self
function T:rename(name) end

--- Adds a last child. A node of this document is moved, and one of another is copied.
---@param x lxp.dom.Content
---@return lxp.dom.Node new
function T:append(x) end

--- Adds a first child.
---@param x lxp.dom.Content
---@return lxp.dom.Node new
function T:prepend(x) end

--- Adds a previous sibling.
---@param x lxp.dom.Content
---@return lxp.dom.Node new
function T:before(x) end

--- Adds a next sibling.
---@param x lxp.dom.Content
---@return lxp.dom.Node new
function T:after(x) end

--- Removes the node, and puts this in its place.
---@param x lxp.dom.Content
---@return lxp.dom.Node new
function T:replace(x) end

--- Takes the node out of the tree. It stays usable.
---@return lxp.dom.Node self
function T:remove() end

--- A copy of the node and all that is in it, without a parent. That of a document is a new document.
---@return lxp.dom.Node
function T:clone() end

--- The value of an XPath 1.0 expression: a list of nodes in document order, or a number, a
--- string or a boolean.
---@param expr string|lxp.dom.Query
---@param opts? lxp.dom.QueryOptions
---@return any
function T:xpath(expr, opts) end

--- The first node that an expression selects.
---@param expr string|lxp.dom.Query
---@param opts? lxp.dom.QueryOptions
---@return lxp.dom.Node?
function T:find(expr, opts) end

--- The string values of the nodes that an expression selects.
---@param expr string|lxp.dom.Query
---@param opts? lxp.dom.QueryOptions
---@return string[]
function T:texts(expr, opts) end

--- The node as XML in UTF-8.
---@param opts? lxp.dom.WriteOptions
---@return string
function T:tostring(opts) end

--- Writes the node to a file, or gives it to a function in pieces.
---@param sink file*|fun(piece: string)
---@param opts? lxp.dom.WriteOptions
---@return true? ok
---@return string? message why the file could not be written
---@return integer? errno
function T:write(sink, opts) end

--- An element as plain data: its text, or a table of its children by name, with `_attr` and `_text`.
---@param opts? lxp.dom.DataOptions
---@return lxp.dom.Data
function T:data(opts) end

--- Frees a document now. It may be repeated. Any other use of its nodes is then an error.
function T:close() end

--- A compiled XPath expression. It serves any document.
---@class lxp.dom.Query: userdata

--- How to write a node.
---@class lxp.dom.WriteOptions
--- Puts elements on lines of their own: `true` for two spaces a level, a number of spaces, or a
--- string of spaces and tabs.
---@field indent? boolean|integer|string
--- Starts with an XML declaration. Unless this is given, only a preserved one is written.
---@field declaration? boolean

--- How to make plain data.
---@class lxp.dom.DataOptions
--- The names that make a list even where they stand once, or `true` for all.
---@field lists? string[]|boolean

return M
