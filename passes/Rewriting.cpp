#include "passes/Rewriting.h"

#include <llvm/ADT/IntEqClasses.h>

namespace xrqc::passes {
namespace {

void visitOperators(ir::Plan &plan, ir::OpId id, const ir::Variables &outer,
                    llvm::function_ref<void(ir::OpId, const ir::Variables &)> visit) {
  const auto inputs = ir::inputsOf(plan[id]);
  for (ir::OpId input : inputs)
    visitOperators(plan, input, outer, visit);
  for (ir::OpId pattern : ir::existsPatternsOf(plan[id])) {
    ir::Variables substituted = outer;
    for (ir::OpId input : inputs)
      substituted.set_union(ir::outputsOf(plan, input));
    visitOperators(plan, pattern, substituted, visit);
  }
  visit(id, outer);
}

Origin originOfBinding(ir::BindingKind kind) {
  switch (ir::kindBoundBy(kind)) {
  case ir::TermKind::XmlIri:
    return Origin::XmlIri;
  case ir::TermKind::XmlString:
    return Origin::XmlString;
  case ir::TermKind::XmlContent:
    return Origin::XmlContent;
  case ir::TermKind::Place:
    return Origin::Place;
  case ir::TermKind::Unbound:
  case ir::TermKind::Iri:
  case ir::TermKind::Blank:
  case ir::TermKind::Literal:
    break;
  }
  llvm_unreachable("a tree pattern binds no RDF term");
}

OriginRange originInFetch(const ir::FetchXml &fetch, ir::VarId variable) {
  Origin origin = Origin::Unbound;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.variable == variable)
        origin = std::min(origin, originOfBinding(site.kind));
  return {origin, origin};
}

} // namespace

void forEachOperator(ir::Plan &plan, llvm::function_ref<void(ir::OpId, const ir::Variables &)> visit) {
  visitOperators(plan, plan.root, {}, visit);
}

void replaceOperator(ir::Plan &plan, ir::OpId id, ir::OpId replacement) {
  if (id != replacement)
    plan[id] = std::move(plan[replacement]);
}

ir::OpId moveAside(ir::Plan &plan, ir::OpId id) {
  return plan.add(std::move(plan[id]));
}

std::vector<std::vector<size_t>> connectedComponents(llvm::ArrayRef<ir::Variables> sets) {
  llvm::IntEqClasses classes(sets.size());
  llvm::DenseMap<ir::VarId, unsigned> firstSet;
  for (unsigned index = 0; index < sets.size(); ++index)
    for (ir::VarId variable : sets[index])
      classes.join(index, firstSet.try_emplace(variable, index).first->second);
  classes.compress();
  std::vector<std::vector<size_t>> components(classes.getNumClasses());
  for (unsigned index = 0; index < sets.size(); ++index)
    components[classes[index]].push_back(index);
  return components;
}

std::vector<std::vector<ir::OpId>> connectedGroups(const ir::Plan &plan, llvm::ArrayRef<ir::OpId> inputs) {
  std::vector<ir::Variables> outputs;
  for (ir::OpId input : inputs)
    outputs.push_back(ir::outputsOf(plan, input));
  std::vector<std::vector<ir::OpId>> groups;
  for (const std::vector<size_t> &component : connectedComponents(outputs)) {
    groups.emplace_back();
    for (size_t index : component)
      groups.back().push_back(inputs[index]);
  }
  return groups;
}

std::vector<ir::OpId> joinedInputs(const ir::Plan &plan, ir::OpId id) {
  const auto *join = plan.getIf<ir::Join>(id);
  if (!join)
    return {id};
  std::vector<ir::OpId> inputs;
  for (ir::OpId input : join->inputs)
    llvm::append_range(inputs, joinedInputs(plan, input));
  return inputs;
}

std::vector<ir::Expression> conjunctsOf(ir::Expression condition) {
  std::vector<ir::Expression> conjuncts;
  auto *call = std::get_if<ir::Call>(&condition.node);
  if (!call || call->function != ir::Function::And) {
    conjuncts.push_back(std::move(condition));
    return conjuncts;
  }
  for (ir::Expression &operand : call->arguments)
    llvm::append_range(conjuncts, conjunctsOf(std::move(operand)));
  return conjuncts;
}

OriginRange originOf(const ir::Plan &plan, ir::OpId id, ir::VarId variable) {
  const ir::Operator &op = plan[id];
  const auto inputs = ir::inputsOf(op);
  // The others pass on all their inputs' variables. Asking each of them would make a deep plan quadratic.
  const bool choosesOutputs = inputs.empty() || plan.getIf<ir::Project>(id) || plan.getIf<ir::Group>(id) ||
                              plan.getIf<ir::Closure>(id);
  if (choosesOutputs && !ir::outputsOf(plan, id).contains(variable))
    return {};
  if (const auto *fetch = std::get_if<ir::FetchXml>(&op))
    return originInFetch(*fetch, variable);
  if (inputs.empty() || std::holds_alternative<ir::Closure>(op))
    return {Origin::Rdf, ir::certainlyBound(plan, id).contains(variable) ? Origin::Rdf : Origin::Unbound};
  const auto *extend = std::get_if<ir::Extend>(&op);
  const auto *group = std::get_if<ir::Group>(&op);
  if ((extend && extend->variable == variable) || (group && !group->keys.contains(variable)))
    return {Origin::Rdf, Origin::Unbound};

  OriginRange range = originOf(plan, inputs.front(), variable);
  if (std::holds_alternative<ir::Minus>(op))
    return range;
  for (ir::OpId input : llvm::drop_begin(inputs)) {
    const OriginRange other = originOf(plan, input, variable);
    range.strongest = std::min(range.strongest, other.strongest);
    if (std::holds_alternative<ir::Union>(op))
      range.weakest = std::max(range.weakest, other.weakest);
    else if (!std::holds_alternative<ir::LeftJoin>(op))
      range.weakest = std::min(range.weakest, other.weakest);
  }
  return range;
}

} // namespace xrqc::passes
