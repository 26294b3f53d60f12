// pugixml and libxml2 as a Lua module, so that they are timed in the same process as lxp.dom.

#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <lua.hpp>
#include <pugixml.hpp>
#include <string>

namespace {

// These keep what lxp.dom keeps. For queries the declaration is left out, or `//@*` would count its parts.
constexpr unsigned PUGIXML_OPTIONS = pugi::parse_full | pugi::parse_ws_pcdata;
constexpr int LIBXML2_OPTIONS = XML_PARSE_NONET;

// What the queries and `save` work on.
pugi::xml_document pugixml_document;
pugi::xpath_query pugixml_query;
xmlDocPtr libxml2_document;

bool pugixml_read(lua_State *L, pugi::xml_document &document, unsigned options = PUGIXML_OPTIONS) {
  return document.load_buffer(lua_tostring(L, 1), lua_rawlen(L, 1), options);
}

xmlDocPtr libxml2_read(lua_State *L) {
  return xmlReadMemory(lua_tostring(L, 1), lua_rawlen(L, 1), nullptr, nullptr, LIBXML2_OPTIONS);
}

// Parses a document, gives the name of its root, and frees it.
int pugixml_parse(lua_State *L) {
  pugi::xml_document document;
  lua_pushstring(L, pugixml_read(L, document) ? document.document_element().name() : nullptr);
  return 1;
}

int libxml2_parse(lua_State *L) {
  xmlDocPtr document = libxml2_read(L);
  lua_pushstring(L, document ? (const char *)xmlDocGetRootElement(document)->name : nullptr);
  xmlFreeDoc(document);
  return 1;
}

int load(lua_State *L) {
  xmlFreeDoc(libxml2_document);
  libxml2_document = libxml2_read(L);
  // libxml2 sorts nodes much faster with this.
  xmlXPathOrderDocElems(libxml2_document);
  lua_pushboolean(L, pugixml_read(L, pugixml_document, PUGIXML_OPTIONS & ~pugi::parse_declaration) && libxml2_document);
  return 1;
}

int pugixml_compile(lua_State *L) {
  pugixml_query = pugi::xpath_query(luaL_checkstring(L, 1));
  return 0;
}

int pugixml_number(lua_State *L) {
  lua_pushnumber(L, pugixml_query.evaluate_number(pugixml_document));
  return 1;
}

int libxml2_number(lua_State *L) {
  xmlXPathContextPtr context = xmlXPathNewContext(libxml2_document);
  xmlXPathObjectPtr result = xmlXPathEval((const xmlChar *)lua_tostring(L, 1), context);
  lua_pushnumber(L, xmlXPathCastToNumber(result));
  xmlXPathFreeObject(result);
  xmlXPathFreeContext(context);
  return 1;
}

// Writes the document to memory, and makes a Lua string of it as `tostring` must.
int pugixml_save(lua_State *L) {
  struct : pugi::xml_writer {
    std::string text;
    void write(const void *data, size_t size) override { text.append((const char *)data, size); }
  } writer;
  writer.text.reserve(luaL_checkinteger(L, 1));
  pugixml_document.save(writer, "", pugi::format_raw | pugi::format_no_declaration);
  lua_pushlstring(L, writer.text.data(), writer.text.size());
  return 1;
}

}  // namespace

extern "C" int luaopen_trees(lua_State *L) {
  const luaL_Reg functions[] = {
      {"load", load},
      {"pugixml_parse", pugixml_parse},
      {"pugixml_compile", pugixml_compile},
      {"pugixml_number", pugixml_number},
      {"pugixml_save", pugixml_save},
      {"libxml2_parse", libxml2_parse},
      {"libxml2_number", libxml2_number},
      {nullptr, nullptr},
  };
  luaL_newlib(L, functions);
  return 1;
}
