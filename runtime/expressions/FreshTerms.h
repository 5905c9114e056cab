#pragma once

#include "ir/Plan.h"
#include "runtime/ValuePool.h"

#include <mutex>

namespace xrqc::runtime::expressions {

/// Tells solutions apart, for BNODE.
struct SolutionId {
  uint64_t stream = 0, position = 0;
};

/// The blank nodes that BNODE makes in one run. Safe to share between threads.
///
/// Consecutive Extend operators see the same solutions in the same order. So each of their expressions counts
/// the rows that it has seen, and all of them count in one stream.
class FreshBlankNodes {
public:
  FreshBlankNodes(const ir::Plan &plan, ValuePool &pool);

  /// The first of the next `count` solutions of the expression.
  SolutionId nextSolutions(const ir::Expression &expression, size_t count);

  Value named(SolutionId solution, std::string_view name);
  Value anonymous();

private:
  SolutionId take(SolutionId &next, size_t count);

  ValuePool &pool_;
  TagId scope_;
  std::mutex mutex_;
  /// For the expressions of the plan's Extend operators, by address.
  llvm::DenseMap<const ir::Expression *, SolutionId> nextOfExtend_;
  SolutionId nextElsewhere_;
};

/// At least 0, and less than 1.
double randomFraction();
/// Of version 4.
std::string randomUuid();

} // namespace xrqc::runtime::expressions
