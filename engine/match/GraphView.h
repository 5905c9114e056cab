#pragma once

#include "engine/storage/StoreData.h"

#include <llvm/ADT/SmallVector.h>

namespace xrqc::engine {

/// The triples that patterns match: stated ones, with or without entailed ones.
struct GraphView {
  const StoreData &data;
  /// Disjoint.
  llvm::SmallVector<const TripleSet *, 2> sets;
  const PredicateCatalog &predicates;
  /// Sorted. If present, the one set is the store's stated triples, and only those in these graphs count. The
  /// numbers of triples are then too high.
  std::optional<std::vector<GraphId>> graphs;

  /// Of the merge of all graphs.
  GraphView(const StoreData &data, bool entailed);
  GraphView(const StoreData &data, llvm::ArrayRef<const TripleSet *> sets, const PredicateCatalog &predicates)
      : data(data), sets(sets.begin(), sets.end()), predicates(predicates) {}

  /// How many triples have the pattern's constants.
  uint64_t count(const ir::TriplePattern &pattern) const;

  bool admits(GraphId graph) const {
    return !graphs || std::binary_search(graphs->begin(), graphs->end(), graph);
  }
  /// Whether one of its graphs has the stated triple at that position.
  bool admitsTriple(size_t position) const;
  /// Absent unless it has a graph with that name.
  std::optional<GraphId> findGraph(TermId name) const;
};

/// The order in which the known places come first, and their number.
std::pair<Order, unsigned> orderFor(const std::array<bool, 3> &known);

std::array<const ir::TermOrVariable *, 3> placesOf(const ir::TriplePattern &pattern);

} // namespace xrqc::engine
