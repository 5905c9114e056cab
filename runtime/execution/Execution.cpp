#include "runtime/execution/Execution.h"

#include "ir/Analysis.h"
#include "runtime/execution/JoinIndex.h"
#include "runtime/execution/RowSet.h"

#include <llvm/ADT/ScopeExit.h>

#include <pthread.h>
#include <utility>

namespace xrqc::runtime {
namespace {

/// The lowest address of this thread's stack; 0 if it is not known.
uintptr_t findStackEnd() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0)
    return 0;
  void *end = nullptr;
  size_t size = 0;
  pthread_attr_getstack(&attributes, &end, &size);
  pthread_attr_destroy(&attributes);
  return reinterpret_cast<uintptr_t>(end);
}

/// Operators call their inputs, and batches go up through their parents' sinks, so the longest chain of joins
/// takes half of the usual stack. A thread may have less.
void checkStack(size_t operators) {
  // Finding the main thread's stack reads a file, which an ordinary query is spared.
  constexpr size_t fewOperators = 50, spareBytes = size_t{256} * 1024;
  if (operators <= fewOperators)
    return;
  thread_local const uintptr_t end = findStackEnd();
  if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - end < spareBytes)
    throw OverBudget(
        ir::Fault::Store,
        "the query has more joins than fit on the stack; shorten it, or allow 8 MiB with 'ulimit -s 8192'");
}

} // namespace

Table distinctKeys(const Table &rows, const ir::Variables &variables) {
  ir::Variables bound = ir::intersect(variables, rows.variables());
  bound.remove_if(
      [&](ir::VarId variable) { return llvm::is_contained(rows.column(*rows.columnOf(variable)), Value()); });
  return RowSet(bound).keepNew(rows.project(bound));
}

const KeyFrame *Scope::frameOver(const ir::Variables &variables) const {
  // The nearest frame holds rows that already passed those further out.
  const KeyFrame *each = frame;
  while (each && !ir::overlap(variables, each->keys.variables()))
    each = each->enclosing;
  return each;
}

std::optional<Table> Scope::keysOver(const ir::Variables &variables) const {
  const KeyFrame *nearest = frameOver(variables);
  if (!nearest)
    return std::nullopt;
  return ir::isSubset(nearest->keys.variables(), variables) ? nearest->keys
                                                            : distinctKeys(nearest->keys, variables);
}

Table substituteOuter(Table rows, const Scope &scope) {
  if (!scope.outer)
    return rows;
  Table kept(rows.variables());
  JoinIndex index(*scope.outer, rows.variables());
  index.probe(rows, false, [&](const RowPairs &pairs) {
    kept.append(index.combine(rows, pairs));
    return true;
  });
  return kept;
}

bool emitInBatches(const Table &rows, RowSink sink) {
  for (size_t first = 0; first < rows.size(); first += Table::batchRows)
    if (!sink(rows.slice(first, Table::batchRows)))
      return false;
  return true;
}

void keepRows(Table &kept, const Table &batch, Reservation &room) {
  checkRowCount(kept.size() + batch.size());
  room.growToRows(kept.size() + batch.size(), kept.width());
  kept.append(batch);
}

Execution::Execution(const ir::Plan &plan, ir::OpId root, const RunContext &context)
    : plan_(plan), context_(context), allowance_(context.cancellation, context.memory, context.pool),
      evaluator_(plan, context.pool, allowance_), commonBlankNodes_(plan, root),
      blankNodes_(plan, commonBlankNodes_) {
  for (ir::OpId id : ir::postOrder(plan, root)) {
    outputs_[id] = ir::outputsOf(plan, id);
    if (const auto *project = plan.getIf<ir::Project>(id); project && plan.getIf<ir::Order>(project->input))
      tieBreakers_[project->input] = project->variables;
    for (const ir::Expression *expression : ir::expressionsOf(plan[id]))
      for (const ir::XQuery *xquery : ir::xqueriesOf(*expression))
        filters_[xquery].first = id;
    if (plan.getIf<ir::Service>(id) || (context.stores.xmlIsRemote && plan.getIf<ir::FetchXml>(id)) ||
        (context.stores.rdfIsRemote && plan.getIf<ir::FetchRdf>(id)) ||
        llvm::any_of(ir::inputsOf(plan[id]), [&](ir::OpId input) { return remote_.contains(input); }))
      remote_.insert(id);
    if (plan.getIf<ir::Closure>(id) ||
        llvm::any_of(ir::inputsOf(plan[id]), [&](ir::OpId input) { return walking_.contains(input); }))
      walking_.insert(id);
  }
}

