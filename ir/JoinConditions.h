#pragma once

#include "ir/Plan.h"

/// The parts of a condition by which a join can find its pairs. A join only narrows its pairs by them: the
/// condition itself is tested on each pair afterwards.
namespace xrqc::ir {

/// `left function right`, where each operand reads variables that only its own side of a join has.
struct JoinComparison {
  /// Equal, SameTerm, or one of the four inequalities.
  Function function;
  /// They point into the condition.
  const Expression *left, *right;

  bool isEquality() const { return function == Function::Equal || function == Function::SameTerm; }
  /// The ?x of an equality whose right operand is `?x` or `STR(?x)`. The left operand gives keys for it.
  std::optional<VarId> keyVariable() const;
};

using JoinComparisons = llvm::SmallVector<JoinComparison, 2>;

/// Those that must hold for the condition to be true, between sides with these columns.
JoinComparisons comparisonsBetween(const Expression &condition, const Variables &left,
                                   const Variables &right);

/// For an inner join of two inputs that share no variable: those of the Filter that reads its rows. Without
/// any, that join is a product.
JoinComparisons comparisonsOfJoin(const Plan &plan, OpId join);

bool hasEquality(const JoinComparisons &comparisons);

} // namespace xrqc::ir
