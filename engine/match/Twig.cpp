#include "engine/match/Twig.h"

#include "engine/xml/NodeUris.h"

#include <llvm/ADT/MapVector.h>

namespace xrqc::engine {
namespace {

/// Going back along the others would visit far more nodes than going forward, or count from the wrong end.
bool isReversible(const TwigNode &node) {
  switch (node.step->axis) {
  case ir::Axis::Self:
  case ir::Axis::Child:
  case ir::Axis::Descendant:
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
    return !node.step->hasPosition() || node.hasOwnPositions();
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::AncestorOrSelf:
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    break;
  }
  return false;
}

} // namespace

bool leadsSideways(ir::Axis axis) {
  switch (axis) {
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    return true;
  case ir::Axis::Self:
  case ir::Axis::Child:
  case ir::Axis::Descendant:
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
  case ir::Axis::AncestorOrSelf:
    break;
  }
  return false;
}

bool TwigNode::hasOwnPositions() const {
  return step->hasPosition() && (step->axis == ir::Axis::Child || step->axis == ir::Axis::Descendant);
}

Twig::Twig(const ir::TreePattern &pattern, const ir::Variables &outputs, const ir::Variables &keys,
           const Forest &forest) {
  llvm::MapVector<ir::VarId, TwigVariable> all;
  for (const ir::BindingSite &site : ir::bindingSites(pattern)) {
    const TwigVariable first = {site.variable, kindBoundBy(site.kind), 0, keys.contains(site.variable)};
    TwigVariable &variable = all.insert({site.variable, first}).first->second;
    variable.kind = std::min(variable.kind, first.kind);
    ++variable.occurrences;
  }
  for (const auto &[id, variable] : all)
    if (variable.occurrences > 1 || outputs.contains(id))
      variables.push_back(variable);
  addPath(pattern.steps, std::nullopt, true, forest);
}

std::optional<unsigned> Twig::numberOf(ir::VarId variable) const {
  for (unsigned number = 0; number < variables.size(); ++number)
    if (variables[number].id == variable)
      return number;
  return std::nullopt;
}

llvm::SmallVector<TwigEdge, 4> Twig::edgesOf(TwigIndex node) const {
  llvm::SmallVector<TwigEdge, 4> edges;
  for (const TwigIndex child : nodes[node].children)
    edges.push_back(edgeTo(child));
  if (const std::optional<TwigIndex> parent = nodes[node].parent)
    edges.push_back({*parent, ir::inverseOf(nodes[node].step->axis), true});
  return edges;
}

TwigIndex Twig::addPath(llvm::ArrayRef<ir::Step> path, std::optional<TwigIndex> parent, bool isRequired,
                        const Forest &forest) {
  const TwigIndex first = nodes.size();
  for (const ir::Step &step : path) {
    const TwigIndex index = nodes.size();
    nodes.push_back({&step, parent, {}, isRequired, ResolvedTest(step.test, step.axis, forest)});
    nodes[index].mayAnchor =
        isRequired && (!parent || nodes[*parent].mayAnchor) && isReversible(nodes[index]);
    if (index != first) {
      nodes[*parent].children.push_back(index);
      nodes[*parent].next = index;
    }
    addBindings(nodes[index], forest);
    addSelections(index, forest);
    for (const ir::Condition &condition : step.conditions) {
      if (condition.kind == ir::Condition::Kind::Path && !condition.path.empty()) {
        const TwigIndex branch = addPath(condition.path, index, isRequired, forest);
        nodes[index].children.push_back(branch);
      } else {
        TwigFormula formula = makeFormula(condition, index, forest);
        nodes[index].formulas.push_back(std::move(formula));
      }
    }
    parent = index;
  }
  return first;
}

void Twig::addBindings(TwigNode &node, const Forest &forest) const {
  for (const ir::Binding &binding : node.step->bindings) {
    TwigReading reading{binding.kind};
    for (const ir::NodeTest &test : binding.without)
      reading.without.emplace_back(test, ir::Axis::Descendant, forest);
    if (const auto *text = std::get_if<std::string>(&binding.target))
      node.constants.push_back({std::move(reading), *text,
                                binding.kind == ir::BindingKind::Uri ? dereference(forest, *text) : noNode});
    else if (const std::optional<unsigned> number = numberOf(std::get<ir::VarId>(binding.target)))
      node.bindings.push_back({std::move(reading), *number});
    else if (ir::bindsTokens(binding.kind))
      node.needsToken = true;
  }
}

void Twig::addSelections(TwigIndex index, const Forest &forest) {
  const ir::Step &step = *nodes[index].step;
  if (step.position)
    nodes[index].selections.push_back({{}, step.position});
  for (const ir::Selection &each : step.selections) {
    TwigSelection selection{{}, each.position};
    for (const ir::Condition &condition : each.conditions)
      selection.formulas.push_back(makeFormula(condition, index, forest));
    nodes[index].selections.push_back(std::move(selection));
  }
}

TwigFormula Twig::makeFormula(const ir::Condition &condition, TwigIndex owner, const Forest &forest) {
  TwigFormula formula = {&condition};
  if (condition.value.comparison == ir::Comparison::ContainsText)
    formula.phrase.emplace(std::get<std::string>(condition.value.operand));
  if (!condition.path.empty())
    formula.branch = addPath(condition.path, owner, false, forest);
  for (const ir::Condition &operand : condition.operands)
    formula.operands.push_back(makeFormula(operand, owner, forest));
  formula.isSlow = formula.phrase || condition.value.comparison == ir::Comparison::Matches ||
                   llvm::any_of(formula.operands, [](const TwigFormula &operand) { return operand.isSlow; });
  return formula;
}

} // namespace xrqc::engine
