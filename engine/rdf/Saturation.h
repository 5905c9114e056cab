#pragma once

#include "engine/rdf/Graph.h"
#include "runtime/Cancellation.h"

namespace xrqc::engine {

struct RdfsTerms {
  TermId type, subClassOf, subPropertyOf, domain, range;
};

/// What rules rdfs2, 3, 5, 7, 9 and 11 derive from the stated triples. It may repeat triples, also stated
/// ones.
Buffer<Triple> deriveTriples(const Graph &graph, const RdfsTerms &rdfs,
                             const runtime::Cancellation &cancellation);

} // namespace xrqc::engine
