#pragma once

#include "property/Instance.h"

namespace xrqc::property {

/// The reverse axes come last, from Parent on.
enum class Axis {
  Self,
  Child,
  Descendant,
  DescendantOrSelf,
  FollowingSibling,
  Following,
  Parent,
  Ancestor,
  AncestorOrSelf,
  PrecedingSibling,
  Preceding,
};

inline constexpr std::array kAxisNames{
    "self",   "child",    "descendant",       "descendant-or-self", "following-sibling", "following",
    "parent", "ancestor", "ancestor-or-self", "preceding-sibling",  "preceding"};

/// Whether `upper` is an ancestor of `lower`.
bool liesBelow(const Node &lower, const Node &upper);
bool liesOn(Axis axis, const Node &from, const Node &to);
/// In the order in which positions count.
std::vector<const Node *> along(Axis axis, const Node &from);

} // namespace xrqc::property
