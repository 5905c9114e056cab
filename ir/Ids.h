#pragma once

#include <llvm/ADT/DenseMapInfo.h>
#include <llvm/ADT/SetVector.h>

#include <compare>
#include <cstdint>

namespace xrqc::ir {

/// An index into one of a plan's tables; the tag keeps the tables apart.
template <typename Tag>
struct Id {
  uint32_t index = 0;

  auto operator<=>(const Id &) const = default;
};

using VarId = Id<struct VariableTag>;
using OpId = Id<struct OperatorTag>;

} // namespace xrqc::ir

template <typename Tag>
struct llvm::DenseMapInfo<xrqc::ir::Id<Tag>> {
  using Id = xrqc::ir::Id<Tag>;

  static Id getEmptyKey() { return {~0U}; }
  static Id getTombstoneKey() { return {~0U - 1}; }
  static unsigned getHashValue(Id id) { return id.index * 37U; }
  static bool isEqual(Id left, Id right) { return left == right; }
};

namespace xrqc::ir {

/// A set that keeps the order of insertion, so that plans and generated queries are the same on every run.
using Variables = llvm::SmallSetVector<VarId, 4>;

inline Variables variablesOf(llvm::ArrayRef<VarId> list) {
  return {list.begin(), list.end()};
}

Variables unite(Variables left, const Variables &right);
Variables intersect(const Variables &left, const Variables &right);
Variables subtract(const Variables &left, const Variables &right);
bool overlap(const Variables &left, const Variables &right);
bool isSubset(const Variables &part, const Variables &whole);

/// Builds a visitor for std::visit from lambdas.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

} // namespace xrqc::ir
