---@meta lxp.feed
-- Written by `perilune build` from the crate's signatures and doc comments.

--- Reads RSS and Atom feeds, as publishers really serve them.
---@class lxp.feed
local M = {}

--- Reads a feed of any version of RSS or Atom, and repairs damaged XML unless `opts.recover` is
--- false. Anything else gives nil and a message that names the cause.
---@param source lxp.Source
---@param opts? lxp.feed.Options
---@return lxp.feed.Feed? feed
---@return string? message
---@return integer? line of a fault in the XML
---@return integer? column
---@return integer? position
function M.parse(source, opts) end

---@class lxp.feed.Options
---@field url? string where the feed came from, to resolve its links against
---@field recover? boolean false refuses XML that is not well-formed
---@field encoding? string read the input in this encoding, whatever it declares
---@field limits? lxp.Limits as for `parser:setlimits`
---@field threat? lxp.threat.Limits the limits of `lxp.threat`

---@class lxp.feed.Feed
---@field format "rss0"|"rss1"|"rss2"|"atom"
---@field title? string plain text
---@field link? string the URL of the site
---@field description? string plain text
---@field language? string
---@field image? string the URL of the logo or cover
---@field updated? integer Unix seconds
---@field authors lxp.feed.Person[]
---@field entries lxp.feed.Entry[] # in the document's order
---@field warnings { message: string, line: integer, column: integer }[] the first 100

---@class lxp.feed.Entry
---@field id? string
---@field title? string plain text
---@field link? string
---@field summary? string HTML, which is not sanitized
---@field content? string HTML, which is not sanitized
---@field published? integer Unix seconds
---@field updated? integer Unix seconds
---@field authors lxp.feed.Person[]
---@field categories string[]
---@field enclosures lxp.feed.Enclosure[]

---@class lxp.feed.Person
---@field name? string
---@field email? string

---@class lxp.feed.Enclosure
---@field url string
---@field type? string such as "audio/mpeg"
---@field length? integer # in bytes

return M
