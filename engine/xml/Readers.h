#pragma once

#include "engine/load/Input.h"
#include "engine/xml/XmlHandler.h"

/// A broken file is an ir::Error with its name, the line and the cause.
namespace xrqc::engine {

/// Reads no other file, unless `readDtds` allows local DTDs, the entities that they name, and catalogs.
void readXml(Input &input, bool readDtds, XmlHandler &handler);

/// The tree of libxml2's HTML parser, mended where XML could not hold it.
void readHtml(Input &input, XmlHandler &handler);

bool isHtml(const Input &input);

inline void readDocument(Input &input, bool readDtds, XmlHandler &handler) {
  if (isHtml(input))
    readHtml(input, handler);
  else
    readXml(input, readDtds, handler);
}

} // namespace xrqc::engine
