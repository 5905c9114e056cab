#pragma once

#include "ir/Plan.h"
#include "passes/rdf/Derivations.h"

/// The operators that give the entailed matches of one triple pattern, from stated triples.
namespace xrqc::passes::rdf {

struct Reformulation {
  /// Empty if the stated matches are all there is.
  std::set<Derivation> derivations;
  /// Whether the endpoint takes them as one query.
  bool fitsOneRequest = true;
};

/// It refers to the terms of the pattern and of the schema.
Reformulation reformulationOf(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema,
                              const ir::RdfCatalog &catalog);

enum class JoinedBy : uint8_t {
  Endpoint, ///< the operators belong in the body of a fetch
  Runtime,  ///< they have fetches of their own, and their lists of classes and properties stay outside
};

/// Yields each match once.
ir::OpId addEntailedMatches(ir::Plan &plan, const ir::TriplePattern &pattern,
                            const std::set<Derivation> &derivations, JoinedBy joiner);

} // namespace xrqc::passes::rdf
