---@meta lxp.threat
-- Written by `perilune build` from the crate's signatures and doc comments.

--- A parser that refuses documents past the limits in `callbacks.threat`.
---@class lxp.threat
local M = {}

--- Like `lxp.new`, with the limits in the table `callbacks.threat`. Those that it leaves out
--- get their defaults, and `false` turns one off.
---@param callbacks lxp.threat.Callbacks
---@param separator? string
---@param merge_character_data? boolean
---@return lxp.Parser
function M.new(callbacks, separator, merge_character_data) end

---@class lxp.threat.Callbacks: lxp.Callbacks
---@field threat lxp.threat.Limits

--- Sizes are in bytes. `false` turns a limit off.
---@class lxp.threat.Limits
---@field allowDTD? boolean true by default
---@field depth? integer|false 50 by default
---@field maxChildren? integer|false 100 by default
---@field maxAttributes? integer|false 100 by default
---@field maxNamespaces? integer|false 20 by default; needs a separator
---@field document? integer|false 10 MiB by default
---@field buffer? integer|false 1 MiB by default
---@field attribute? integer|false 1 MiB by default
---@field text? integer|false 1 MiB by default
---@field comment? integer|false 1 KiB by default
---@field localName? integer|false 1 KiB by default
---@field prefix? integer|false 1 KiB by default; needs a separator
---@field namespaceUri? integer|false 1 KiB by default; needs a separator
---@field PITarget? integer|false 1 KiB by default
---@field PIData? integer|false 1 KiB by default
---@field entityName? integer|false 1 KiB by default
---@field entity? integer|false 1 KiB by default
---@field entityProperty? integer|false 1 KiB by default

return M
