#pragma once

#include "engine/rdf/TripleBatch.h"

namespace xrqc::engine {

/// All statements as they were read, with their terms' ranks.
struct NumberedStatements {
  Buffer<Triple> triples;
  /// Ascending. They cover the triples of all batches that have runs.
  Buffer<GraphRun> graphRuns;
  /// By source: where its runs end.
  std::vector<size_t> runEnds;
};

/// Fills the graph's dictionary, tags and terms from resolved batches, which it frees on the way. Numbers
/// depend on the order of the sources alone, and not on how threads have read them.
NumberedStatements numberTerms(std::vector<TripleSource> sources, size_t nodeCount, Graph &graph);

} // namespace xrqc::engine
