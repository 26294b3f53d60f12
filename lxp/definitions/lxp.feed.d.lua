---@meta lxp.feed
-- Written by `perilune build` from the crate's signatures and doc comments.

--- Reads RSS, Atom, JSON Feed and OPML, as publishers really serve them.
---@class lxp.feed
local M = {}

--- Reads a feed of any version of RSS, Atom or JSON Feed, and repairs damaged XML unless
--- `opts.recover` is false. Anything else gives nil and a message that names the cause.
---@param source lxp.Source
---@param opts? lxp.feed.Options
---@return lxp.feed.Feed? feed
---@return string? message
---@return integer? line of a fault in the XML or JSON
---@return integer? column
---@return integer? position
function M.parse(source, opts) end

--- Reads the feeds that an OPML file lists, as forgivingly as `parse` reads a feed.
---@param source lxp.Source
---@param opts? lxp.feed.ListOptions
---@return lxp.feed.Subscriptions? list
---@return string? message
---@return integer? line of a fault in the XML
---@return integer? column
---@return integer? position
function M.subscriptions(source, opts) end

--- Writes a list of feeds as OPML 2.0.
---@param list lxp.feed.Subscriptions
---@return string opml
function M.opml(list) end

--- HTML as plain text for a terminal or a notification. Each paragraph and list item is a line.
--- There are no scripts, and no control characters but the line feed.
---@param html string
---@return string text
function M.text(html) end

--- The feeds that a page names.
---@param html string
---@param url? string where the page came from, to resolve its links against
---@return { url: string, type: string?, title: string? }[] feeds
function M.discover(html, url) end

---@class lxp.feed.ListOptions
---@field url? string where the document came from, to resolve its links against
---@field recover? boolean false refuses XML that is not well-formed
---@field encoding? string read the input in this encoding, whatever it declares
---@field limits? lxp.Limits as for `parser:setlimits`
---@field threat? lxp.threat.Limits the limits of `lxp.threat`

---@class lxp.feed.Options: lxp.feed.ListOptions
---@field sanitize? boolean make the HTML safe to put in a page, and drop URLs with unsafe schemes
---@field nodes? boolean give the feed and each entry its element, as a node of `lxp.dom`
---@field base? "feed"|"entry" what the URLs in an entry's HTML are resolved against, with no `xml:base`

---@class lxp.feed.Feed
---@field format "rss0"|"rss1"|"rss2"|"atom"|"json"
---@field id? string
---@field title? string plain text
---@field link? string the URL of the site
---@field description? string plain text
---@field language? string
---@field image? string the URL of the logo or cover
---@field updated? integer Unix seconds
---@field rights? string plain text
---@field generator? string
---@field self? string the feed's own URL
---@field next? string the URL of the next page
---@field hub? string the URL of its WebSub hub
---@field moved? string the URL to which it has moved
---@field ttl? integer for how many seconds it need not be fetched again
---@field podcast? lxp.feed.Show
---@field authors lxp.feed.Person[]
---@field contributors lxp.feed.Person[]
---@field links lxp.feed.Link[]
---@field tags lxp.feed.Tag[]
---@field entries lxp.feed.Entry[] # in the document's order
---@field warnings lxp.feed.Warning[] the first 100
---@field node? lxp.dom.Node with `nodes`, the channel or feed element

---@class lxp.feed.Entry
---@field id? string
---@field key string the id, or else a hash of what identifies the entry
---@field title? string plain text
---@field link? string
---@field summary? string HTML, which is safe only with `sanitize`
---@field content? string HTML, which is safe only with `sanitize`
---@field image? string the URL of a thumbnail
---@field comments? string the URL of the comments
---@field published? integer Unix seconds
---@field updated? integer Unix seconds
---@field raw_published? string as written
---@field raw_updated? string as written
---@field rights? string plain text
---@field source? { title: string?, url: string? }
---@field podcast? lxp.feed.Episode
---@field authors lxp.feed.Person[]
---@field contributors lxp.feed.Person[]
---@field links lxp.feed.Link[]
---@field tags lxp.feed.Tag[]
---@field categories string[]
---@field enclosures lxp.feed.Enclosure[]
---@field node? lxp.dom.Node with `nodes`, its element

---@class lxp.feed.Person
---@field name? string
---@field email? string
---@field url? string

---@class lxp.feed.Link
---@field url string
---@field rel string by default "alternate"
---@field type? string
---@field title? string

---@class lxp.feed.Tag
---@field term string
---@field label? string
---@field scheme? string

---@class lxp.feed.Enclosure
---@field url string
---@field type? string such as "audio/mpeg"
---@field length? integer # in bytes

---@class lxp.feed.Show
---@field image? string the URL of the cover
---@field explicit? boolean
---@field type? string "episodic" or "serial"
---@field guid? string

---@class lxp.feed.Episode
---@field duration? integer seconds
---@field season? integer
---@field episode? number
---@field type? string "full", "trailer" or "bonus"
---@field explicit? boolean
---@field chapters { start: number, title: string? }[]
---@field chapters_url? string
---@field transcripts { url: string, type: string?, language: string? }[]

---@class lxp.feed.Warning
---@field message string
---@field line integer
---@field column integer

---@class lxp.feed.Subscriptions
---@field [integer] lxp.feed.Subscription
---@field title? string
---@field warnings? lxp.feed.Warning[] always there when the list was read

---@class lxp.feed.Subscription
---@field url string the URL of the feed
---@field title? string
---@field link? string the URL of the site
---@field description? string
---@field folders? string[] outermost first; always there when the list was read

return M
