// Drops the tuples in which a node URI cannot lie on its variable's path in the pattern, or two node URIs
// contradict the pattern's ancestry, before they are sent as keys.
//
//   bind-join(L, fetch.xml {//a/b {uri ?y}})   =>   bind-join(prune ?y by path //a/b (L), …)

#include "ir/PathGuard.h"
#include "ir/Views.h"
#include "passes/Guards.h"

namespace xrqc::passes {
namespace {

std::optional<ir::Prune> pathGuardsOf(llvm::ArrayRef<ir::BindingSite> sites) {
  ir::Prune prune;
  for (const ir::BindingSite &site : sites) {
    if (auto links = ir::linksFromDocument(site.chain))
      prune.paths.push_back({site.variable, std::nullopt, std::move(*links)});
    // Sites come in the order of their steps, so this finds the nearest before it.
    const ir::BindingSite *ancestor = nullptr;
    for (const ir::BindingSite *other = sites.begin(); other != &site; ++other)
      if (llvm::is_contained(site.chain, other->chain.back()))
        ancestor = other;
    if (!ancestor)
      continue;
    if (auto links = ir::linksBelow(ir::viewOf(site.chain).drop_front(ancestor->chain.size() - 1)))
      prune.paths.push_back({site.variable, ancestor->variable, std::move(*links)});
  }
  return prune.paths.empty() ? std::nullopt : std::optional(prune);
}

} // namespace

ir::Plan prunePaths(ir::Plan plan, const PassContext &context) {
  insertPruning(plan, context, pathGuardsOf);
  return plan;
}

} // namespace xrqc::passes
