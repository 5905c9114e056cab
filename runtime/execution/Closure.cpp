#include "ir/Analysis.h"
#include "ir/PathStart.h"
#include "runtime/execution/Execution.h"
#include "runtime/expressions/ValueHash.h"

#include <utility>

namespace xrqc::runtime {
namespace {

/// How many paths with `?`, `*` or `+` lie inside one another, at or below the operator.
size_t closureDepth(const ir::Plan &plan, ir::OpId id) {
  size_t below = 0;
  for (ir::OpId input : ir::inputsOf(plan[id]))
    below = std::max(below, closureDepth(plan, input));
  return below + (plan.getIf<ir::Closure>(id) ? 1 : 0);
}

} // namespace

/// Walks a path from one of its ends. It fetches the steps a frontier at a time, or all at once where nothing
/// says where to start.
class Execution::PathWalk {
public:
  PathWalk(Execution &execution, const ir::Closure &closure, const Scope &scope)
      : execution_(execution), closure_(closure), scope_(scope), room_(execution.context_.memory),
        successorRoom_(execution.context_.memory) {
    ir::Variables keyed;
    for (const ir::TermOrVariable *end : {&closure.subject, &closure.object})
      if (keysOf(*end))
        keyed.insert(std::get<ir::VarId>(*end));
    const bool forward = ir::startOf(closure, keyed) != ir::PathStart::Object;
    near_ = forward ? &closure.subject : &closure.object;
    far_ = forward ? &closure.object : &closure.subject;
    from_ = forward ? closure.from : closure.to;
    to_ = forward ? closure.to : closure.from;
  }

  bool run(const ir::Variables &outputs, RowSink sink) {
    const std::vector<Value> starts = findStarts();
    explore(starts);
    const auto *farTerm = std::get_if<ir::Term>(far_);
    const Value target = farTerm ? execution_.context_.pool.intern(*farTerm) : Value();
    BatchWriter writer(outputs, sink);
    llvm::SmallVector<Value, 2> row(outputs.size());
    for (Value start : starts) {
      scope_.cancellation->check();
      for (Value end : reachableFrom(start)) {
        if (farTerm ? end != target : *near_ == *far_ && end != start)
          continue;
        for (size_t column = 0; column < outputs.size(); ++column)
          row[column] = *near_ == ir::TermOrVariable(outputs[column]) ? start : end;
        if (!writer.add(row))
          return false;
      }
    }
    return writer.flush();
  }

private:
  std::optional<Table> keysOf(const ir::TermOrVariable &end) const {
    const auto *variable = std::get_if<ir::VarId>(&end);
    return variable ? scope_.keysOver(ir::variablesOf(*variable)) : std::nullopt;
  }

  Table fetch(ir::OpId id, ir::VarId keyed, const std::optional<std::vector<Value>> &values) {
    if (!values)
      return execution_.collect(id, {scope_.cancellation}, room_);
    const Table keys(ir::variablesOf(keyed), {*values}, values->size());
    const KeyFrame frame{keys, nullptr};
    return execution_.collect(id, {scope_.cancellation, &frame}, room_);
  }

  Table fetchSteps(const std::optional<std::vector<Value>> &frontier) {
    // Each frontier walks the paths inside the step anew, which is exponential in their depth.
    constexpr size_t deepestWalkedAnew = 3;
    hasAllSteps_ = !frontier || closureDepth(execution_.plan_, closure_.step) > deepestWalkedAnew;
    Table steps = fetch(closure_.step, from_, hasAllSteps_ ? std::nullopt : frontier);
    successorRoom_.growToRows(stepCount_ += steps.size(), 3);
    const size_t from = *steps.columnOf(from_), to = *steps.columnOf(to_);
    for (size_t row = 0; row < steps.size(); ++row)
      successors_[steps.at(row, from)].push_back(steps.at(row, to));
    return steps;
  }

  std::vector<Value> findStarts() {
    if (const auto *term = std::get_if<ir::Term>(near_))
      return {execution_.context_.pool.intern(*term)};
    std::optional<std::vector<Value>> keys;
    if (const std::optional<Table> table = keysOf(*near_))
      keys = table->column(0).vec();
    // Keys from XML are strings: the store tells which terms they stand for.
    const ir::VarId column = closure_.nodes ? closure_.from : from_;
    const Table found = closure_.nodes ? fetch(*closure_.nodes, column, keys) : fetchSteps(keys);
    if (closure_.nodes && !keys)
      fetchSteps(std::nullopt);
    std::vector<Value> starts = distinctKeys(found, ir::variablesOf(column)).column(0).vec();
    // A value that EXISTS substitutes is a constant, and so reaches itself even if it is in no triple.
    const auto outer = scope_.outer ? scope_.outer->columnOf(std::get<ir::VarId>(*near_)) : std::nullopt;
    if (outer && closure_.nodes &&
        llvm::none_of(starts, [&](Value start) { return joins(start, scope_.outer->at(0, *outer)); }))
      starts.push_back(scope_.outer->at(0, *outer));
    return starts;
  }

  void explore(std::vector<Value> frontier) {
    llvm::DenseSet<Value> known;
    for (Value start : frontier)
      known.insert(start);
    while (!hasAllSteps_ && !frontier.empty()) {
      const Table steps = fetchSteps(std::exchange(frontier, {}));
      if (closure_.repeat == ir::Closure::Repeat::ZeroOrOne)
        return;
      for (Value next : steps.column(*steps.columnOf(to_)))
        if (known.insert(next).second)
          frontier.push_back(next);
    }
  }

  std::vector<Value> reachableFrom(Value start) const {
    std::vector<Value> reached;
    llvm::SmallDenseSet<Value, 16> seen;
    auto reach = [&](Value node) {
      if (seen.insert(node).second)
        reached.push_back(node);
    };
    auto stepFrom = [&](Value node) {
      if (auto found = successors_.find(node); found != successors_.end())
        llvm::for_each(found->second, reach);
    };
    if (closure_.repeat != ir::Closure::Repeat::OneOrMore)
      reach(start);
    stepFrom(start);
    if (closure_.repeat != ir::Closure::Repeat::ZeroOrOne)
      for (size_t next = 0; next < reached.size(); ++next)
        stepFrom(reached[next]);
    return reached;
  }

  Execution &execution_;
  const ir::Closure &closure_;
  const Scope &scope_;
  Reservation room_, successorRoom_;
  const ir::TermOrVariable *near_, *far_;
  ir::VarId from_, to_;
  llvm::DenseMap<Value, llvm::SmallVector<Value, 1>> successors_;
  size_t stepCount_ = 0;
  bool hasAllSteps_ = false;
};

bool Execution::perform(ir::OpId id, const ir::Closure &closure, const Scope &scope, RowSink sink) {
  return PathWalk(*this, closure, scope).run(outputsOf(id), [&](Table rows) {
    return sink(substituteOuter(std::move(rows), scope));
  });
}

} // namespace xrqc::runtime
