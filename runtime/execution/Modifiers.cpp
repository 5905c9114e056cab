#include "ir/Analysis.h"
#include "ir/Vocabulary.h"
#include "runtime/execution/Execution.h"
#include "runtime/execution/RowSet.h"
#include "runtime/expressions/Aggregates.h"
#include "runtime/expressions/Ordering.h"

namespace xrqc::runtime {
namespace {

Ranks ranksUnder(llvm::ArrayRef<ir::SortKey> keys, const ValuePool &pool, Allowance &allowance,
                 llvm::function_ref<std::vector<Value>(const ir::Expression &)> evaluate) {
  Ranks ranks;
  for (const ir::SortKey &key : keys) {
    ranks.push_back(rankValues(evaluate(key.expression), pool, allowance));
    if (key.descending)
      for (uint32_t &rank : ranks.back())
        rank = ~rank;
  }
  return ranks;
}

/// Orders rows that tie by their own terms, so that a LIMIT keeps the same rows under every plan.
void breakTies(llvm::MutableArrayRef<uint32_t> tied, const Table &rows, const ir::Variables &columns,
               const ValuePool &pool, Allowance &allowance) {
  Ranks ranks;
  std::vector<Value> values(tied.size());
  for (ir::VarId variable : columns) {
    const llvm::ArrayRef<Value> column = rows.column(*rows.columnOf(variable));
    llvm::transform(tied, values.begin(), [&](uint32_t row) { return column[row]; });
    if (std::ranges::adjacent_find(values, std::not_equal_to()) == values.end())
      continue;
    llvm::transform(values, std::back_inserter(ranks.emplace_back()),
                    [](Value value) { return static_cast<uint32_t>(value.kind()); });
    ranks.push_back(rankTerms(values, pool, allowance));
  }
  const std::vector<uint32_t> before = tied.vec();
  llvm::transform(sortedByRanks(tied.size(), ranks, allowance), tied.begin(),
                  [&](uint32_t position) { return before[position]; });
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

template <typename Item>
std::vector<llvm::SmallVector<Item, 1>> splitByGroup(const std::vector<Item> &itemOfRow,
                                                     llvm::ArrayRef<uint32_t> groupOfRow, size_t groups) {
  std::vector<llvm::SmallVector<Item, 1>> items(groups);
  for (size_t row = 0; row < itemOfRow.size(); ++row)
    items[groupOfRow[row]].push_back(itemOfRow[row]);
  return items;
}

/// Whether the kind of a variable's value can differ between the operator's rows, or between those of a join
/// with them: where it is unbound, the other side's kind prevails.
bool variesKinds(const ir::Plan &plan, ir::OpId id) {
  if (ir::inputsOf(plan[id]).empty())
    return !ir::isSubset(ir::outputsOf(plan, id), ir::certainlyBound(plan, id));
  return plan.getIf<ir::Union>(id) || plan.getIf<ir::LeftJoin>(id) || plan.getIf<ir::Extend>(id) ||
         plan.getIf<ir::Group>(id);
}

/// Whether a column may hold values from XML beside others, for more operators to read.
bool mayMixKinds(const ir::Plan &plan, ir::OpId distinct) {
  const auto *slice = plan.getIf<ir::Slice>(plan.root);
  if (distinct == (slice ? slice->input : plan.root))
    return false;
  const std::vector<ir::OpId> below = ir::postOrder(plan, distinct);
  return llvm::any_of(below, [&](ir::OpId id) { return plan.getIf<ir::FetchXml>(id); }) &&
         llvm::any_of(below, [&](ir::OpId id) { return variesKinds(plan, id); });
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
  Reservation room(context_.memory), rankRoom(context_.memory);
  const Table rows = collect(order.input, scope, room);
  const ir::Variables columns = ir::intersect(tieBreakers_.lookup(id), rows.variables());
  rankRoom.growTo(rows.size() * sizeof(uint32_t) * (order.keys.size() + 2 * columns.size() + 3));
  const Ranks ranks = ranksUnder(order.keys, context_.pool, allowance_,
                                 [&](const ir::Expression &key) { return evaluate(key, rows, scope); });
  std::vector<uint32_t> sorted = sortedByRanks(rows.size(), ranks, allowance_);

  // Ties are broken only as far as the rows are wanted.
  for (size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && end - first < (scope.mayStopEarly ? 32 : Table::batchRows)) {
      const size_t tieStart = end;
      while (end < sorted.size() && llvm::all_of(ranks, [&](const auto &rank) {
               return rank[sorted[end]] == rank[sorted[tieStart]];
             }))
        ++end;
      if (end - tieStart > 1)
        breakTies({&sorted[tieStart], end - tieStart}, rows, columns, context_.pool, allowance_);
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
  if (slice.graph) {
    RowSet graphs(ir::variablesOf(*slice.graph), &context_.pool);
    std::vector<uint64_t> counts;
    return run(slice.input, {scope.cancellation}, [&](const Table &rows) {
      const std::vector<uint32_t> graphOfRow = graphs.number(rows);
      counts.resize(graphs.size());
      std::vector<uint32_t> kept;
      for (uint32_t row = 0; row < rows.size(); ++row)
        if (const uint64_t before = counts[graphOfRow[row]]++; before >= toSkip && before - toSkip < toTake)
          kept.push_back(row);
      return sink(substituteOuter(rows.select(kept), scope));
    });
  }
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
    auto evaluateHere = [&](const ir::Expression &expression) { return evaluate(expression, rows, scope); };
    const auto members = splitByGroup(evaluateHere(*aggregate.argument), groupOfRow, groups);
    Reservation rankRoom(context_.memory);
    std::vector<llvm::SmallVector<uint32_t, 1>> ranks;
    if (!aggregate.order.empty()) {
      rankRoom.growToRows(rows.size(), aggregate.order.size());
      ranks = splitByGroup(
          combineRanks(rows.size(), ranksUnder(aggregate.order, pool, allowance_, evaluateHere), allowance_),
          groupOfRow, groups);
    }
    for (const auto &group : members) {
      if (results.size() % 16 == 0)
        allowance_.check();
      results.push_back(aggregateValues(aggregate, group, pool, allowance_,
                                        ranks.empty() ? llvm::ArrayRef<uint32_t>() : ranks[results.size()]));
      if (!results.back().isBound() &&
          (aggregate.kind == ir::Aggregate::Kind::Sum || aggregate.kind == ir::Aggregate::Kind::Avg))
        evaluator_.noteFailedSum(group);
    }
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
  // The keys are held once more, and so is one aggregate's argument at a time.
  room.growToRows(rows.size(), rows.width() + group.keys.size() + 1);
  RowSet groups(group.keys, &context_.pool);
  const std::vector<uint32_t> groupOfRow = groups.number(rows);
  Table result = mergeAlike(rows.project(group.keys), groupOfRow, group.keys.empty() ? 1 : groups.size());
  for (const ir::Aggregate &aggregate : group.aggregates)
    result.addColumn(aggregate.result, aggregateGroups(aggregate, rows, groupOfRow, result.size(), inner));
  return emitInBatches(substituteOuter(std::move(result), scope), sink);
}

} // namespace xrqc::runtime
