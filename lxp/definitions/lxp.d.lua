---@meta lxp
-- Written by `perilune build` from the crate's signatures and doc comments.

--- A streaming XML parser, with the interface of LuaExpat.
---@class lxp
---@field _EXPAT_FEATURES table<string, integer>
---@field feed lxp.feed
--- The level of LuaExpat's interface that this module has.
---@field _VERSION string
--- What this module is. It tells Perilune's from LuaExpat.
---@field _DESCRIPTION string
--- Who holds the copyright.
---@field _COPYRIGHT string
--- The name and version of the XML engine.
---@field _EXPAT_VERSION string
local M = {}

--- Makes a parser that calls the functions in `callbacks`.
---
--- A `separator` turns namespaces on, and stands between the URI and the local name. Text is merged
--- within one call of `parse`, unless `merge_character_data` is false.
---@param callbacks lxp.Callbacks
---@param separator? string
---@param merge_character_data? boolean
---@return lxp.Parser
function M.new(callbacks, separator, merge_character_data) end

--- Goes through a document: `for event, value, attributes in lxp.events(source) do`.
---
--- It gives `"start", name, attributes`, `"text", text` and `"end", name`, and raises on bad XML.
---@param source lxp.Source
---@param opts? lxp.Options
---@return fun(): ("start"|"text"|"end")?, string, table<string|integer, string>? iterator
---@return lxp.Stream stream
function M.events(source, opts) end

--- Goes through the elements that a path such as `/rss/channel/item` or `//entry` matches, each as a
--- tree of `lxp.lom`. Nothing else is kept in memory. It raises on bad XML.
---@param source lxp.Source
---@param path string
---@param opts? lxp.Options
---@return fun(): lxp.Element? iterator
---@return lxp.Stream stream
function M.select(source, path, opts) end

--- What a parser calls. `false` holds the place of a callback that is set later.
---@class lxp.Callbacks
---@field StartElement? false|fun(p: lxp.Parser, name: string, attributes: lxp.Attributes)
---@field EndElement? false|fun(p: lxp.Parser, name: string)
---@field CharacterData? false|fun(p: lxp.Parser, text: string)
---@field StartCdataSection? false|fun(p: lxp.Parser)
---@field EndCdataSection? false|fun(p: lxp.Parser)
---@field Comment? false|fun(p: lxp.Parser, text: string)
---@field ProcessingInstruction? false|fun(p: lxp.Parser, target: string, data: string)
---@field XmlDecl? false|fun(p: lxp.Parser, version?: string, encoding?: string, standalone?: boolean)
---@field StartNamespaceDecl? false|fun(p: lxp.Parser, prefix?: string, uri?: string)
---@field EndNamespaceDecl? false|fun(p: lxp.Parser, prefix?: string)
---@field StartDoctypeDecl? false|fun(p: lxp.Parser, name: string, system_id?: string, public_id?: string, has_internal_subset: boolean)
---@field EndDoctypeDecl? false|fun(p: lxp.Parser)
---@field ElementDecl? false|fun(p: lxp.Parser, name: string, type: lxp.ModelType, quantifier?: lxp.Quantifier, children?: lxp.Model[])
---@field AttlistDecl? false|fun(p: lxp.Parser, element: string, attribute: string, type: string, default?: string, required: boolean)
---@field EntityDecl? false|fun(p: lxp.Parser, name: string, is_parameter: boolean, value?: string, base?: string, system_id?: string, public_id?: string, notation?: string)
---@field UnparsedEntityDecl? false|fun(p: lxp.Parser, name: string, base?: string, system_id: string, public_id?: string, notation: string)
---@field NotationDecl? false|fun(p: lxp.Parser, name: string, base?: string, system_id?: string, public_id?: string)
---@field SkippedEntity? false|fun(p: lxp.Parser, name: string, is_parameter: boolean)
--- Feed the entity to the subparser, which is closed afterwards. Parsing fails unless this returns true.
---@field ExternalEntityRef? false|fun(p: lxp.Parser, subparser: lxp.Parser, base?: string, system_id: string, public_id?: string): any
--- Parsing fails unless this returns true.
---@field NotStandalone? false|fun(p: lxp.Parser): any
--- Gets the raw text that no other callback takes. Internal entities are then left unexpanded.
---@field Default? false|fun(p: lxp.Parser, text: string)
--- Like `Default`, but internal entities are expanded.
---@field DefaultExpand? false|fun(p: lxp.Parser, text: string)
--- Allows other keys in this table.
---@field _nonstrict? boolean

