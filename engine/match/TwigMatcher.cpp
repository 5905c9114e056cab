#include "engine/match/TwigMatcher.h"

#include "engine/match/AnchorNodes.h"
#include "engine/xml/NodeUris.h"

namespace xrqc::engine {

TwigMatcher::TwigMatcher(const Forest &forest, const Twig &twig, const Route &route, const TwigKeys &keys,
                         NodeValues &nodeValues, runtime::ValuePool &pool, Ticker &ticker)
    : forest_(forest), twig_(twig), route_(route), keys_(keys), nodeValues_(nodeValues), pool_(pool),
      ticker_(ticker), checker_(forest, twig, route, keys, nodeValues, ticker), states_(twig.nodes.size()),
      values_(twig.variables.size(), unboundString) {
  for (TwigIndex index = 0; index < twig.nodes.size(); ++index)
    for (const TwigBinding &binding : twig.nodes[index].bindings)
      states_[index].bindings.push_back(
          {twig.variables[binding.variable].occurrences > 1 || ir::bindsTokens(binding.kind)});
}

bool TwigMatcher::run(const Anchor &anchor, Sink sink) {
  const Epoch epoch = ++epochs_;
  auto emit = [&] { return !keys_.joins(values_) || sink(values_); };
  return forEachAnchorNode(forest_, twig_, anchor, keys_, ticker_,
                           [&](NodeId node) { return enter(anchor.node, node, epoch, emit); });
}

bool TwigMatcher::enter(TwigIndex index, NodeId node, Epoch epoch, Next next) {
  State &state = states_[index];
  if (state.enteredIn == epoch && state.lastEntered == node)
    return true;
  state.enteredIn = epoch;
  state.lastEntered = node;
  if (!checker_.passes(index, node))
    return true;
  if (state.bindings.empty() && route_[index].joins.size() == 1)
    return follow(route_[index].joins.front(), node, epoch, next);

  auto bindLate = [&] { return bindFrom(index, node, 0, false, next); };
  if (bindFrom(index, node, 0, true, [&] { return joinFrom(index, node, 0, bindLate); }))
    return true;
  if (abandoned_ != index)
    return false;
  abandoned_.reset();
  return true;
}

bool TwigMatcher::bindFrom(TwigIndex index, NodeId node, size_t binding, bool early, Next next) {
  std::vector<BindingState> &states = states_[index].bindings;
  while (binding < states.size() && states[binding].isEarly != early)
    ++binding;
  if (binding == states.size())
    return next();
  const TwigBinding &wanted = twig_.nodes[index].bindings[binding];
  const llvm::ArrayRef<runtime::StringId> candidates = valuesOf(wanted, states[binding], node);
  runtime::StringId &value = values_[wanted.variable];
  if (value != unboundString)
    return !std::binary_search(candidates.begin(), candidates.end(), value) ||
           bindFrom(index, node, binding + 1, early, next);
  const bool goesOn = llvm::all_of(candidates, [&](runtime::StringId candidate) {
    value = candidate;
    return bindFrom(index, node, binding + 1, early, next);
  });
  value = unboundString;
  return goesOn;
}

llvm::ArrayRef<runtime::StringId> TwigMatcher::valuesOf(const TwigBinding &binding, BindingState &state,
                                                        NodeId node) {
  if (std::exchange(state.node, node) == node)
    return state.values;
  state.values.clear();
  const ir::BindingKind kind = binding.kind;
  if (isNumberedByNode(kind)) {
    state.values.push_back(kind == ir::BindingKind::Uri ? canonicalNode(forest_, node) : node);
    forest_.pathIds.require(state.values.front() < forest_.size());
    return state.values;
  }
  nodeValues_.forEachText(binding, node, [&](std::string_view text) {
    ticker_.tick(1 + text.size() / 16);
    const std::optional<runtime::StringId> key = keys_.find(binding.variable, text);
    state.values.push_back(key ? *key : pool_.internString(text));
    return true;
  });
  llvm::sort(state.values);
  state.values.erase(std::unique(state.values.begin(), state.values.end()), state.values.end());
  return state.values;
}

bool TwigMatcher::joinFrom(TwigIndex index, NodeId node, size_t join, Next next) {
  if (join == route_[index].joins.size())
    return next();
  const TwigEdge &edge = route_[index].joins[join];
  bool hasMatch = false;
  const bool goesOn = follow(edge, node, ++epochs_, [&] {
    hasMatch = true;
    return joinFrom(index, node, join + 1, next);
  });
  if (!goesOn || hasMatch ||
      llvm::any_of(valuesBeyond(edge), [](auto value) { return value != unboundString; }))
    return goesOn;
  abandoned_ = index;
  return false;
}

bool TwigMatcher::follow(const TwigEdge &edge, NodeId from, Epoch epoch, Next next) {
  State &state = states_[edge.to];
  const NodeId covered = std::exchange(state.followedIn, epoch) == epoch ? state.lastContext : noNode;
  if (covered == noNode && !state.reached.empty())
    state.reached = llvm::DenseSet<NodeId>();
  const bool takesAll = !twig_.selectsOne(edge);
  switch (edge.axis) {
  case ir::Axis::Self:
  case ir::Axis::Child:
    break;
  case ir::Axis::Descendant:
    if (covered <= from && from < forest_.endOf(covered))
      return true;
    break;
  case ir::Axis::Parent:
    // Matching comes back up in document order, and `enter` passes over the node that it has just had.
    if (edge.isBackward)
      return walk(edge, from, epoch, next);
    [[fallthrough]];
  case ir::Axis::Ancestor:
    state.lastContext = from;
    if (edge.axis == ir::Axis::Ancestor && takesAll)
      return climb(edge, from, covered, epoch, next);
    return covered == noNode ? walk(edge, from, epoch, next) : walkToNewNodes(edge, from, epoch, next);
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::AncestorOrSelf:
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    // Most epochs have one context, so the first is not recorded.
    if (covered != noNode)
      return walkToNewNodes(edge, from, epoch, next);
  }
  state.lastContext = from;
  RowSet *table = tableOnReentry(edge, from);
  if (!table)
    return walk(edge, from, epoch, next);
  const llvm::SmallVector<runtime::StringId, 4> key = valuesBeyond(edge);
  const bool goesOn = table->forEachMatch(key, [&](RowSet::Row row) {
    ticker_.tick();
    setValuesBeyond(edge, row);
    return next();
  });
  setValuesBeyond(edge, key);
  return goesOn;
}

bool TwigMatcher::climb(const TwigEdge &edge, NodeId from, NodeId covered, Epoch epoch, Next next) {
  bool goesOn = true;
  checker_.forEachNeighbour(edge, from, [&](NodeId ancestor) {
    const bool isCovered = ancestor < covered && covered < forest_.endOf(ancestor);
    return !isCovered && (goesOn = enter(edge.to, ancestor, epoch, next));
  });
  return goesOn;
}

bool TwigMatcher::walkToNewNodes(const TwigEdge &edge, NodeId from, Epoch epoch, Next next) {
  llvm::DenseSet<NodeId> &reached = states_[edge.to].reached;
  bool goesOn = true;
  NodeId known = noNode;
  checker_.forEachNeighbour(edge, from, [&](NodeId node) {
    if (reached.insert(node).second)
      return goesOn = enter(edge.to, node, epoch, next);
    // The walk that reached this node went on to the end of the axis.
    known = node;
    return edge.axis == ir::Axis::DescendantOrSelf && node != from;
  });
  if (edge.axis != ir::Axis::Preceding || twig_.selectsOne(edge))
    return goesOn;
  // But it left out the ancestors of its own context, and those before this node are this node's too.
  for (; goesOn && known != noNode && forest_.endOf(known) <= from; known = forest_.parentOf(known))
    if (twig_.nodes[edge.to].test.accepts(forest_.pathOf(known)) && reached.insert(known).second)
      goesOn = enter(edge.to, known, epoch, next);
  return goesOn;
}

bool TwigMatcher::walk(const TwigEdge &edge, NodeId from, Epoch epoch, Next next) {
  return checker_.forEachNeighbour(edge, from,
                                   [&](NodeId node) { return enter(edge.to, node, epoch, next); });
}

RowSet *TwigMatcher::tableOnReentry(const TwigEdge &edge, NodeId from) {
  // The search moves in document order, and only comes back to nodes above the one where it is.
  std::vector<Entry> &entries = states_[edge.to].entries;
  const NodeId end = forest_.endOf(from);
  while (!entries.empty() && (entries.back().end <= from || end <= entries.back().node))
    entries.pop_back();
  const auto place = llvm::partition_point(entries, [&](const Entry &entry) { return entry.node < from; });
  if (place == entries.end() || place->node != from) {
    entries.insert(place, {from, end, nullptr});
    return nullptr;
  }
  if (!place->table)
    place->table = tabulate(edge, from);
  return place->table.get();
}

std::unique_ptr<RowSet> TwigMatcher::tabulate(const TwigEdge &edge, NodeId from) {
  const llvm::SmallVector<runtime::StringId, 4> bound = valuesBeyond(edge);
  auto table = std::make_unique<RowSet>(bound.size());
  for (const unsigned variable : route_[edge.to].variables)
    values_[variable] = unboundString;
  walk(edge, from, ++epochs_, [&] {
    table->add(valuesBeyond(edge));
    return true;
  });
  setValuesBeyond(edge, bound);
  return table;
}

llvm::SmallVector<runtime::StringId, 4> TwigMatcher::valuesBeyond(const TwigEdge &edge) const {
  llvm::SmallVector<runtime::StringId, 4> row;
  for (const unsigned variable : route_[edge.to].variables)
    row.push_back(values_[variable]);
  return row;
}

void TwigMatcher::setValuesBeyond(const TwigEdge &edge, RowSet::Row row) {
  for (const auto &[variable, value] : llvm::zip(route_[edge.to].variables, row))
    values_[variable] = value;
}

} // namespace xrqc::engine
