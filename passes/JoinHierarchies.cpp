// Reformulates ahead of planning each triple pattern whose hierarchy is too large to list in a request and
// too deep to join there. Its lists stay with the runtime, which sends them in batches as the keys of a bind
// join, or joins them itself.
//
//   fetch.rdf {?x a :C}   =>   distinct(project ?x (join(values ?c (:C) (:C1) …, fetch.rdf {?x a ?c})))

#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Reformulation.h"

namespace xrqc::passes {

ir::Plan joinHierarchies(ir::Plan plan, const PassContext &context) {
  const ir::RdfCatalog &catalog = context.catalog.rdf;
  if (catalog.schema.empty())
    return plan;
  const ir::RdfsSchema schema(catalog.schema);
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    const auto *fetch = plan.getIf<ir::FetchRdf>(id);
    const auto *triples = fetch ? plan.getIf<ir::Triples>(fetch->body) : nullptr;
    if (!triples || !triples->isEntailed())
      continue;
    ir::Triples untouched;
    std::vector<ir::OpId> parts;
    for (const ir::TriplePattern &pattern : triples->patterns) {
      const rdf::Reformulation reformulation = rdf::reformulationOf(pattern, schema, catalog);
      if (reformulation.fitsOneRequest)
        untouched.patterns.push_back(pattern);
      else
        parts.push_back(
            rdf::addEntailedMatches(plan, pattern, reformulation.derivations, rdf::JoinedBy::Runtime));
    }
    if (parts.empty())
      continue;
    if (!untouched.patterns.empty())
      parts.insert(parts.begin(), ir::addFetch(plan, std::move(untouched)));
    replaceOperator(plan, id, parts.size() == 1 ? parts[0] : plan.add(ir::Join{parts}));
  }
  return plan;
}

} // namespace xrqc::passes
