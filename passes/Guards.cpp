#include "passes/Guards.h"

#include "ir/Analysis.h"
#include "passes/cost/CostModel.h"

namespace xrqc::passes {

std::vector<ir::OpId> requiredFetches(const ir::Plan &plan, ir::OpId id) {
  if (plan.getIf<ir::FetchXml>(id) || plan.getIf<ir::FetchRdf>(id))
    return {id};
  std::vector<ir::OpId> fetches;
  if (!plan.getIf<ir::Union>(id))
    for (ir::OpId input : inputsThatTakeKeys(plan[id]))
      llvm::append_range(fetches, requiredFetches(plan, input));
  return fetches;
}

std::vector<std::vector<ir::BindingSite>> uriSitesByPattern(const ir::Plan &plan, ir::OpId id,
                                                            const ir::Variables &variables) {
  const ir::Variables joined = ir::intersect(variables, ir::outputsOf(plan, id));
  std::vector<std::vector<ir::BindingSite>> all;
  for (ir::OpId required : requiredFetches(plan, id)) {
    const auto *fetch = plan.getIf<ir::FetchXml>(required);
    if (!fetch)
      continue;
    for (const ir::TreePattern &pattern : fetch->patterns) {
      all.push_back(ir::bindingSites(pattern));
      llvm::erase_if(all.back(), [&](const ir::BindingSite &site) {
        return site.kind != ir::BindingKind::Uri || !joined.contains(site.variable);
      });
    }
  }
  return all;
}

void insertPruning(ir::Plan &plan, const PassContext &context,
                   llvm::function_ref<std::optional<ir::Prune>(llvm::ArrayRef<ir::BindingSite>)> guard) {
  // The embedded store rejects a key sooner than its URI could be spelled out.
  if (!context.strategy.prunes && !(context.strategy.isAuto() && context.catalog.xml.remote))
    return;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    auto *join = plan.getIf<ir::OrderedJoin>(id);
    if (!join || llvm::none_of(ir::postOrder(plan, join->left),
                               [&](ir::OpId below) { return plan.getIf<ir::FetchRdf>(below); }))
      continue;
    for (const std::vector<ir::BindingSite> &sites : uriSitesByPattern(
             plan, join->right, ir::intersect(join->method.keys, ir::outputsOf(plan, join->left)))) {
      if (std::optional<ir::Prune> prune = guard(sites)) {
        prune->input = join->left;
        join->left = plan.add(std::move(*prune));
      }
    }
  }
}

} // namespace xrqc::passes
