#include "engine/match/Twig.h"

#include "engine/xml/NodeUris.h"

#include <llvm/ADT/MapVector.h>

namespace xrqc::engine {
namespace {

std::optional<StoredKind> storedKindOf(ir::NodeKind kind) {
  switch (kind) {
  case ir::NodeKind::Document:
    return StoredKind::Document;
  case ir::NodeKind::Element:
    return StoredKind::Element;
  case ir::NodeKind::Attribute:
    return StoredKind::Attribute;
  case ir::NodeKind::Text:
    return StoredKind::Text;
  case ir::NodeKind::Any:
    break;
  }
  return std::nullopt;
}

ResolvedTest resolveTest(const ir::NodeTest &test, const Forest &forest) {
  ResolvedTest resolved = {storedKindOf(test.kind)};
  if (test.localName)
    resolved.localName = forest.names.find(*test.localName).value_or(ResolvedTest::absentName);
  if (test.namespaceUri)
    resolved.namespaceUri = forest.names.find(*test.namespaceUri).value_or(ResolvedTest::absentName);
  return resolved;
}

} // namespace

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
    edges.push_back({child, nodes[child].step->axis, false});
  if (const std::optional<TwigIndex> parent = nodes[node].parent)
    edges.push_back({*parent, nodes[node].step->axis, true});
  return edges;
}

TwigIndex Twig::addPath(llvm::ArrayRef<ir::Step> path, std::optional<TwigIndex> parent, bool isRequired,
                        const Forest &forest) {
  const TwigIndex first = nodes.size();
  for (const ir::Step &step : path) {
    const TwigIndex index = nodes.size();
    nodes.push_back({&step, parent, {}, isRequired, resolveTest(step.test, forest)});
    if (index != first)
      nodes[*parent].children.push_back(index);
    for (const ir::Binding &binding : step.bindings) {
      if (const auto *text = std::get_if<std::string>(&binding.target))
        nodes[index].constants.push_back(
            {binding.kind, *text,
             binding.kind == ir::BindingKind::Uri ? dereference(forest, *text) : noNode});
      else if (const std::optional<unsigned> number = numberOf(std::get<ir::VarId>(binding.target)))
        nodes[index].bindings.push_back({binding.kind, *number});
      else if (binding.kind == ir::BindingKind::Ref)
        nodes[index].needsToken = true;
    }
    for (const ir::Condition &condition : step.conditions) {
      if (condition.kind == ir::Condition::Kind::Path) {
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

TwigFormula Twig::makeFormula(const ir::Condition &condition, TwigIndex owner, const Forest &forest) {
  TwigFormula formula = {&condition, 0, {}};
  if (condition.kind == ir::Condition::Kind::Path)
    formula.branch = addPath(condition.path, owner, false, forest);
  for (const ir::Condition &operand : condition.operands)
    formula.operands.push_back(makeFormula(operand, owner, forest));
  return formula;
}

} // namespace xrqc::engine
