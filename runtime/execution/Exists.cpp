#include "ir/Analysis.h"
#include "runtime/execution/Correlation.h"
#include "runtime/execution/Matcher.h"
#include "runtime/execution/RowSet.h"

namespace xrqc::runtime {

/// Runs an EXISTS pattern for many outer rows at once. The rows themselves pass through the operators that
/// read them, and are joined with each part that does not.
class Execution::ExistsBatch {
public:
  ExistsBatch(Execution &execution, const Correlation &correlation, const Scope &scope)
      : execution_(execution), plan_(execution.plan_),
        correlation_(correlation), scope_{scope.cancellation}, origin_{static_cast<uint32_t>(
                                                                   plan_.variableCount())} {}

  std::vector<bool> test(const ir::Exists &exists, Table rows) {
    std::vector<Value> numbers;
    numbers.reserve(rows.size());
    for (size_t row = 0; row < rows.size(); ++row)
      numbers.emplace_back(ir::TermKind::Place, row);
    rows.addColumn(origin_, std::move(numbers));
    holds_.assign(rows.size(), false);
    size_t open = rows.size();
    pass(exists.pattern, rows, {.breakEven = exists.breakEven}, [&](const Table &solutions) {
      for (Value number : solutions.column(*solutions.columnOf(origin_))) {
        open -= !holds_[number.string()];
        holds_[number.string()] = true;
      }
      return open > 0;
    });
    return std::move(holds_);
  }

private:
  /// What the operators above say about joining the rows with a part.
  struct Hints {
    /// The solutions are yet to be tested by these.
    llvm::SmallVector<const ir::Expression *, 2> conditions;
    std::optional<uint64_t> breakEven;
  };

  /// Yields the solutions of the operator for each of the rows, joined with that row.
  bool pass(ir::OpId id, const Table &rows, Hints hints, RowSink sink) {
    if (!correlation_.affects(id) || plan_.getIf<ir::Closure>(id))
      return joinWith(id, rows, hints, sink);
    if (const auto *filter = plan_.getIf<ir::Filter>(id)) {
      hints.conditions.push_back(&filter->condition);
      return passFor(filter->condition, filter->input, rows, hints, [&](const Table &found) {
        return sink(found.select(execution_.passingRows(filter->condition, found, scope_)));
      });
    }
    if (const auto *extend = plan_.getIf<ir::Extend>(id))
      return passFor(extend->expression, extend->input, rows, hints, [&](Table found) {
        found.addColumn(extend->variable, execution_.evaluate(extend->expression, found, scope_));
        return sink(std::move(found));
      });
    if (const auto *join = plan_.getIf<ir::OrderedJoin>(id)) {
      const auto [first, second] = correlation_.orderOf(*join);
      Reservation room(execution_.context_.memory);
      const Table found = gather(first, rows, {.breakEven = hints.breakEven}, room);
      if (second == join->right && !join->method.keys.empty())
        hints.breakEven = join->method.breakEven;
      return found.empty() || pass(second, found, hints, sink);
    }
    // A union, or a pruning, which changes no answer.
    return llvm::all_of(ir::inputsOf(plan_[id]),
                        [&](ir::OpId input) { return pass(input, rows, hints, sink); });
  }

  Table gather(ir::OpId id, const Table &rows, const Hints &hints, Reservation &room) {
    Table all(ir::unite(rows.variables(), execution_.outputsOf(id)));
    pass(id, rows, hints, [&](const Table &found) {
      keepRows(all, found, room);
      return true;
    });
    return all;
  }

  /// In large chunks if the expression asks a store for each.
  bool passFor(const ir::Expression &expression, ir::OpId input, const Table &rows, const Hints &hints,
               RowSink sink) {
    if (ir::existsPatternsOf(expression).empty() && ir::xqueriesOf(expression).empty())
      return pass(input, rows, hints, sink);
    constexpr size_t chunkRows = 32 * Table::batchRows;
    const ir::Variables columns = ir::unite(rows.variables(), execution_.outputsOf(input));
    Table chunk(columns);
    const bool wanted = pass(input, rows, hints, [&](const Table &found) {
      chunk.append(found);
      return chunk.size() < chunkRows || sink(std::exchange(chunk, Table(columns)));
    });
    return wanted && (chunk.empty() || sink(std::move(chunk)));
  }

  bool joinWith(ir::OpId id, const Table &rows, const Hints &hints, RowSink sink) {
    const ir::Variables &outputs = execution_.outputsOf(id);
    const bool substitutes = correlation_.affects(id);
    Matcher matcher(execution_, rows, outputs, hints.conditions, scope_);
    const Table keys = matcher.keysFor(
        substitutes ? ir::variablesOf(correlation_.startOf(*plan_.getIf<ir::Closure>(id))) : outputs);
    const KeyFrame frame{.keys = keys, .areSubstituted = substitutes};
    const bool binds = substitutes || keys.size() <= hints.breakEven.value_or(keys.size());
    const llvm::ArrayRef<Value> origins = rows.column(*rows.columnOf(origin_));
    return execution_.run(id, {scope_.cancellation, binds ? &frame : nullptr}, [&](const Table &batch) {
      return matcher.probe(batch, false, [&](const RowPairs &pairs) {
        scope_.cancellation->check();
        RowPairs open;
        for (size_t pair = 0; pair < pairs.left.size(); ++pair) {
          if (holds_[origins[pairs.left[pair]].string()])
            continue;
          open.left.push_back(pairs.left[pair]);
          open.right.push_back(pairs.right[pair]);
        }
        return open.left.empty() || sink(matcher.combine(batch, open));
      });
    });
  }

  Execution &execution_;
  const ir::Plan &plan_;
  const Correlation &correlation_;
  const Scope scope_;
  /// A column beyond the plan's variables, which numbers the outer rows.
  const ir::VarId origin_;
  std::vector<bool> holds_;
};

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

  // How a path is walked depends on which ends are bound, and by what. Rows that agree in that go together.
  ir::Variables ends;
  for (ir::OpId id : ir::postOrder(plan_, exists.pattern))
    if (const auto *closure = plan_.getIf<ir::Closure>(id); closure && closure->nodes)
      ends.set_union(ir::intersect(outputsOf(id), outer));
  std::map<std::vector<ir::TermKind>, std::vector<uint32_t>> byKinds;
  for (uint32_t row = 0; row < tested.size(); ++row) {
    std::vector<ir::TermKind> kinds;
    for (ir::VarId end : ends)
      kinds.push_back(tested.at(row, *tested.columnOf(end)).kind());
    byKinds[kinds].push_back(row);
  }

  std::vector<bool> holds(tested.size());
  for (const auto &[kinds, members] : byKinds) {
    ir::Variables substituted = outer;
    for (size_t end = 0; end < ends.size(); ++end)
      if (kinds[end] == ir::TermKind::Unbound)
        substituted.remove(ends[end]);
    const Table alike = tested.select(members).project(substituted);
    const Correlation correlation(plan_, exists.pattern, alike);
    const std::vector<bool> found = !substituted.empty() && correlation.allowsBatch()
                                        ? ExistsBatch(*this, correlation, scope).test(exists, alike)
                                        : testEachRow(exists.pattern, alike, scope);
    for (size_t member = 0; member < members.size(); ++member)
      holds[members[member]] = found[member];
  }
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

} // namespace xrqc::runtime
