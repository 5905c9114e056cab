// Drops the tuples that bind nodes of one tree pattern in different documents, before they are sent as keys.
//
//   bind-join(L, fetch.xml {//a {uri ?x}/b {uri ?y}})   =>   bind-join(prune ?x ?y by document (L), …)

#include "passes/Guards.h"

namespace xrqc::passes {

ir::Plan pruneDocuments(ir::Plan plan, const PassContext &context) {
  insertPruning(plan, context, [](llvm::ArrayRef<ir::BindingSite> sites) {
    ir::Prune prune;
    for (const ir::BindingSite &site : sites)
      prune.sameDocument.insert(site.variable);
    return prune.sameDocument.size() > 1 ? std::optional(prune) : std::nullopt;
  });
  return plan;
}

} // namespace xrqc::passes
