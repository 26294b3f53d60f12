-- Each limit of `lxp.threat` at its boundary: the key, the least value that passes, the document, the message
-- without a separator, and with one if that differs. A message of `false` means that the limit does not apply.
local function dtd(declaration)
  return "<!DOCTYPE a [<!" .. declaration .. ">]><a/>"
end

return {
  { "depth", 3, "<a><b><c/></b></a>", "structure is too deep" },
  { "maxChildren", 5, "<a>x<!--c--><?p d?><![CDATA[y]]>z<b/></a>", "too many children" },
  { "maxChildren", 3, "<a>x<b>y</b>z</a>", "too many children" },
  { "maxChildren", 4, "<!--c--><?p?><a/><!--d-->", "too many children" },
  { "maxAttributes", 2, "<a b='1' c='2'/>", "too many attributes" },
  { "maxAttributes", 2, "<!DOCTYPE a [<!ATTLIST a b CDATA '1'>]><a c='2'/>", "too many attributes" },
  { "maxNamespaces", 2, "<a xmlns:p='u' xmlns='v'><b xmlns:r='w'/></a>", false, "too many namespaces" },
  { "document", 7, "<a></a>", "document too large" },
  { "attribute", 3, "<a b='é&lt;'/>", "attribute value too long" },
  { "attribute", 3, dtd "ATTLIST e b CDATA 'xyz'", "attribute default too long" },
  { "text", 4, "<a>é<![CDATA[y]]>&lt;<!---->xyz<b>xyz</b>xyz</a>", "text/CDATA node(s) too long" },
  { "comment", 3, "<a><!--xyz--></a>", "comment too long" },
  { "comment", 3, dtd "--xyz--", "comment too long" },
  { "localName", 3, "<abc/>", "element name too long", "element localName too long" },
  { "localName", 3, "<a bcd=''/>", "attribute name too long", "attribute localName too long" },
  { "localName", 3, "<p:abc xmlns:p='u'/>", false, "element localName too long" },
  { "localName", 8, "<a xml:lang=''/>", "attribute name too long", false },
  { "localName", 3, dtd "ELEMENT abc ANY", "elementDecl name too long", "elementDecl localName too long" },
  { "localName", 3, dtd "ELEMENT a (b,(c|def))", "elementDecl name too long", "elementDecl localName too long" },
  { "localName", 3, dtd "ATTLIST abc d CDATA #IMPLIED", "elementName too long", "element localName too long" },
  { "localName", 3, dtd "ATTLIST a bcd CDATA #IMPLIED", "attributeName too long", "attribute localName too long" },
  { "prefix", 3, "<a xmlns:pqr='u'/>", false, "prefix too long" },
  { "prefix", 3, dtd "ELEMENT a (pqr:bcde)", false, "elementDecl prefix too long" },
  { "prefix", 3, dtd "ELEMENT abc ANY", false, "elementDecl prefix too long" },
  { "prefix", 3, dtd "ATTLIST pqr:abcd e CDATA #IMPLIED", false, "element prefix too long" },
  { "prefix", 3, dtd "ATTLIST a pqr:bcde CDATA #IMPLIED", false, "attribute prefix too long" },
  { "namespaceUri", 3, "<a xmlns='uri'/>", false, "namespaceUri too long" },
  { "PITarget", 3, "<?abc defg?><a/>", "processing instruction target too long" },
  { "PIData", 4, "<?abc defg?><a/>", "processing instruction data too long" },
  { "entityName", 3, dtd "ENTITY abc 'v'", "entityName too long" },
  { "entity", 3, dtd "ENTITY % e 'xyz'", "entity value too long" },
  { "entityProperty", 3, dtd "ENTITY e SYSTEM 'xyz'", "systemId too long" },
  { "entityProperty", 3, dtd "ENTITY e PUBLIC 'xyz' 's'", "publicId too long" },
  { "entityProperty", 3, dtd "ENTITY e SYSTEM 's' NDATA xyz", "notationName too long" },
}
