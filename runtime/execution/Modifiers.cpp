#include "ir/Analysis.h"
#include "ir/Vocabulary.h"
#include "runtime/execution/Execution.h"
#include "runtime/execution/RowSet.h"
#include "runtime/expressions/Aggregates.h"
#include "runtime/expressions/Ordering.h"

#include <numeric>

namespace xrqc::runtime {
namespace {

using Ranks = std::vector<std::vector<uint32_t>>;

/// Sorts the rows' numbers by their ranks, the first list being the most significant.
void sortByRanks(llvm::MutableArrayRef<uint32_t> rows, const Ranks &ranks) {
  llvm::stable_sort(rows, [&](uint32_t left, uint32_t right) {
    for (const std::vector<uint32_t> &rank : ranks)
      if (rank[left] != rank[right])
        return rank[left] < rank[right];
    return false;
  });
}

/// Orders rows that tie by their own terms, so that a LIMIT keeps the same rows under every plan.
void breakTies(llvm::MutableArrayRef<uint32_t> tied, const Table &rows, const ir::Variables &columns,
               const ValuePool &pool) {
  const Table group = rows.select(tied);
  std::vector<std::pair<std::vector<ir::Term>, uint32_t>> keyed(tied.size());
  for (size_t row = 0; row < tied.size(); ++row) {
    for (ir::VarId variable : columns)
      keyed[row].first.push_back(pool.term(group.at(row, *group.columnOf(variable))));
    keyed[row].second = tied[row];
  }
  llvm::sort(keyed);
  for (size_t row = 0; row < tied.size(); ++row)
    tied[row] = keyed[row].second;
}

/// The columns of the SELECT that an ORDER BY belongs to.
ir::Variables projectedAbove(const ir::Plan &plan, ir::OpId order) {
  for (uint32_t index = 0; index < plan.operatorCount(); ++index)
    if (const auto *project = plan.getIf<ir::Project>({index});
        project && project->input == order && !project->variables.empty())
      return project->variables;
  return {};
}

/// One row for each number. An untyped value and a string look alike, and the one that prevails in a join
/// stands for both, whichever came first.
Table mergeAlike(const Table &rows, llvm::ArrayRef<uint32_t> numbers, size_t count) {
  std::vector<std::vector<Value>> columns(rows.width(), std::vector<Value>(count));
  for (size_t column = 0; column < rows.width(); ++column)
    for (size_t row = 0; row < rows.size(); ++row)
      columns[column][numbers[row]] = merge(columns[column][numbers[row]], rows.at(row, column));
  return {rows.variables(), std::move(columns), count};
}

/// Whether a column may hold values from XML beside others, for more operators to read.
bool mayMixKinds(const ir::Plan &plan, ir::OpId distinct) {
  const auto *slice = plan.getIf<ir::Slice>(plan.root);
  if (distinct == (slice ? slice->input : plan.root))
    return false;
  const std::vector<ir::OpId> below = ir::postOrder(plan, distinct);
  return llvm::any_of(below, [&](ir::OpId id) { return plan.getIf<ir::FetchXml>(id); }) &&
         llvm::any_of(below, [&](ir::OpId id) {
           return plan.getIf<ir::Union>(id) || plan.getIf<ir::LeftJoin>(id) || plan.getIf<ir::Extend>(id);
         });
}

ir::Variables visibleVariables(const ir::Plan &plan, ir::Variables variables) {
  variables.remove_if([&](ir::VarId variable) { return plan[variable].hidden; });
  return variables;
}

} // namespace

bool Execution::perform(ir::OpId, const ir::Project &project, const Scope &scope, RowSink sink) {
  return run(project.input, scope, [&](const Table &rows) { return sink(rows.project(project.variables)); });
}

bool Execution::perform(ir::OpId id, const ir::Distinct &distinct, const Scope &scope, RowSink sink) {
  RowSet seen(outputsOf(id), &context_.pool);
  Reservation room(context_.memory);
  if (mayMixKinds(plan_, id)) {
    // A key could let one of two alike rows through, and so change which stands for both.
    const Table rows = collect(distinct.input, scope.withoutKeys(), room);
    const std::vector<uint32_t> numbers = seen.number(rows);
    return emitInBatches(mergeAlike(rows, numbers, seen.size()), sink);
  }
  return run(distinct.input, scope, [&](Table rows) {
    room.growToRows(seen.size() + rows.size(), rows.width());
    return sink(seen.keepNew(std::move(rows)));
  });
}

bool Execution::perform(ir::OpId id, const ir::Order &order, const Scope &scope, RowSink sink) {
  Reservation room(context_.memory);
  const Table rows = collect(order.input, scope, room);
  Ranks ranks;
  for (const ir::SortKey &key : order.keys) {
    ranks.push_back(rankValues(evaluate(key.expression, rows, scope), context_.pool));
    if (key.descending)
      for (uint32_t &rank : ranks.back())
        rank = ~rank;
  }
  std::vector<uint32_t> sorted(rows.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  sortByRanks(sorted, ranks);

  const ir::Variables columns = ir::intersect(projectedAbove(plan_, id), rows.variables());
  // Ties are broken only as far as the rows are wanted.
  for (size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && end - first < (scope.mayStopEarly ? 32 : Table::batchRows)) {
      const size_t tieStart = end;
      while (end < sorted.size() && llvm::all_of(ranks, [&](const auto &rank) {
               return rank[sorted[end]] == rank[sorted[tieStart]];
             }))
        ++end;
      if (end - tieStart > 1)
        breakTies({&sorted[tieStart], end - tieStart}, rows, columns, context_.pool);
    }
    if (!sink(rows.select({&sorted[first], end - first})))
      return false;
  }
  return true;
}

bool Execution::perform(ir::OpId, const ir::Slice &slice, const Scope &scope, RowSink sink) {
  uint64_t toSkip = slice.offset;
  uint64_t toTake = slice.limit.value_or(std::numeric_limits<uint64_t>::max());
  bool wanted = true;
  if (toTake == 0)
    return true;
  run(slice.input, {scope.cancellation, nullptr, nullptr, scope.mayStopEarly || slice.limit},
      [&](const Table &rows) {
        Table kept = rows.slice(toSkip, toTake);
        toSkip -= std::min<uint64_t>(toSkip, rows.size());
        toTake -= kept.size();
        wanted = sink(substituteOuter(std::move(kept), scope));
        return wanted && toTake > 0;
      });
  return wanted;
}

std::vector<Value> Execution::aggregateGroups(const ir::Aggregate &aggregate, const Table &rows,
                                              llvm::ArrayRef<uint32_t> groupOfRow, size_t groups,
                                              const Scope &scope) {
  ValuePool &pool = context_.pool;
  std::vector<Value> results;
  results.reserve(groups);
  if (aggregate.argument) {
    const std::vector<Value> values = evaluate(*aggregate.argument, rows, scope);
    Reservation room(context_.memory);
    if (aggregate.kind == ir::Aggregate::Kind::GroupConcat && !aggregate.distinct) {
      uint64_t bytes = 0;
      std::string scratch;
      for (Value value : values)
        room.growTo(bytes += pool.text(value, scratch).size() + aggregate.separator.size());
    }
    std::vector<llvm::SmallVector<Value, 1>> members(groups);
    for (size_t row = 0; row < rows.size(); ++row)
      members[groupOfRow[row]].push_back(values[row]);
    for (const auto &group : members)
      results.push_back(aggregateValues(aggregate, group, pool));
    return results;
  }
  std::vector<uint64_t> counts(groups);
  std::vector<uint32_t> solutions;
  if (aggregate.distinct)
    solutions = RowSet(visibleVariables(plan_, rows.variables()), &pool).number(rows);
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> counted;
  for (size_t row = 0; row < rows.size(); ++row)
    counts[groupOfRow[row]] +=
        !aggregate.distinct || counted.insert({groupOfRow[row], solutions[row]}).second;
  for (uint64_t count : counts)
    results.push_back(pool.intern(ir::TermKind::Literal, std::to_string(count), ir::vocabulary::xsdInteger));
  return results;
}

bool Execution::perform(ir::OpId, const ir::Group &group, const Scope &scope, RowSink sink) {
  const Scope inner{scope.cancellation};
  Reservation room(context_.memory);
  const Table rows = collect(group.input, inner, room);
  RowSet groups(group.keys, &context_.pool);
  const std::vector<uint32_t> groupOfRow = groups.number(rows);
  Table result = mergeAlike(rows.project(group.keys), groupOfRow, group.keys.empty() ? 1 : groups.size());
  for (const ir::Aggregate &aggregate : group.aggregates)
    result.addColumn(aggregate.result, aggregateGroups(aggregate, rows, groupOfRow, result.size(), inner));
  return emitInBatches(substituteOuter(std::move(result), scope), sink);
}

} // namespace xrqc::runtime
