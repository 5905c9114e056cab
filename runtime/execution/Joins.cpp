#include "runtime/execution/GraphNodes.h"
#include "runtime/execution/Matcher.h"

namespace xrqc::runtime {

/// All joins keep their left rows and stream the right ones past them. They differ in what they yield.
struct Execution::JoinTask {
  enum class Kind : uint8_t { Inner, Optional, Minus };

  Kind kind;
  ir::OpId id, left, right;
  const ir::JoinMethod &method;
  const ir::Expression *condition = nullptr;

  Scope scopeOfRight(const Scope &scope) const {
    if (kind == Kind::Inner)
      return scope;
    return kind == Kind::Minus ? scope.withoutKeys().exhaustive() : scope.withoutKeys();
  }
};

bool Execution::runRightSide(const JoinTask &task, Matcher &left, const Scope &scope, Prefetch *ahead,
                             RowSink sink) {
  const ir::JoinMethod &method = task.method;
  const bool plannedToBind = method.kind == ir::JoinMethod::Kind::Bind;
  const bool mayBind = plannedToBind || (method.breakEven && !(ahead && ahead->isFinished()));
  const Table keys = mayBind ? left.keysFor(method.keys) : Table();
  const bool binds = keys.width() > 0 && keys.size() <= method.breakEven.value_or(keys.size());
  if (binds != plannedToBind)
    record(task.id, [](OperatorProfile &profile) { profile.switchedMethod = true; });

  Scope right = task.scopeOfRight(scope);
  if (!binds)
    return ahead ? ahead->drain(sink) : run(task.right, right, sink);
  if (ahead)
    ahead->cancel();
  const KeyFrame frame{keys, right.frame,
                       walking_.contains(task.right) ? boundToGraphNodes(plan_, task.left) : ir::Variables()};
  right.frame = &frame;
  return run(task.right, right, sink);
}

bool Execution::joinChunk(const JoinTask &task, const Table &left, const Scope &scope, Prefetch *ahead,
                          RowSink sink) {
  const bool isMinus = task.kind == JoinTask::Kind::Minus;
  llvm::SmallVector<const ir::Expression *, 1> conditions;
  if (task.condition)
    conditions.push_back(task.condition);
  else if (task.kind == JoinTask::Kind::Inner && scope.filter && scope.filter->input == task.id)
    conditions.push_back(&scope.filter->condition);
  Matcher index(*this, left, outputsOf(task.right), conditions, scope);
  std::vector<bool> matched(left.size());
  const bool wanted = runRightSide(task, index, scope, ahead, [&](const Table &right) {
    return index.probe(right, isMinus, [&](const RowPairs &pairs) {
      scope.cancellation->check();
      if (!task.condition) {
        for (uint32_t row : pairs.left)
          matched[row] = true;
        return isMinus || sink(index.combine(right, pairs));
      }
      const Table joined = index.combine(right, pairs);
      const std::vector<uint32_t> passing = passingRows(*task.condition, joined, scope);
      for (uint32_t pair : passing)
        matched[pairs.left[pair]] = true;
      return sink(joined.select(passing));
    });
  });
  if (!wanted || task.kind == JoinTask::Kind::Inner)
    return wanted;
  std::vector<uint32_t> unmatched;
  for (uint32_t row = 0; row < left.size(); ++row)
    if (!matched[row])
      unmatched.push_back(row);
  return emitInBatches(left.select(unmatched).project(outputsOf(task.id)), sink);
}

bool Execution::runJoin(const JoinTask &task, const Scope &scope, RowSink sink) {
  const bool binds = task.method.kind == ir::JoinMethod::Kind::Bind;
  // A second reply would bring new labels for its blank nodes, so there the planned method stands.
  ir::JoinMethod method = task.method;
  if (!binds && !hasStableBlankNodes())
    method.breakEven.reset();
  const JoinTask settled{task.kind, task.id, task.left, task.right, method, task.condition};
  const std::unique_ptr<Prefetch> ahead = binds ? nullptr : startAhead(task.right, task.scopeOfRight(scope));

  // Only a plain fetch is sure to give each chunk the same rows, and at the price of its keys alone.
  const auto *xml = plan_.getIf<ir::FetchXml>(task.right);
  const auto *rdf = plan_.getIf<ir::FetchRdf>(task.right);
  const bool isRepeatable =
      (xml && xml->keys.access != ir::Access::ByData) ||
      (rdf && rdf->keys.access != ir::Access::ByData && plan_.getIf<ir::Triples>(rdf->body));
  const bool piecemeal = scope.mayStopEarly && isRepeatable && !ahead && (binds || method.breakEven);
  return runInChunks(task.left, scope, piecemeal,
                     [&](const Table &left) { return joinChunk(settled, left, scope, ahead.get(), sink); });
}

bool Execution::perform(ir::OpId id, const ir::OrderedJoin &join, const Scope &scope, RowSink sink) {
  return runJoin({JoinTask::Kind::Inner, id, join.left, join.right, join.method}, scope, sink);
}

bool Execution::perform(ir::OpId id, const ir::LeftJoin &join, const Scope &scope, RowSink sink) {
  const ir::Expression *condition = join.condition ? &*join.condition : nullptr;
  return runJoin({JoinTask::Kind::Optional, id, join.left, join.right, join.method, condition}, scope, sink);
}

bool Execution::perform(ir::OpId id, const ir::Minus &minus, const Scope &scope, RowSink sink) {
  return runJoin({JoinTask::Kind::Minus, id, minus.left, minus.right, minus.method}, scope, sink);
}

bool Execution::perform(ir::OpId id, const ir::Union &branches, const Scope &scope, RowSink sink) {
  // A long union must not flood a store with connections.
  constexpr size_t mostAhead = 4;
  auto padded = [&](const Table &batch) { return sink(batch.project(outputsOf(id))); };
  const std::vector<ir::OpId> &inputs = branches.inputs;
  std::vector<std::unique_ptr<Prefetch>> ahead(inputs.size());
  size_t started = 1;
  for (size_t index = 0; index < inputs.size(); ++index) {
    for (; started < std::min(inputs.size(), index + mostAhead); ++started)
      ahead[started] = startAhead(inputs[started], scope);
    if (!(ahead[index] ? ahead[index]->drain(padded) : run(inputs[index], scope, padded)))
      return false;
  }
  return true;
}

} // namespace xrqc::runtime
