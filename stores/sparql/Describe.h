#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// The stated triples of subClassOf, subPropertyOf, domain and range, and of their subproperties, sorted. Of
/// a large schema, they are at least those that the plan's matches rest on. A blank node has one label in all
/// the triples of a chain that leads through it.
std::vector<ir::TripleShape> readSchema(Session &session, const ir::Plan &plan,
                                        const runtime::Cancellation &cancellation);

/// Adds what is known of these patterns, from the cache or by bounded queries. A failure leaves gaps.
void addStatistics(Session &session, const ir::Dataset &dataset, llvm::ArrayRef<ir::TriplePattern> patterns,
                   ir::RdfCatalog &catalog, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::sparql
