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
