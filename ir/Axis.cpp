#include "ir/Axis.h"

#include <llvm/Support/ErrorHandling.h>

namespace xrqc::ir {
namespace {

struct AxisFacts {
  std::string_view spelling;
  Axis inverse;
  enum class Way : uint8_t { Down, Forward, Reverse } way;
};

AxisFacts factsOf(Axis axis) {
  using enum AxisFacts::Way;
  switch (axis) {
  case Axis::Self:
    return {"self", Axis::Self, Forward};
  case Axis::Child:
    return {"child", Axis::Parent, Down};
  case Axis::Descendant:
  case Axis::DescendantInOrder:
    return {"descendant", Axis::Ancestor, Down};
  case Axis::DescendantOrSelf:
    return {"descendant-or-self", Axis::AncestorOrSelf, Forward};
  case Axis::Parent:
    return {"parent", Axis::Child, Reverse};
  case Axis::Ancestor:
    return {"ancestor", Axis::Descendant, Reverse};
  case Axis::AncestorOrSelf:
    return {"ancestor-or-self", Axis::DescendantOrSelf, Reverse};
  case Axis::FollowingSibling:
    return {"following-sibling", Axis::PrecedingSibling, Forward};
  case Axis::PrecedingSibling:
    return {"preceding-sibling", Axis::FollowingSibling, Reverse};
  case Axis::Following:
    return {"following", Axis::Preceding, Forward};
  case Axis::Preceding:
    return {"preceding", Axis::Following, Reverse};
  }
  llvm_unreachable("no such axis");
}

llvm::BitVector pathsBelow(const llvm::BitVector &context, llvm::ArrayRef<uint32_t> parents,
                           bool atAnyDepth) {
  llvm::BitVector below(context.size());
  for (unsigned path = 1; path < context.size(); ++path)
    if (context[parents[path]] || (atAnyDepth && below[parents[path]]))
      below.set(path);
  return below;
}

llvm::BitVector pathsAbove(const llvm::BitVector &context, llvm::ArrayRef<uint32_t> parents,
                           bool atAnyHeight) {
  llvm::BitVector above(context.size());
  for (unsigned path = context.size(); path-- > 1;)
    if (context[path] || (atAnyHeight && above[path]))
      above.set(parents[path]);
  return above;
}

} // namespace

std::string_view spellingOf(Axis axis) {
  return factsOf(axis).spelling;
}

bool isReverse(Axis axis) {
  return factsOf(axis).way == AxisFacts::Way::Reverse;
}

bool leadsDown(Axis axis) {
  return factsOf(axis).way == AxisFacts::Way::Down;
}

Axis inverseOf(Axis axis) {
  return factsOf(axis).inverse;
}

llvm::BitVector pathsAlong(Axis axis, const llvm::BitVector &context, llvm::ArrayRef<uint32_t> parents) {
  switch (axis) {
  case Axis::Self:
    return context;
  case Axis::Child:
    return pathsBelow(context, parents, false);
  case Axis::Descendant:
  case Axis::DescendantInOrder:
    return pathsBelow(context, parents, true);
  case Axis::DescendantOrSelf:
    return pathsBelow(context, parents, true) |= context;
  case Axis::Parent:
    return pathsAbove(context, parents, false);
  case Axis::Ancestor:
    return pathsAbove(context, parents, true);
  case Axis::AncestorOrSelf:
    return pathsAbove(context, parents, true) |= context;
  case Axis::FollowingSibling:
  case Axis::PrecedingSibling:
    return pathsBelow(pathsAbove(context, parents, false), parents, false);
  case Axis::Following:
  case Axis::Preceding:
    return pathsBelow(pathsAbove(context, parents, true), parents, true);
  }
  llvm_unreachable("no such axis");
}

} // namespace xrqc::ir
