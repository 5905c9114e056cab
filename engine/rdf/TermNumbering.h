#pragma once

#include "engine/rdf/TripleBatch.h"

namespace xrqc::engine {

/// Fills the graph's dictionary, tags and terms from resolved batches, which it frees on the way, and returns
/// their triples. Numbers depend on the order of the sources alone, and not on how threads have read them.
Buffer<Triple> numberTerms(std::vector<TripleSource> sources, size_t nodeCount, Graph &graph);

} // namespace xrqc::engine
