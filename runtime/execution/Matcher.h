#pragma once

#include "ir/JoinConditions.h"
#include "runtime/execution/ComparisonIndex.h"
#include "runtime/execution/Execution.h"
#include "runtime/execution/JoinIndex.h"

namespace xrqc::runtime {

/// The left side of a join whose rows must pass some conditions. It finds the compatible pairs, and leaves
/// out most of those that fail an equality or a range. The caller still tests the conditions.
class Execution::Matcher {
public:
  Matcher(Execution &execution, const Table &left, const ir::Variables &rightVariables,
          llvm::ArrayRef<const ir::Expression *> conditions, const Scope &scope);

  /// Keys for some of these variables of the right side: shared ones, or else those in equalities.
  Table keysFor(const ir::Variables &variables);

  /// As in JoinIndex.
  bool probe(const Table &right, bool mustShareValue, llvm::function_ref<bool(const RowPairs &)> take);
  Table combine(const Table &right, const RowPairs &pairs) const {
    return byVariables_.combine(right, pairs);
  }

private:
  void chooseComparisons(const ir::JoinComparisons &all, const ir::Variables &rightVariables);
  ComparisonIndex::Operands operandsOf(const Table &rows, bool isLeft);
  std::optional<std::vector<Value>> keysFrom(const ir::JoinComparison &equality);

  Execution &execution_;
  const Table &left_;
  const Scope scope_;
  JoinIndex byVariables_;
  /// Empty if the shared variables alone find the pairs.
  ir::JoinComparisons comparisons_;
  /// The shared variables that every left row binds, and the variables that the comparisons read.
  ir::Variables shared_, compared_;
  std::optional<ComparisonIndex> byComparisons_;
};

} // namespace xrqc::runtime
