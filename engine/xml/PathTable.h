#pragma once

#include "engine/xml/Forest.h"
#include "engine/xml/XmlHandler.h"

namespace xrqc::engine {

/// A path summary that is being built, with its names. It starts with the documents' path.
struct PathTable {
  StringTableBuilder names;
  Buffer<PathRecord> records;

  PathTable();

  /// The number of the path that leads one step further.
  uint32_t extend(uint32_t parent, StoredKind kind, const XmlName &name);
  XmlName nameOf(const PathRecord &path) const {
    return {names[path.prefix], names[path.localName], names[path.namespaceUri]};
  }

private:
  SlotTable slots_;
};

} // namespace xrqc::engine
