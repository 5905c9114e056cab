#pragma once

#include "passes/rdf/Derivations.h"

namespace xrqc::passes::rdf {

/// What the six RDFS rules come to for this schema: enough derivations for every triple with the pattern's
/// predicate and object, and maybe for others.
std::set<Derivation> rulesFor(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema, SchemaUse use);

} // namespace xrqc::passes::rdf
