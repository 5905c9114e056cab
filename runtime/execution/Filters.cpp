#include "ir/Analysis.h"
#include "runtime/execution/Execution.h"

#include <numeric>

namespace xrqc::runtime {
namespace {

/// The rows as an expression sees them: with the outer row's values where they have none.
Table withOuterRow(const Table &rows, const Table &outer) {
  Table extended = rows.project(ir::subtract(rows.variables(), outer.variables()));
  for (size_t column = 0; column < outer.width(); ++column) {
    const ir::VarId variable = outer.variables()[column];
    std::vector<Value> values(rows.size(), outer.at(0, column));
    if (const std::optional<size_t> own = rows.columnOf(variable))
      for (size_t row = 0; row < rows.size(); ++row)
        values[row] = merge(rows.at(row, *own), values[row]);
    extended.addColumn(variable, std::move(values));
  }
  return extended;
}

} // namespace

std::vector<Value> Execution::evaluate(const ir::Expression &expression, const Table &rows,
                                       const Scope &scope) {
  if (scope.outer)
    return evaluate(expression, withOuterRow(rows, *scope.outer), {scope.cancellation});
  return evaluator_.values(expression, rows, testPatterns(expression, rows, scope));
}

std::vector<uint32_t> Execution::passingRows(const ir::Expression &condition, const Table &rows,
                                             const Scope &scope) {
  if (scope.outer)
    return passingRows(condition, withOuterRow(rows, *scope.outer), {scope.cancellation});
  if (ir::xqueriesOf(condition).empty())
    return evaluator_.passingRows(condition, rows, testPatterns(condition, rows, scope));
  const auto &call = std::get<ir::Call>(condition.node);
  if (call.xquery)
    return passingXQuery(call, rows, scope);
  // A conjunction: the store is asked only about the rows that are left.
  std::vector<uint32_t> left(rows.size());
  std::iota(left.begin(), left.end(), 0);
  for (const ir::Expression &conjunct : call.arguments) {
    std::vector<uint32_t> passing = passingRows(conjunct, rows.select(left), scope);
    for (uint32_t &row : passing)
      row = left[row];
    left = std::move(passing);
  }
  return left;
}

bool Execution::runForExpression(ir::OpId input, const ir::Expression &expression, const Scope &scope,
                                 RowSink sink) {
  // Each batch would run the EXISTS patterns again, or be a request of its own.
  if (!ir::existsPatternsOf(expression).empty() || !ir::xqueriesOf(expression).empty())
    return runInChunks(input, scope, scope.mayStopEarly, sink);
  return run(input, scope, sink);
}

bool Execution::perform(ir::OpId, const ir::Filter &filter, const Scope &scope, RowSink sink) {
  Scope below = scope;
  below.filter = &filter;
  return runForExpression(filter.input, filter.condition, below, [&](const Table &rows) {
    return sink(rows.select(passingRows(filter.condition, rows, scope)));
  });
}

bool Execution::perform(ir::OpId, const ir::Extend &extend, const Scope &scope, RowSink sink) {
  return runForExpression(extend.input, extend.expression, scope, [&](Table rows) {
    rows.addColumn(extend.variable, evaluate(extend.expression, rows, scope));
    return sink(substituteOuter(std::move(rows), scope));
  });
}

} // namespace xrqc::runtime
