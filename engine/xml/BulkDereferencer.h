#pragma once

#include "engine/xml/Forest.h"

#include <atomic>

namespace xrqc::engine {

/// Does what `dereference` does, for the millions of URIs of a load. Walking past siblings waits for memory
/// at each, and longer the more documents there are. So once enough paths have come, it builds a hash table
/// of all steps, and takes each step for many URIs together. Safe to share between threads.
class BulkDereferencer {
public:
  explicit BulkDereferencer(const Forest &forest) : forest_(forest) {}

  /// For each text, the node that stands for it, or `noNode`.
  Buffer<NodeId> nodesOf(const StringListBuilder &texts);

private:
  struct Step {
    Label label;
    uint32_t position;
  };
  /// A URI of an element by its path, with the steps that are still to go from `node`.
  struct Walk {
    uint32_t text;
    NodeId node;
    Range steps;
  };
  /// A place of the table. It is empty if `child` is 0, which is a document.
  struct Edge {
    NodeId parent;
    Label label;
    /// With the flags of Forest::ordinals.
    uint32_t ordinal;
    NodeId child;
  };

  class NameFinder;

  static bool appendSteps(std::string_view path, NameFinder &names, std::vector<Step> &steps);
  bool hasTableFor(size_t walks);
  void buildTable();
  size_t homeOf(NodeId parent, Step step) const;
  const Edge &placeOf(NodeId parent, Step step) const;
  void walkAll(std::vector<Walk> walks, llvm::ArrayRef<Step> steps, Buffer<NodeId> &nodes) const;

  const Forest &forest_;
  Buffer<Edge> edges_;
  std::atomic<uint64_t> walks_ = 0;
  std::atomic<bool> isStarted_ = false, isBuilt_ = false;
};

} // namespace xrqc::engine
