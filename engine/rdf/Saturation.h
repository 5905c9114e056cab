#pragma once

#include "engine/rdf/Graph.h"
#include "ir/Vocabulary.h"
#include "runtime/Cancellation.h"

namespace xrqc::engine {

/// In the order of RdfsTerms. Every graph has these terms, whether or not a triple does.
inline constexpr std::array rdfsIris = {ir::vocabulary::rdfType, ir::vocabulary::subClassOf,
                                        ir::vocabulary::subPropertyOf, ir::vocabulary::domain,
                                        ir::vocabulary::range};

struct RdfsTerms {
  TermId type, subClassOf, subPropertyOf, domain, range;
};

/// What rules rdfs2, 3, 5, 7, 9 and 11 derive from these triples over the graph's terms. It may repeat
/// triples, also stated ones.
Buffer<Triple> deriveTriples(const Graph &graph, const TripleSet &stated, const PredicateCatalog &predicates,
                             const RdfsTerms &rdfs, const runtime::Cancellation &cancellation);

} // namespace xrqc::engine
