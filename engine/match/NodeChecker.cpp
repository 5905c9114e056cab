#include "engine/match/NodeChecker.h"

#include "engine/match/NodeValues.h"
#include "engine/xml/NodeUris.h"
#include "ir/XmlText.h"

namespace xrqc::engine {

bool NodeChecker::visitIfAccepted(const ResolvedTest &test, NodeId node, Visitor visit) {
  ticker_.tick();
  return !test.accepts(forest_.pathOf(node)) || visit(node);
}

bool NodeChecker::forEachNeighbour(const TwigEdge &edge, NodeId from, Visitor visit) {
  const TwigNode &target = twig_.nodes[edge.to];
  if (target.test.isImpossible())
    return true;
  if (edge.axis == ir::Axis::Self)
    return visitIfAccepted(target.test, from, visit);
  if (edge.upward) {
    for (NodeId node = forest_.parentOf(from); node != noNode; node = forest_.parentOf(node)) {
      if (!visitIfAccepted(target.test, node, visit))
        return false;
      if (edge.axis == ir::Axis::Child)
        break;
    }
    return true;
  }
  if (edge.axis == ir::Axis::Descendant)
    return forEachDescendant(edge.to, from, visit);
  if (!target.step->position || !target.test.countsLikeUris())
    return forEachChild(edge.to, from, visit);
  const NodeId child =
      forest_.child(from, target.test.listLabel().value_or(textLabel), *target.step->position);
  return child == noNode || visit(child);
}

Range NodeChecker::listAfter(TwigIndex index, Label label, NodeId node) {
  Range list = forest_.listOf(label);
  list.first = forest_.lists.seek(list, states_[index].cursor, [&](NodeId listed) { return listed <= node; });
  return list;
}

bool NodeChecker::forEachAttribute(const ResolvedTest &test, NodeId element, Visitor visit) {
  if (forest_.kindOf(element) != StoredKind::Element)
    return true;
  for (NodeId node = element + 1; node < forest_.size(); ++node) {
    ticker_.tick();
    const PathRecord &path = forest_.pathOf(node);
    if (path.kind != StoredKind::Attribute)
      break;
    if (test.accepts(path) && !visit(node))
      return false;
  }
  return true;
}

bool NodeChecker::forEachChild(TwigIndex index, NodeId parent, Visitor visit) {
  constexpr size_t worthSearching = 6, fewDescendants = 8;
  const ResolvedTest &test = twig_.nodes[index].test;
  if (test.kind == StoredKind::Attribute)
    return forEachAttribute(test, parent, visit);
  const NodeId end = forest_.endOf(parent);
  if (const std::optional<Label> label = test.listLabel(); label && end - parent >= worthSearching) {
    // Mostly the few descendants with the name are the children, and no sibling need be read.
    Range list = listAfter(index, *label, parent);
    if (list.size() <= fewDescendants || forest_.lists[list.first + fewDescendants] >= end) {
      for (; !list.empty() && forest_.lists[list.first] < end; ++list.first)
        if (const NodeId node = forest_.lists[list.first];
            forest_.pathOf(node).parent == forest_.pathIds[parent] && !visitIfAccepted(test, node, visit))
          return false;
      return true;
    }
    if (forest_.isWide(parent)) {
      for (Range group = forest_.groupOf(parent, *label); !group.empty(); ++group.first)
        if (!visitIfAccepted(test, forest_.groupedChildren[group.first], visit))
          return false;
      return true;
    }
  }
  for (NodeId node = parent + 1; node < end; node = forest_.endOf(node))
    if (!visitIfAccepted(test, node, visit))
      return false;
  return true;
}

bool NodeChecker::forEachDescendant(TwigIndex index, NodeId ancestor, Visitor visit) {
  constexpr NodeId worthSearching = 16;
  const ResolvedTest &test = twig_.nodes[index].test;
  const NodeId end = forest_.endOf(ancestor);
  const std::optional<Label> label = test.listLabel();
  if (!label || end - ancestor < worthSearching) {
    for (NodeId node = ancestor + 1; node < end; ++node)
      if (!visitIfAccepted(test, node, visit))
        return false;
    return true;
  }
  for (Range list = listAfter(index, *label, ancestor); !list.empty() && forest_.lists[list.first] < end;
       ++list.first)
    if (!visitIfAccepted(test, forest_.lists[list.first], visit))
      return false;
  return true;
}

bool NodeChecker::passes(TwigIndex index, NodeId node) {
  if (!route_[index].isMemoized)
    return check(index, node);
  llvm::DenseMap<NodeId, bool> &verdicts = states_[index].verdicts;
  if (const auto known = verdicts.find(node); known != verdicts.end())
    return known->second;
  const bool verdict = check(index, node);
  // Matching moves on through the documents, so old verdicts are seldom asked for again.
  constexpr unsigned remembered = 1 << 15;
  if (verdicts.size() == remembered)
    verdicts.clear();
  verdicts[node] = verdict;
  return verdict;
}

bool NodeChecker::check(TwigIndex index, NodeId node) {
  const TwigNode &wanted = twig_.nodes[index];
  if (wanted.step->position && !hasPosition(index, node))
    return false;
  for (const TwigConstant &constant : wanted.constants)
    if (!hasConstant(constant, node))
      return false;
  for (const TwigBinding &binding : wanted.bindings)
    if (!keys_.admits(forest_, binding, node))
      return false;
  if (wanted.needsToken && ir::trimXmlSpace(forest_.stringValue(node)).empty())
    return false;
  for (const TwigFormula &formula : wanted.formulas)
    if (!holds(formula, node))
      return false;
  for (const TwigEdge &edge : route_[index].checks)
    if (!exists(edge, node))
      return false;
  return true;
}

bool NodeChecker::hasPosition(TwigIndex index, NodeId node) {
  const TwigNode &wanted = twig_.nodes[index];
  uint64_t position = *wanted.step->position;
  if (wanted.test.countsLikeUris())
    return forest_.ordinalOf(node) == position;
  const NodeId parent = forest_.parentOf(node);
  if (parent == noNode)
    return position == 1;
  auto findNth = [&] {
    NodeId nth = noNode;
    const bool isMissing = forEachChild(index, parent, [&](NodeId child) {
      nth = child;
      return --position != 0;
    });
    return isMissing ? noNode : nth;
  };
  if (!forest_.isWide(parent))
    return findNth() == node;
  const auto [entry, isNew] = states_[index].nthChildren.try_emplace(parent);
  if (isNew)
    entry->second = findNth();
  return entry->second == node;
}

bool NodeChecker::hasConstant(const TwigConstant &constant, NodeId node) const {
  if (isNumberedByNode(constant.kind))
    return canonicalNode(forest_, node) == constant.node;
  return !forEachBoundText(forest_, constant.kind, node, [&](std::string_view text) {
    ticker_.tick(text.size() / 64);
    return text != constant.text;
  });
}

bool NodeChecker::holds(const TwigFormula &formula, NodeId node) {
  auto operandHolds = [&](const TwigFormula &operand) { return holds(operand, node); };
  switch (formula.condition->kind) {
  case ir::Condition::Kind::Path:
    return exists({formula.branch, twig_.nodes[formula.branch].step->axis, false}, node);
  case ir::Condition::Kind::Value: {
    const std::string_view value = forest_.stringValue(node);
    ticker_.tick(value.size() / 64);
    return passesValueTest(formula.condition->value, value);
  }
  case ir::Condition::Kind::Not:
    return !llvm::all_of(formula.operands, operandHolds);
  case ir::Condition::Kind::And:
    return llvm::all_of(formula.operands, operandHolds);
  case ir::Condition::Kind::Count:
  case ir::Condition::Kind::Or:
    break;
  }
  return llvm::any_of(formula.operands, operandHolds);
}

bool NodeChecker::exists(const TwigEdge &edge, NodeId from) {
  return !forEachNeighbour(edge, from, [&](NodeId node) { return !passes(edge.to, node); });
}

} // namespace xrqc::engine
