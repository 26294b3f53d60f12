/* Evaluates each line of the input with libxml2 on the document argv[1], and prints a line for it. */

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>
#include <stdint.h>
#include <stdio.h>

/* Numbers the nodes in document order. */
static void number(xmlNodePtr node, uintptr_t *count) {
  node->_private = (void *)(*count)++;
  if (node->type == XML_ELEMENT_NODE)
    for (xmlAttrPtr attribute = node->properties; attribute; attribute = attribute->next)
      attribute->_private = (void *)(*count)++;
  for (xmlNodePtr child = node->children; child; child = child->next) number(child, count);
}

int main(int argc, char **argv) {
  int options = XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_NOWARNING;
  xmlDocPtr document = argc == 2 ? xmlReadFile(argv[1], NULL, options) : NULL;
  if (!document) return 1;
  uintptr_t count = 0;
  number((xmlNodePtr)document, &count);
  xmlXPathContextPtr context = xmlXPathNewContext(document);
  for (xmlNsPtr ns = xmlDocGetRootElement(document)->nsDef; ns; ns = ns->next)
    if (ns->prefix) xmlXPathRegisterNs(context, ns->prefix, ns->href);

  static char line[1 << 16];
  while (fgets(line, sizeof line, stdin)) {
    context->node = (xmlNodePtr)document;
    xmlXPathObjectPtr result = xmlXPathEval((xmlChar *)line, context);
    if (!result) return 2;
    if (result->type == XPATH_NODESET) {
      for (int i = 0; i < xmlXPathNodeSetGetLength(result->nodesetval); i++)
        printf("%lu ", (unsigned long)(uintptr_t)result->nodesetval->nodeTab[i]->_private);
    } else if (result->type == XPATH_STRING) {
      for (xmlChar *c = result->stringval; *c; c++) printf("%02x", *c);
    } else {
      printf("%.17g", xmlXPathCastToNumber(result));
    }
    printf("\n");
    xmlXPathFreeObject(result);
  }
  return 0;
}
