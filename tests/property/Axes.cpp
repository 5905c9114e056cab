#include "property/Axes.h"

#include <algorithm>

namespace xrqc::property {

bool liesBelow(const Node &lower, const Node &upper) {
  return lower.parent && (lower.parent == &upper || liesBelow(*lower.parent, upper));
}

bool liesOn(Axis axis, const Node &from, const Node &to) {
  if (&from == &to)
    return axis == Axis::Self || axis == Axis::DescendantOrSelf || axis == Axis::AncestorOrSelf;
  if (to.kind == Node::Attribute)
    return false;
  const bool isSibling = from.kind != Node::Attribute && from.parent == to.parent;
  switch (axis) {
  case Axis::Self:
    return false;
  case Axis::Child:
    return to.parent == &from;
  case Axis::Descendant:
  case Axis::DescendantOrSelf:
    return liesBelow(to, from);
  case Axis::FollowingSibling:
    return isSibling && to.rank > from.rank;
  case Axis::Following:
    return to.rank > from.rank && !liesBelow(to, from);
  case Axis::Parent:
    return from.parent == &to;
  case Axis::Ancestor:
  case Axis::AncestorOrSelf:
    return liesBelow(from, to);
  case Axis::PrecedingSibling:
    return isSibling && to.rank < from.rank;
  case Axis::Preceding:
    return to.rank < from.rank && !liesBelow(from, to);
  }
  return false;
}

std::vector<const Node *> along(Axis axis, const Node &from) {
  std::vector<const Node *> nodes;
  for (const Node *node : from.document().inOrder)
    if (liesOn(axis, from, *node))
      nodes.push_back(node);
  if (axis >= Axis::Parent)
    std::ranges::reverse(nodes);
  return nodes;
}

} // namespace xrqc::property
