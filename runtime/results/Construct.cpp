#include "runtime/results/Construct.h"

#include "ir/Analysis.h"
#include "runtime/expressions/Evaluator.h"
#include "runtime/expressions/Ordering.h"
#include "runtime/results/ConstructTrees.h"
#include "runtime/results/ConstructTriples.h"

#include <numeric>

namespace xrqc::runtime::results {
namespace {

const ir::Order *outermostOrder(const ir::Plan &plan) {
  ir::OpId id = plan.root;
  if (const auto *slice = plan.getIf<ir::Slice>(id))
    id = slice->input;
  if (const auto *project = plan.getIf<ir::Project>(id))
    id = project->input;
  return plan.getIf<ir::Order>(id);
}

/// Numbers the runs of rows that tie under ORDER BY. A key that the rows alone do not settle ties no rows.
std::vector<uint32_t> ranksOfRows(const ir::Plan &plan, const Table &rows, ValuePool &pool,
                                  Allowance &allowance) {
  std::vector<uint32_t> rowRanks(rows.size());
  const ir::Order *order = outermostOrder(plan);
  if (!order)
    return rowRanks;
  Evaluator evaluator(plan, pool, allowance);
  for (const ir::SortKey &key : order->keys) {
    if (ir::isVolatile(key.expression) || !ir::existsPatternsOf(key.expression).empty()) {
      std::iota(rowRanks.begin(), rowRanks.end(), 0);
      return rowRanks;
    }
    const std::vector<uint32_t> byKey =
        rankValues(evaluator.values(key.expression, rows, ExistsResults()), pool, allowance);
    for (size_t row = 1; row < rows.size(); ++row)
      rowRanks[row] |= byKey[row] != byKey[row - 1];
  }
  std::partial_sum(rowRanks.begin(), rowRanks.end(), rowRanks.begin());
  return rowRanks;
}

/// Sorts the rows of each rank by their terms, so that the output does not depend on the plan.
Table breakTies(const Table &rows, llvm::ArrayRef<uint32_t> rowRanks, const ValuePool &pool,
                Allowance &allowance) {
  Ranks ranks = {rowRanks.vec()};
  for (size_t column = 0; column < rows.width(); ++column)
    ranks.push_back(rankTerms(rows.column(column), pool, allowance));
  return rows.select(sortedByRanks(rows.size(), ranks, allowance));
}

} // namespace
} // namespace xrqc::runtime::results

namespace xrqc::runtime {

Constructed construct(const ir::Plan &plan, const Table &rows, ValuePool &pool, Format format,
                      Allowance &allowance) {
  assert(format == Format::Turtle || format == Format::NTriples);
  const std::vector<uint32_t> rowRanks = results::ranksOfRows(plan, rows, pool, allowance);
  Table sorted = results::breakTies(rows, rowRanks, pool, allowance);
  Constructed built;
  if (!plan.construct.trees.empty())
    built.trees = results::constructTrees(plan, sorted, rowRanks, pool, allowance);
  built.triples = results::constructTriples(plan, sorted, pool, format, allowance);
  return built;
}

} // namespace xrqc::runtime
