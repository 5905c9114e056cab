#include "passes/cost/JoinOrder.h"

#include "ir/Analysis.h"

#include <llvm/ADT/DenseSet.h>

#include <map>

namespace xrqc::passes {

JoinPrefix extendPrefix(const ir::Plan &plan, CostModel &model, JoinPrefix prefix, ir::OpId next,
                        const KeyFlow &keys, double cost) {
  prefix.result = prefix.order.empty() ? model.cardinality(next, keys)
                                       : prefix.result.joinedWith(model.cardinality(next));
  prefix.order.push_back(next);
  prefix.variables.set_union(ir::outputsOf(plan, next));
  prefix.cost = cost + CostModel::runtimeCost(prefix.result.rows);
  return prefix;
}

std::vector<ir::OpId> cheapestOrder(const ir::Plan &plan, CostModel &model, llvm::ArrayRef<ir::OpId> inputs,
                                    const KeyFlow &keys, ExtensionCost costWith) {
  // Eight inputs have at most 70 subsets of one size.
  const size_t beamWidth = inputs.size() <= 8 ? 70 : inputs.size() <= 24 ? 8 : 1;
  // Weighing a candidate takes time linear in the prefix, which would make a generated query's planning
  // cubic.
  constexpr size_t mostCandidates = 24;
  std::vector<JoinPrefix> beam(1);
  for (size_t size = 0; size < inputs.size(); ++size) {
    std::map<std::vector<ir::OpId>, JoinPrefix> cheapest;
    for (const JoinPrefix &prefix : beam) {
      const llvm::SmallDenseSet<ir::OpId, 16> taken(prefix.order.begin(), prefix.order.end());
      size_t candidates = 0;
      for (ir::OpId next : inputs) {
        if (taken.contains(next) || (size > 0 && !ir::overlap(prefix.variables, ir::outputsOf(plan, next))))
          continue;
        if (size > 0 && ++candidates > mostCandidates)
          break;
        JoinPrefix extended = extendPrefix(plan, model, prefix, next, keys, costWith(prefix, next));
        std::vector<ir::OpId> members = extended.order;
        llvm::sort(members);
        if (auto [entry, isNew] = cheapest.try_emplace(members, extended); extended.cost < entry->second.cost)
          entry->second = std::move(extended);
      }
    }
    beam.clear();
    for (auto &entry : cheapest)
      beam.push_back(std::move(entry.second));
    llvm::stable_sort(beam,
                      [](const JoinPrefix &left, const JoinPrefix &right) { return left.cost < right.cost; });
    beam.resize(std::min(beam.size(), beamWidth));
  }
  return beam.front().order;
}

} // namespace xrqc::passes
