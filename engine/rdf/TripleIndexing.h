#pragma once

#include "engine/rdf/Graph.h"

namespace xrqc::engine {

/// Sorts, and drops duplicates and the triples that `known` has.
TripleSet indexTriples(Buffer<Triple> triples, size_t termCount, const TripleSet &known = {});

/// Of distinct triples in the SPO order. It reuses the memory of `spare`.
TripleSet indexSortedTriples(Buffer<Triple> bySubject, size_t termCount, Buffer<Triple> spare = {});

/// Of the triples of two disjoint sets together.
PredicateCatalog gatherPredicates(const Graph &graph, const TripleSet &some, const TripleSet &others = {});

} // namespace xrqc::engine
