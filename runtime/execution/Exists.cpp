#include "ir/Analysis.h"
#include "runtime/execution/Execution.h"
#include "runtime/execution/JoinIndex.h"
#include "runtime/execution/RowSet.h"

namespace xrqc::runtime {
namespace {

/// The pattern below the filters at its top.
ir::OpId unfiltered(const ir::Plan &plan, ir::OpId id) {
  while (const auto *filter = plan.getIf<ir::Filter>(id))
    id = filter->input;
  return id;
}

/// Whether substituting the outer variables into the pattern could differ from joining with it afterwards.
bool isCorrelated(const ir::Plan &plan, ir::OpId pattern, const ir::Variables &outer) {
  return llvm::any_of(ir::postOrder(plan, pattern), [&](ir::OpId id) {
    const ir::Operator &op = plan[id];
    ir::Variables read;
    for (const ir::Expression *expression : ir::expressionsOf(op))
      read.set_union(ir::variablesOf(plan, *expression));
    if (std::holds_alternative<ir::LeftJoin>(op) || std::holds_alternative<ir::Minus>(op)) {
      const auto inputs = ir::inputsOf(op);
      read.set_union(
          ir::subtract(ir::mentionedVariables(plan, inputs[1]), ir::certainlyBound(plan, inputs[0])));
    }
    if (const auto *closure = std::get_if<ir::Closure>(&op); closure && closure->nodes)
      read.set_union(ir::outputsOf(plan, id));
    return ir::overlap(read, outer);
  });
}

} // namespace

ExistsResults Execution::testPatterns(const ir::Expression &expression, const Table &rows,
                                      const Scope &scope) {
  ExistsResults results;
  ir::Variables read;
  ir::forEachSubexpression(expression, [&](const ir::Expression &part) {
    if (const auto *variable = std::get_if<ir::VarId>(&part.node))
      read.insert(*variable);
    if (const auto *exists = std::get_if<ir::Exists>(&part.node))
      results[exists->pattern] = testPattern(*exists, rows, {scope.cancellation});
  });
  blankNodes_.checkCompared(read);
  return results;
}

std::vector<bool> Execution::testPattern(const ir::Exists &exists, const Table &rows, const Scope &scope) {
  if (rows.empty())
    return {};
  const ir::Variables outer = ir::intersect(rows.variables(), ir::mentionedVariables(plan_, exists.pattern));
  RowSet different(outer);
  const Table tested = different.keepNew(rows.project(outer));
  const bool mustSubstitute = outer.empty() || isCorrelated(plan_, unfiltered(plan_, exists.pattern), outer);
  const std::vector<bool> holds =
      mustSubstitute ? testEachRow(exists.pattern, tested, scope) : testAllRows(exists, tested, scope);
  std::vector<bool> results;
  for (uint32_t number : different.number(rows))
    results.push_back(holds[number]);
  return results;
}

std::vector<bool> Execution::testEachRow(ir::OpId pattern, const Table &rows, const Scope &scope) {
  std::vector<bool> holds(rows.size());
  for (size_t row = 0; row < rows.size(); ++row) {
    const Table outer = distinctKeys(rows.slice(row, 1), rows.variables());
    const KeyFrame frame{outer, nullptr};
    holds[row] =
        !run(pattern, {scope.cancellation, &frame, &outer, true}, [](const Table &) { return false; });
  }
  return holds;
}

std::vector<bool> Execution::testAllRows(const ir::Exists &exists, const Table &rows, const Scope &scope) {
  const ir::OpId pattern = unfiltered(plan_, exists.pattern);
  const Table keys = distinctKeys(rows, outputsOf(pattern));
  const KeyFrame frame{keys, nullptr};
  const bool binds = keys.size() <= exists.breakEven.value_or(keys.size());

  JoinIndex index(rows, outputsOf(pattern));
  std::vector<bool> holds(rows.size());
  size_t open = rows.size();
  run(pattern, {scope.cancellation, binds ? &frame : nullptr}, [&](const Table &batch) {
    return index.probe(batch, false, [&](const RowPairs &pairs) {
      scope.cancellation->check();
      Table joined = index.combine(batch, pairs);
      std::vector<uint32_t> origins = pairs.left;
      for (ir::OpId id = exists.pattern; id != pattern; id = plan_.getIf<ir::Filter>(id)->input) {
        std::vector<uint32_t> passing = passingRows(plan_.getIf<ir::Filter>(id)->condition, joined, scope);
        joined = joined.select(passing);
        for (uint32_t &row : passing)
          row = origins[row];
        origins = std::move(passing);
      }
      for (uint32_t row : origins) {
        open -= !holds[row];
        holds[row] = true;
      }
      return open > 0;
    });
  });
  return holds;
}

} // namespace xrqc::runtime
