#pragma once

#include "engine/xml/DocumentBuilder.h"

namespace xrqc::engine {

/// Strings documents together, and indexes them.
class ForestBuilder {
public:
  void add(std::string_view uri, ParsedDocument document);
  Forest finish() &&;

private:
  void renumber(NodeColumns &added);

  NodeColumns nodes_;
  Buffer<NodeId> documents_;
  StringTableBuilder uris_;
  SlotTable ids_;
};

} // namespace xrqc::engine
