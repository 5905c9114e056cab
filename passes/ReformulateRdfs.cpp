// Rewrites each triple pattern that the RDFS schema bears on, so that an endpoint which holds only the
// stated triples gives the entailed matches, each once.
//
// With `:Cat rdfs:subClassOf :Pet . :owner rdfs:domain :Pet`:
//
//   {?x a :Pet}
//     =>   distinct(project ?x (union(join(values ?c (:Cat) (:Pet), {?x a ?c}), {?x :owner ?y})))

#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Reformulation.h"

namespace xrqc::passes {
namespace {

void reformulateTriples(ir::Plan &plan, ir::OpId id, const ir::RdfsSchema &schema,
                        const ir::RdfCatalog &catalog) {
  ir::Triples untouched;
  std::vector<ir::OpId> parts;
  for (const ir::TriplePattern &pattern : std::get<ir::Triples>(plan[id]).patterns) {
    const std::set<rdf::Derivation> derivations = rdf::reformulationOf(pattern, schema, catalog).derivations;
    if (derivations.empty())
      untouched.patterns.push_back(pattern);
    else
      parts.push_back(rdf::addEntailedMatches(plan, pattern, derivations, rdf::JoinedBy::Endpoint));
  }
  if (parts.empty())
    return;
  if (!untouched.patterns.empty())
    parts.insert(parts.begin(), plan.add(std::move(untouched)));
  replaceOperator(plan, id, parts.size() == 1 ? parts[0] : plan.add(ir::Join{parts}));
}

} // namespace

ir::Plan reformulateRdfs(ir::Plan plan, const PassContext &context) {
  const ir::RdfCatalog &catalog = context.catalog.rdf;
  if (catalog.schema.empty())
    return plan;
  const ir::RdfsSchema schema(catalog.schema);
  for (ir::OpId id : ir::postOrder(plan, plan.root))
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id))
      for (ir::OpId part : ir::postOrder(plan, fetch->body))
        if (const auto *triples = plan.getIf<ir::Triples>(part); triples && triples->isEntailed())
          reformulateTriples(plan, part, schema, catalog);
  return plan;
}

} // namespace xrqc::passes
