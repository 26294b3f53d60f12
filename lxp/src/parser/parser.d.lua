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
