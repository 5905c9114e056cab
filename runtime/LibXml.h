#pragma once

#include "runtime/SharedLibrary.h"

#include <libxml/HTMLparser.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/xmlIO.h>

#include <string_view>

namespace xrqc::runtime {

/// The functions of libxml2 that read XML and HTML.
struct LibXml {
  SharedLibrary library{XRQC_LIBXML_LIBRARY};
  XRQC_IMPORT(xmlInitParser);
  XRQC_IMPORT(xmlCleanupInputCallbacks);
  XRQC_IMPORT(xmlRegisterInputCallbacks);
  XRQC_IMPORT(xmlFileMatch);
  XRQC_IMPORT(xmlFileOpen);
  XRQC_IMPORT(xmlFileRead);
  XRQC_IMPORT(xmlFileClose);
  XRQC_IMPORT(xmlSetStructuredErrorFunc);
  XRQC_IMPORT(xmlSAXVersion);
  XRQC_IMPORT(xmlCreateIOParserCtxt);
  XRQC_IMPORT(xmlCtxtUseOptions);
  XRQC_IMPORT(xmlParseDocument);
  XRQC_IMPORT(xmlStopParser);
  XRQC_IMPORT(xmlFreeParserCtxt);
  XRQC_IMPORT(xmlFreeDoc);
  XRQC_IMPORT(xmlGetDocEntity);
  XRQC_IMPORT(xmlGetParameterEntity);
  XRQC_IMPORT(xmlAddDocEntity);
  XRQC_IMPORT(xmlStrdup);
  XRQC_IMPORT(htmlReadMemory);
};

/// Loads and initialises the library on the first call.
inline const LibXml &libXml() {
  static const LibXml loaded = [] {
    LibXml functions;
    functions.xmlInitParser();
    // With files as its only way to read, no DTD and no catalog can send it to the network.
    functions.xmlCleanupInputCallbacks();
    functions.xmlRegisterInputCallbacks(functions.xmlFileMatch, functions.xmlFileOpen, functions.xmlFileRead,
                                        functions.xmlFileClose);
    return functions;
  }();
  return loaded;
}

/// While it lives, this thread's errors in libxml2 go to the function, and not to standard error.
class XmlErrorScope {
public:
  XmlErrorScope(void *context, xmlStructuredErrorFunc handle) {
    libXml().xmlSetStructuredErrorFunc(context, handle);
  }
  XmlErrorScope(const XmlErrorScope &) = delete;
  XmlErrorScope &operator=(const XmlErrorScope &) = delete;
  ~XmlErrorScope() { libXml().xmlSetStructuredErrorFunc(nullptr, nullptr); }
};

/// Other errors leave the text readable: a namespace that is no valid URI, for example.
inline bool breaksWellFormedness(const xmlError &error) {
  const bool breaksNames = error.domain == XML_FROM_NAMESPACE && error.level == XML_ERR_ERROR &&
                           error.code != XML_WAR_NS_URI && error.code != XML_NS_ERR_COLON;
  return error.level == XML_ERR_FATAL || breaksNames;
}

inline std::string_view viewOf(const xmlChar *text) {
  return text ? reinterpret_cast<const char *>(text) : "";
}

inline std::string_view viewOf(const xmlChar *text, size_t size) {
  return {reinterpret_cast<const char *>(text), size};
}

inline const xmlChar *xmlCharsOf(const char *text) {
  return reinterpret_cast<const xmlChar *>(text);
}

} // namespace xrqc::runtime