--- Each value by its name, and as a list the names that are written in the tag.
---@alias lxp.Attributes table<string|integer, string>

---@alias lxp.ModelType "EMPTY"|"ANY"|"MIXED"|"NAME"|"CHOICE"|"SEQUENCE"

---@alias lxp.Quantifier "?"|"*"|"+"

--- A part of an element's content model.
---@class lxp.Model
---@field type lxp.ModelType
---@field name? string
---@field quantifier? lxp.Quantifier
---@field children? lxp.Model[]

--- A repair that was made to the document.
---@class lxp.Warning
---@field message string
---@field line integer
---@field column integer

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

--- A parser for one document.
---@class lxp.Parser: userdata
local T = {}

--- Parses the next piece of the document, or with no argument ends it. Returns the parser, or
--- `nil, message, line, column, position`.
---@param chunk? string
---@return lxp.Parser? self
---@return string? message
---@return integer? line
---@return integer? column
---@return integer? position
function T:parse(chunk) end

--- Frees the parser, and returns it. An unfinished document is ended first, and an error is
--- raised if that fails. It may be repeated.
---@return lxp.Parser self
function T:close() end

--- The line, the column in characters, and the byte position in the input. All count from 1.
---@return integer line
---@return integer column
---@return integer position
function T:pos() end

--- How many bytes of the input the current event stands for.
---@return integer
function T:getcurrentbytecount() end

--- Makes `parse` fail with `parsing aborted`. Returns false if parsing was already over.
---@return boolean
function T:stop() end

--- The table of callbacks.
---@return lxp.Callbacks
function T:getcallbacks() end

--- What `setbase` last set.
---@return string?
function T:getbase() end

--- Sets the base that later declarations report, for resolving their system identifiers.
---@param base string
---@return lxp.Parser
function T:setbase(base) end

--- Reads the document in this encoding, whatever it declares. Call it before `parse`.
---@param encoding string
---@return lxp.Parser
function T:setencoding(encoding) end

--- Adds the separator and the prefix to each name that has one. Call it before `parse`.
---@param on boolean
---@return lxp.Parser
function T:returnnstriplet(on) end

--- Sets how many times its own size entities may make the document: 1 or more.
---@param factor number
---@return lxp.Parser? self
---@return string? message
function T:setblamaxamplification(factor) end

--- Sets the size in bytes below which amplification is not limited.
---@param size integer
---@return lxp.Parser? self
---@return string? message
function T:setblathreshold(size) end

--- Changes the limits that the table names: `depth`, `attributes`, `token`, `nesting`,
--- `amplification` and `amplification_threshold`. `false` turns one off.
---@param limits lxp.Limits
---@return lxp.Parser
function T:setlimits(limits) end

--- With true, repairs faults in the document instead of failing.
---@param on boolean
---@return lxp.Parser
function T:setrecover(on) end

--- The repairs so far, a capped list of `{message=, line=, column=}`.
---@return lxp.Warning[]
function T:getwarnings() end

--- The document that an iterator of `lxp.events` or `lxp.select` is reading.
---@class lxp.Stream: userdata
local T = {}

--- The repairs made so far, with `opts.recover`. It also works after the loop.
---@return lxp.Warning[]
function T:getwarnings() end

--- Frees the parser now. It may be repeated. A file that is the source stays open.
function T:close() end

--- The limits that a table names. The others stay as they are.
---@class lxp.Limits
---@field depth? (number|false)
---@field attributes? (number|false)
---@field token? (number|false)
---@field nesting? (number|false)
---@field amplification? (number|false)
---@field amplification_threshold? (number|false)

return M
