// Makes one fetch of tree patterns that join on values, where calibration found the store faster at that.
//
//   join(fetch.xml {//a {val ?v}}, fetch.xml {//b {val ?v}})   =>   fetch.xml {//a {val ?v}} {//b {val ?v}}

#include "passes/Passes.h"
#include "passes/Rewriting.h"

namespace xrqc::passes {
namespace {

bool joinsOnValuesAlone(const ir::Plan &plan, llvm::ArrayRef<ir::OpId> fetches) {
  llvm::DenseMap<ir::VarId, unsigned> uses;
  for (ir::OpId fetch : fetches)
    for (ir::VarId variable : ir::outputsOf(plan, fetch))
      ++uses[variable];
  return llvm::all_of(uses, [&](const auto &use) {
    return use.second == 1 || llvm::all_of(fetches, [&](ir::OpId fetch) {
             const Origin origin = originOf(plan, fetch, use.first).strongest;
             return origin == Origin::XmlString || origin == Origin::Unbound;
           });
  });
}

void fuseInputs(ir::Plan &plan, ir::Join &join, bool xmlRunsUnbound) {
  std::vector<ir::OpId> fetches, inputs;
  std::vector<ir::Variables> outputs;
  ir::Variables elsewhere;
  for (ir::OpId input : join.inputs) {
    if (plan.getIf<ir::FetchXml>(input)) {
      fetches.push_back(input);
      outputs.push_back(ir::outputsOf(plan, input));
    } else {
      inputs.push_back(input);
      elsewhere.set_union(ir::outputsOf(plan, input));
    }
  }
  for (const std::vector<size_t> &component : connectedComponents(outputs)) {
    std::vector<ir::OpId> members;
    std::vector<ir::TreePattern> patterns;
    for (size_t index : component) {
      members.push_back(fetches[index]);
      llvm::append_range(patterns, plan.getIf<ir::FetchXml>(fetches[index])->patterns);
    }
    // Patterns that may get keys stay apart: each is then checked from its own keys.
    const bool mayGetKeys = !xmlRunsUnbound && ir::overlap(ir::variablesOf(patterns), elsewhere);
    if (members.size() > 1 && !mayGetKeys && joinsOnValuesAlone(plan, members))
      inputs.push_back(ir::addFetch(plan, std::move(patterns)));
    else
      llvm::append_range(inputs, members);
  }
  if (inputs.size() < join.inputs.size())
    join.inputs = std::move(inputs);
}

} // namespace

ir::Plan fuseXmlJoins(ir::Plan plan, const PassContext &context) {
  if (!context.catalog.xml.joinsValuesFaster)
    return plan;
  const Strategy::Direction direction = context.strategy.direction;
  for (ir::OpId id : ir::postOrder(plan, plan.root)) {
    auto *join = plan.getIf<ir::Join>(id);
    if (!join)
      continue;
    fuseInputs(plan, *join,
               direction == Strategy::Direction::Independent || direction == Strategy::Direction::XmlFirst);
    if (join->inputs.size() == 1)
      replaceOperator(plan, id, join->inputs.front());
  }
  return plan;
}

} // namespace xrqc::passes
