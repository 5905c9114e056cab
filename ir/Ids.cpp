#include "ir/Ids.h"

namespace xrqc::ir {

Variables unite(Variables left, const Variables &right) {
  left.insert(right.begin(), right.end());
  return left;
}

Variables intersect(const Variables &left, const Variables &right) {
  Variables common = left;
  common.remove_if([&](VarId variable) { return !right.contains(variable); });
  return common;
}

Variables subtract(const Variables &left, const Variables &right) {
  Variables rest = left;
  rest.remove_if([&](VarId variable) { return right.contains(variable); });
  return rest;
}

bool overlap(const Variables &left, const Variables &right) {
  return llvm::any_of(left, [&](VarId variable) { return right.contains(variable); });
}

bool isSubset(const Variables &part, const Variables &whole) {
  return llvm::all_of(part, [&](VarId variable) { return whole.contains(variable); });
}

} // namespace xrqc::ir
