-- A document with every kind of event, in two chunks, with an external entity.
local t = ...
local lxp = t.open "lxp"

local callbacks, seen = {}, {}
for name in ([[StartElement EndElement CharacterData Comment StartCdataSection ProcessingInstruction XmlDecl
  StartNamespaceDecl StartDoctypeDecl ElementDecl AttlistDecl EntityDecl NotationDecl DefaultExpand]]):gmatch("%a+") do
  callbacks[name] = function() seen[name] = (seen[name] or 0) + 1 end
end
function callbacks.ExternalEntityRef(_, subparser)
  return t.watch(subparser):parse("<inner/>")
end

local parser = t.watch(lxp.new(callbacks, "|"))
parser:setbase("base")
assert(parser:parse [[<?xml version="1.0"?><!DOCTYPE r [<!ELEMENT r (a|(b,c)*)><!ATTLIST r d CDATA "default">
<!ENTITY e "text"><!ENTITY x SYSTEM "x.xml"><!NOTATION n SYSTEM "n">]><r xmlns:p="urn:p" p:k="v">&e;&x;<!--c]])
assert(parser:parse [==[omment--><?target data?><![CDATA[raw]]></r>]==])
assert(parser:parse() and parser:getbase() == "base" and parser:pos())
parser:close()
assert(seen.StartElement == 2 and seen.ElementDecl == 1 and seen.Comment == 1)
