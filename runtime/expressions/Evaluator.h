#pragma once

#include "ir/Plan.h"
#include "runtime/Allowance.h"
#include "runtime/Table.h"

namespace xrqc::runtime {

/// For each EXISTS pattern of an expression, whether it holds in each row of a table.
using ExistsResults = llvm::DenseMap<ir::OpId, std::vector<bool>>;

/// Evaluates the expressions of one run, so that NOW is one instant. Safe to share between threads.
/// A variable that is no column of the table is unbound.
class Evaluator {
public:
  Evaluator(const ir::Plan &plan, ValuePool &pool, Allowance &allowance);
  ~Evaluator();

  /// A value for each row: unbound on an error. An expression that only passes a value on keeps it from XML.
  std::vector<Value> values(const ir::Expression &expression, const Table &rows, const ExistsResults &exists);

  /// The rows in which the effective boolean value is true.
  std::vector<uint32_t> passingRows(const ir::Expression &condition, const Table &rows,
                                    const ExistsResults &exists);

  /// Looks for the value from XML that left a SUM or an AVG of these unbound.
  void noteFailedSum(llvm::ArrayRef<Value> values);
  /// Once the run is over: a value from XML that made an expression fail, as the start of a sentence. Empty
  /// if there was none.
  const std::string &firstFailedCast() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace xrqc::runtime
