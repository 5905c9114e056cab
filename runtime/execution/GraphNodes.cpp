#include "runtime/execution/GraphNodes.h"

#include "ir/Analysis.h"

namespace xrqc::runtime {

ir::Variables boundToGraphNodes(const ir::Plan &plan, ir::OpId id) {
  const llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(plan[id]);
  auto of = [&](ir::OpId input) { return boundToGraphNodes(plan, input); };
  ir::Variables nodes;
  auto addEnds = [&](const auto &pattern) {
    for (const ir::TermOrVariable *end : {&pattern.subject, &pattern.object})
      if (const auto *variable = std::get_if<ir::VarId>(end))
        nodes.insert(*variable);
  };
  if (const auto *triples = plan.getIf<ir::Triples>(id)) {
    if (!triples->graph)
      llvm::for_each(triples->patterns, addEnds);
  } else if (const auto *fetch = plan.getIf<ir::FetchRdf>(id)) {
    nodes = ir::intersect(of(fetch->body), fetch->outputs);
  } else if (const auto *closure = plan.getIf<ir::Closure>(id)) {
    // An end may be a constant that is in no triple, or be substituted by one.
    const ir::Variables stepped = of(closure->step);
    if (closure->repeat == ir::Closure::Repeat::OneOrMore && stepped.contains(closure->from) &&
        stepped.contains(closure->to))
      addEnds(*closure);
  } else if (plan.getIf<ir::Join>(id) || plan.getIf<ir::OrderedJoin>(id)) {
    for (ir::OpId input : inputs)
      nodes.set_union(of(input));
  } else if (!inputs.empty()) {
    nodes = of(inputs.front());
    if (plan.getIf<ir::Union>(id))
      for (ir::OpId input : llvm::drop_begin(inputs))
        nodes = ir::intersect(nodes, of(input));
    else if (plan.getIf<ir::Project>(id) || plan.getIf<ir::Group>(id))
      nodes = ir::intersect(nodes, ir::outputsOf(plan, id));
  }
  return nodes;
}

} // namespace xrqc::runtime
