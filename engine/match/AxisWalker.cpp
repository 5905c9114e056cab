#include "engine/match/AxisWalker.h"

namespace xrqc::engine {

NodeId AxisWalker::at(NodeId from, std::optional<uint64_t> position) {
  if (const std::optional<Stretch> stretch = stretchFrom(from)) {
    const uint64_t wanted = position.value_or(stretch->size());
    if (wanted == 0 || wanted > stretch->size())
      return noNode;
    if (!ir::isReverse(axis_))
      return stretch->nodes[wanted - 1];
    size_t index = stretch->nodes.size() - wanted;
    for (const size_t hole : stretch->holes)
      index -= hole >= index;
    return stretch->nodes[index];
  }
  NodeId last = noNode;
  uint64_t seen = 0;
  const bool isExhausted = forEach(from, [&](NodeId node) {
    last = node;
    return ++seen != position;
  });
  return isExhausted && position ? noNode : last;
}

uint64_t AxisWalker::count(NodeId from, uint64_t enough) {
  if (const std::optional<Stretch> stretch = stretchFrom(from))
    return stretch->size();
  uint64_t seen = 0;
  forEach(from, [&](NodeId) { return ++seen < enough; });
  return seen;
}

NodeId AxisWalker::documentAround(NodeId node) {
  if (node < document_ || node >= forest_.endOf(document_))
    document_ = forest_.documents[forest_.documentOf(node)];
  return document_;
}

NodeId AxisWalker::scopeOf(NodeId from) {
  switch (axis_) {
  case ir::Axis::Child:
    return from;
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
    return forest_.kindOf(from) == StoredKind::Attribute ? noNode : forest_.parentOf(from);
  case ir::Axis::Following:
  case ir::Axis::Preceding:
    return documentAround(from);
  case ir::Axis::Self:
  case ir::Axis::Descendant:
  case ir::Axis::DescendantInOrder:
  case ir::Axis::DescendantOrSelf:
  case ir::Axis::Parent:
  case ir::Axis::Ancestor:
  case ir::Axis::AncestorOrSelf:
    break;
  }
  return noNode;
}

std::optional<AxisWalker::Stretch> AxisWalker::stretchFrom(NodeId from) {
  const NodeId scope = scopes_.empty() ? noNode : scopeOf(from);
  const auto found = scope == noNode ? scopes_.end() : scopes_.find(scope);
  if (found == scopes_.end() || !found->second.passing)
    return std::nullopt;
  const llvm::ArrayRef<NodeId> all = *found->second.passing;
  auto countBefore = [&](NodeId node) -> size_t { return llvm::lower_bound(all, node) - all.begin(); };
  if (axis_ == ir::Axis::Child)
    return Stretch{all};
  if (!ir::isReverse(axis_))
    return Stretch{all.drop_front(countBefore(forest_.endOf(from)))};
  Stretch stretch{all.take_front(countBefore(from))};
  for (NodeId above = forest_.parentOf(from); above != scope && above != noNode;
       above = forest_.parentOf(above))
    if (const size_t index = countBefore(above); index < all.size() && all[index] == above)
      stretch.holes.push_back(index);
  return stretch;
}

bool AxisWalker::forEachPassing(NodeId from, Visitor visit) {
  if (const std::optional<Stretch> stretch = stretchFrom(from)) {
    auto visitListed = [&](NodeId node) {
      ticker_.tick();
      return visit(node);
    };
    if (!ir::isReverse(axis_))
      return llvm::all_of(stretch->nodes, visitListed);
    return llvm::all_of(llvm::reverse(stretch->nodes),
                        [&](NodeId node) { return forest_.endOf(node) > from || visitListed(node); });
  }
  constexpr uint64_t freeSteps = 32;
  steps_ = 0;
  const bool goesOn = walk(axis_, from, [&](NodeId node) { return !filter_(node) || visit(node); });
  if (steps_ > freeSteps)
    charge(scopeOf(from), steps_);
  return goesOn;
}

void AxisWalker::charge(NodeId scope, uint64_t steps) {
  if (scope == noNode || (scopes_[scope].steps += steps) < forest_.endOf(scope) - scope)
    return;
  const bool spansDocument = axis_ == ir::Axis::Following || axis_ == ir::Axis::Preceding;
  std::vector<NodeId> &passing = scopes_[scope].passing.emplace();
  walk(spansDocument ? ir::Axis::Descendant : ir::Axis::Child, scope, [&](NodeId node) {
    if (filter_(node))
      passing.push_back(node);
    return true;
  });
}

bool AxisWalker::walk(ir::Axis axis, NodeId from, Visitor visit) {
  if (test_.isImpossible())
    return true;
  switch (axis) {
  case ir::Axis::Self:
    return offer(from, visit);
  case ir::Axis::Child:
    return test_.kind == StoredKind::Attribute ? walkAttributes(from, visit) : walkChildren(from, visit);
  case ir::Axis::Descendant:
  case ir::Axis::DescendantInOrder:
    return walkRange(from + 1, forest_.endOf(from), visit);
  case ir::Axis::DescendantOrSelf:
    return offer(from, visit) && walkRange(from + 1, forest_.endOf(from), [&](NodeId node) {
             return forest_.kindOf(node) == StoredKind::Attribute || visit(node);
           });
  case ir::Axis::Parent: {
    const NodeId parent = forest_.parentOf(from);
    return parent == noNode || offer(parent, visit);
  }
  case ir::Axis::Ancestor:
    return walkAncestors(forest_.parentOf(from), visit);
  case ir::Axis::AncestorOrSelf:
    return walkAncestors(from, visit);
  case ir::Axis::FollowingSibling:
  case ir::Axis::PrecedingSibling:
    return walkSiblings(from, ir::isReverse(axis), visit);
  case ir::Axis::Following:
    return walkRange(forest_.endOf(from), forest_.endOf(documentAround(from)), visit);
  case ir::Axis::Preceding:
    return walkPreceding(from, visit);
  }
  llvm_unreachable("no such axis");
}

bool AxisWalker::offer(NodeId node, Visitor visit) {
  ticker_.tick();
  ++steps_;
  return !test_.accepts(forest_.pathOf(node)) || visit(node);
}

Range AxisWalker::listFrom(NodeId node) {
  Range list = forest_.listOf(*label_);
  list.first = forest_.lists.seek(list, cursor_, [&](NodeId listed) { return listed < node; });
  return list;
}

bool AxisWalker::walkAttributes(NodeId element, Visitor visit) {
  if (forest_.kindOf(element) != StoredKind::Element)
    return true;
  for (NodeId node = element + 1; node < forest_.size(); ++node) {
    ticker_.tick();
    ++steps_;
    const PathRecord &path = forest_.pathOf(node);
    if (path.kind != StoredKind::Attribute)
      break;
    if (test_.accepts(path) && !visit(node))
      return false;
  }
  return true;
}

bool AxisWalker::walkChildren(NodeId parent, Visitor visit) {
  constexpr size_t worthSearching = 6, fewDescendants = 8;
  const NodeId end = forest_.endOf(parent);
  if (label_ && end - parent >= worthSearching) {
    // Mostly the few descendants with the name are the children, and no sibling need be read.
    Range list = listFrom(parent + 1);
    if (list.size() <= fewDescendants || forest_.lists[list.first + fewDescendants] >= end) {
      for (; !list.empty() && forest_.lists[list.first] < end; ++list.first)
        if (const NodeId node = forest_.lists[list.first];
            forest_.pathOf(node).parent == forest_.pathIds[parent] && !offer(node, visit))
          return false;
      return true;
    }
    if (forest_.isWide(parent)) {
      for (Range group = forest_.groupOf(parent, *label_); !group.empty(); ++group.first)
        if (!offer(forest_.groupedChildren[group.first], visit))
          return false;
      return true;
    }
  }
  for (NodeId node = parent + 1; node < end; node = forest_.endOf(node))
    if (!offer(node, visit))
      return false;
  return true;
}

bool AxisWalker::walkRange(NodeId first, NodeId end, Visitor visit) {
  constexpr NodeId worthSearching = 16;
  if (!label_ || end - first < worthSearching) {
    for (NodeId node = first; node < end; ++node)
      if (!offer(node, visit))
        return false;
    return true;
  }
  for (Range list = listFrom(first); !list.empty() && forest_.lists[list.first] < end; ++list.first)
    if (!offer(forest_.lists[list.first], visit))
      return false;
  return true;
}

bool AxisWalker::walkAncestors(NodeId first, Visitor visit) {
  for (NodeId node = first; node != noNode; node = forest_.parentOf(node))
    if (!offer(node, visit))
      return false;
  return true;
}

bool AxisWalker::walkSiblings(NodeId from, bool backwards, Visitor visit) {
  const NodeId parent = scopeOf(from);
  if (parent == noNode)
    return true;
  if (label_ && forest_.isWide(parent)) {
    const Column<NodeId> &children = forest_.groupedChildren;
    Range group = forest_.groupOf(parent, *label_);
    const NodeId boundary = backwards ? from : from + 1;
    const size_t split = children.search(group, [&](NodeId child) { return child < boundary; });
    for (group = backwards ? Range{group.first, split} : Range{split, group.last}; !group.empty();)
      if (!offer(children[backwards ? --group.last : group.first++], visit))
        return false;
    return true;
  }
  if (!backwards) {
    for (NodeId node = forest_.endOf(from), end = forest_.endOf(parent); node < end;
         node = forest_.endOf(node))
      if (!offer(node, visit))
        return false;
    return true;
  }
  for (NodeId node = from - 1; node > parent; --node) {
    // Before a child lies the last node inside its sibling.
    while (forest_.parentOf(node) > parent)
      node = forest_.parentOf(node);
    if (!offer(node, visit))
      return false;
  }
  return true;
}

bool AxisWalker::walkPreceding(NodeId from, Visitor visit) {
  const NodeId document = documentAround(from);
  auto visitUnlessAncestor = [&](NodeId node) { return forest_.endOf(node) > from || visit(node); };
  if (!label_) {
    for (NodeId node = from; node > document;)
      if (!offer(--node, visitUnlessAncestor))
        return false;
    return true;
  }
  for (Range list{forest_.listOf(*label_).first, listFrom(from).first};
       !list.empty() && forest_.lists[list.last - 1] > document;)
    if (!offer(forest_.lists[--list.last], visitUnlessAncestor))
      return false;
  return true;
}

} // namespace xrqc::engine
