#pragma once

#include "engine/Triple.h"
#include "engine/storage/Column.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>

namespace xrqc::engine {

/// A graph's rank among the named graphs.
using GraphId = uint32_t;

struct GraphRecord {
  static constexpr uint32_t noList = ~0U;

  TermId name;
  uint32_t triples;
  /// In NamedGraphs::lists.
  uint32_t listStart;
};

/// While loading: the triples from `first` up to the next run were read for the graph with this name.
struct GraphRun {
  uint32_t first;
  TermId graph;
};

/// Which graphs each stated triple lies in. A triple goes by its *position* in the SPO order.
struct NamedGraphs {
  /// A graph with at least this share of all triples has no list: a scan of all triples finds its own.
  static constexpr size_t largeShare = 16;

  /// By name. Each has a triple.
  Column<GraphRecord> records;
  /// For each position, a number of 1, 2 or 4 bytes: the triple's only graph, or the number of graphs plus
  /// the number of a set. Empty if there is only one graph.
  Column<uint8_t> homes;
  /// Sorted sets of several graphs, and where each starts, with one more item for the end.
  Column<GraphId> sets;
  Column<uint32_t> setStarts;
  /// The positions of each small graph's triples, ascending.
  Column<uint32_t> lists;

  std::optional<GraphId> find(TermId name) const;
  /// In `lists`; absent for a large graph.
  std::optional<Range> listOf(GraphId graph) const;
  /// Visits the graphs of the triple, which is one of so many, until the visitor says no. Returns what it
  /// last said.
  bool forEachGraphOf(size_t position, size_t triples, llvm::function_ref<bool(GraphId)> visit) const;
  bool holds(GraphId graph, size_t position, size_t triples) const;

private:
  /// A set's members lie in `sets`, and a single graph in `only`.
  llvm::ArrayRef<GraphId> graphsOf(size_t position, size_t triples, GraphId &only) const;
};

} // namespace xrqc::engine
