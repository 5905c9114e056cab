#include "engine/match/NodeChecker.h"

#include "engine/xml/NodeUris.h"
#include "ir/XmlText.h"

namespace xrqc::engine {

bool NodeChecker::isFiltered(const TwigEdge &edge) const {
  return leadsSideways(edge.axis) && twig_.nodes[edge.to].selections.empty();
}

AxisWalker &NodeChecker::walkerOf(const TwigEdge &edge) {
  std::optional<AxisWalker> &walker = states_[edge.to].walker;
  if (!walker) {
    const AxisWalker::Filter filter = [this, index = edge.to](NodeId node) { return passes(index, node); };
    walker.emplace(forest_, edge.axis, twig_.nodes[edge.to].test, ticker_,
                   isFiltered(edge) ? filter : nullptr);
  }
  return *walker;
}

bool NodeChecker::forEachNeighbour(const TwigEdge &edge, NodeId from, Visitor visit) {
  if (!twig_.selectsOne(edge))
    return walkerOf(edge).forEach(from, visit);
  const NodeId node = select(edge.to, from);
  return node == noNode || visit(node);
}

NodeId NodeChecker::select(TwigIndex index, NodeId from) {
  const TwigNode &wanted = twig_.nodes[index];
  if (wanted.step->position && wanted.test.countsLikeUris())
    return forest_.child(from, wanted.test.listLabel().value_or(textLabel), *wanted.step->position);
  State &state = states_[index];
  if (state.selectedFrom == from)
    return state.selected;
  const TwigSelection &first = wanted.selections.front();
  if (!state.selector)
    state.selector.emplace(forest_, wanted.hasOwnPositions() ? ir::Axis::Child : wanted.step->axis,
                           wanted.test, ticker_,
                           [this, &first](NodeId node) { return allHold(first.formulas, node); });
  NodeId node = state.selector->at(from, first.position);
  for (const TwigSelection &further : llvm::drop_begin(wanted.selections))
    if (node != noNode && (further.position.value_or(1) != 1 || !allHold(further.formulas, node)))
      node = noNode;
  state.selectedFrom = from;
  return state.selected = node;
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
  if (wanted.hasOwnPositions() && !hasOwnPositions(index, node))
    return false;
  for (const TwigConstant &constant : wanted.constants)
    if (!hasConstant(constant, node))
      return false;
  for (const TwigBinding &binding : wanted.bindings)
    if (!keys_.admits(forest_, values_, binding, node))
      return false;
  if (wanted.needsToken && ir::trimXmlSpace(forest_.stringValue(node)).empty())
    return false;
  for (const TwigFormula &formula : wanted.formulas)
    if (!formula.isSlow && !holds(formula, node))
      return false;
  for (const TwigEdge &edge : route_[index].checks)
    if (!exists(edge, node))
      return false;
  return llvm::all_of(wanted.formulas,
                      [&](const TwigFormula &formula) { return !formula.isSlow || holds(formula, node); });
}

bool NodeChecker::hasOwnPositions(TwigIndex index, NodeId node) {
  const TwigNode &wanted = twig_.nodes[index];
  if (wanted.step->position && wanted.test.countsLikeUris())
    return forest_.ordinalOf(node) == *wanted.step->position;
  const NodeId parent = forest_.parentOf(node);
  return parent != noNode && select(index, parent) == node;
}

bool NodeChecker::hasConstant(const TwigConstant &constant, NodeId node) {
  if (isNumberedByNode(constant.kind))
    return canonicalNode(forest_, node) == constant.node;
  return !values_.forEachText(constant, node, [&](std::string_view text) {
    ticker_.tick(text.size() / 64);
    return text != constant.text;
  });
}

bool NodeChecker::holds(const TwigFormula &formula, NodeId node) {
  switch (formula.condition->kind) {
  case ir::Condition::Kind::Path:
    return !formula.branch || exists(twig_.edgeTo(*formula.branch), node);
  case ir::Condition::Kind::Value: {
    const std::string_view value = forest_.stringValue(node);
    ticker_.tick(value.size() / 64);
    return values_.passes(formula, value);
  }
  case ir::Condition::Kind::Count: {
    const double operand = std::get<double>(formula.condition->value.operand);
    // All counts above the operand compare alike.
    const uint64_t enough = static_cast<uint64_t>(std::clamp<double>(operand, 0, noNode)) + 1;
    const uint64_t nodes = formula.branch ? count(*formula.branch, node, enough) : 1;
    return comparesAsNumbers(formula.condition->value.comparison, static_cast<double>(nodes), operand);
  }
  case ir::Condition::Kind::Not:
    return !allHold(formula.operands, node);
  case ir::Condition::Kind::And:
    return allHold(formula.operands, node);
  case ir::Condition::Kind::Or:
    break;
  }
  return llvm::any_of(formula.operands, [&](const TwigFormula &operand) { return holds(operand, node); });
}

bool NodeChecker::allHold(llvm::ArrayRef<TwigFormula> formulas, NodeId node) {
  return llvm::all_of(formulas, [&](const TwigFormula &formula) { return holds(formula, node); });
}

bool NodeChecker::exists(const TwigEdge &edge, NodeId from) {
  const bool allPass = isFiltered(edge);
  return !forEachNeighbour(edge, from, [&](NodeId node) { return !allPass && !passes(edge.to, node); });
}

uint64_t NodeChecker::count(TwigIndex first, NodeId from, uint64_t enough) {
  const TwigEdge edge = twig_.edgeTo(first);
  const std::optional<TwigIndex> second = twig_.nodes[first].next;
  if (!second && isFiltered(edge))
    return walkerOf(edge).count(from, enough);
  if (!second || (edge.axis != ir::Axis::Parent && !twig_.selectsOne(edge))) {
    Tally tally{enough};
    tallyEnds(first, from, tally);
    return tally.ends;
  }
  // Many nodes share a parent, or a nearest ancestor, and so the rest of the path.
  uint64_t ends = 0;
  forEachNeighbour(edge, from, [&](NodeId only) {
    State &state = states_[first];
    if (std::exchange(state.countedFrom, only) != only)
      state.counted = passes(first, only) ? count(*second, only, enough) : 0;
    ends = state.counted;
    return false;
  });
  return ends;
}

bool NodeChecker::tallyEnds(TwigIndex index, NodeId from, Tally &tally) {
  const std::optional<TwigIndex> next = twig_.nodes[index].next;
  return forEachNeighbour(twig_.edgeTo(index), from, [&](NodeId node) {
    if (!tally.reached.insert({index, node}).second || !passes(index, node))
      return true;
    return next ? tallyEnds(*next, node, tally) : ++tally.ends < tally.enough;
  });
}

} // namespace xrqc::engine