bool Execution::run(ir::OpId id, const Scope &scope, RowSink sink) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
  uint64_t rows = 0;
  const auto recordRun = llvm::make_scope_exit([&] {
    const std::chrono::duration<double, std::milli> spent = Clock::now() - start;
    record(id, [&](OperatorProfile &profile) {
      ++profile.runs;
      profile.rows += rows;
      profile.milliseconds += spent.count();
    });
  });
  auto passOn = [&](Table batch) {
    scope.cancellation->check();
    if (batch.empty())
      return true;
    checkStack(outputs_.size());
    blankNodes_.checkColumns(batch);
    allowance_.check();
    rows += batch.size();
    const Clock::time_point before = Clock::now();
    const bool wanted = sink(std::move(batch));
    start += Clock::now() - before;
    return wanted;
  };
  scope.cancellation->check();
  checkStack(outputs_.size());
  return std::visit(
      ir::Overloaded{
          [](const ir::Join &) -> bool { throw std::logic_error("a join is not planned"); },
          [](const ir::Triples &) -> bool { throw std::logic_error("triples outside a fetch"); },
          [&](const auto &op) { return perform(id, op, scope, passOn); },
      },
      plan_[id]);
}

Table Execution::collect(ir::OpId id, const Scope &scope, Reservation &room) {
  Table all(outputsOf(id));
  run(id, scope.exhaustive(), [&](const Table &batch) {
    keepRows(all, batch, room);
    return true;
  });
  return all;
}

bool Execution::runInChunks(ir::OpId id, const Scope &scope, bool piecemeal, RowSink sink) {
  // Each chunk is another reply, with blank node labels of its own.
  piecemeal = piecemeal && hasStableBlankNodes();
  Table chunk(outputsOf(id));
  Reservation room(context_.memory);
  size_t chunkRows = 32;
  const bool wanted = run(id, piecemeal ? scope : scope.exhaustive(), [&](const Table &batch) {
    keepRows(chunk, batch, room);
    if (!piecemeal || chunk.size() < chunkRows)
      return true;
    chunkRows = 8 * chunk.size();
    return sink(std::exchange(chunk, Table(outputsOf(id))));
  });
  return wanted && (chunk.empty() || sink(std::move(chunk)));
}

std::unique_ptr<Prefetch> Execution::startAhead(ir::OpId id, const Scope &scope) {
  // A long chain of joins must not flood a store with connections, nor this process with threads.
  constexpr size_t mostAhead = 8;
  if (!remote_.contains(id))
    return nullptr;
  if (++runningAhead_ > mostAhead) {
    --runningAhead_;
    return nullptr;
  }
  return std::make_unique<Prefetch>(*scope.cancellation, context_.memory,
                                    [this, id, scope](const Cancellation &own, RowSink sink) {
                                      const auto makeWay = llvm::make_scope_exit([&] { --runningAhead_; });
                                      run(id, {&own, scope.frame, scope.outer, scope.mayStopEarly}, sink);
                                    });
}

void Execution::record(ir::OpId id, llvm::function_ref<void(OperatorProfile &)> update) {
  const std::lock_guard lock(profileMutex_);
  update(profile_[id]);
}

Profile Execution::finish() {
  if (blankNodes_.spansReplies(plan_.head))
    context_.warn(
        "the columns' blank nodes come from several of the endpoint's replies: two labels in different "
        "columns may stand for one node");
  if (const std::string &failure = evaluator_.firstFailedCast(); !failure.empty())
    context_.warn(failure +
                  "; on such values a FILTER drops the solution, and any other expression is unbound");
  return std::move(profile_);
}

Profile execute(const ir::Plan &plan, const RunContext &context, RowSink sink) {
  Execution execution(plan, plan.root, context);
  execution.run(plan.root, {&context.cancellation}, [&](Table batch) {
    return sink(batch.variables() == plan.head ? std::move(batch) : batch.project(plan.head));
  });
  return execution.finish();
}

} // namespace xrqc::runtime
