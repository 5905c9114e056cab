// Prepares the body of each service as a query of its own, for the endpoint that it names. Its joins are
// planned with all others, since keys can reach them.
//
//   service :s (filter isIRI(?x) (fetch.rdf {?a :p ?x}))
//     =>   service :s (fetch.rdf (filter isIRI(?x) {?a :p ?x}))

#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/cost/CostModel.h"

#include <utility>

namespace xrqc::passes {

ir::Plan planServices(ir::Plan plan, const PassContext &) {
  const PassContext own{serviceCatalog()};
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    const auto *service = plan.getIf<ir::Service>(id);
    if (!service || service->written)
      continue;
    const ir::OpId root = std::exchange(plan.root, service->body);
    for (auto pass : {planServices, splitComponents, pushFilters, separateUnsafeJoins, pushRdfSubtrees,
                      bindEqualities, joinByConditions})
      plan = pass(std::move(plan), own);
    plan.root = root;
  }
  return plan;
}

} // namespace xrqc::passes
