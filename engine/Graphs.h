#pragma once

#include "engine/Triple.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>

namespace xrqc::engine {

struct Graph;
struct StoreData;

/// The named graphs of an instance, numbered from 0. Each has a triple, and each stated triple lies in one or
/// more. Statements::term spells their terms.
class Graphs {
public:
  explicit Graphs(const StoreData &data);

  uint32_t size() const;
  /// An IRI or a blank node.
  TermId nameOf(uint32_t graph) const;
  std::optional<uint32_t> find(TermId name) const;
  uint64_t tripleCount(uint32_t graph) const;
  /// In the order of their subjects.
  void forEachTriple(uint32_t graph, llvm::function_ref<void(const Triple &)> visit) const;

private:
  const Graph &graph_;
};

} // namespace xrqc::engine
