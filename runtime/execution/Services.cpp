#include "ir/RdfAnalysis.h"
#include "runtime/execution/Execution.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::runtime {
namespace {

Table replaceBlankNodes(const Table &rows, llvm::function_ref<Value(Value)> replace) {
  std::vector<std::vector<Value>> columns;
  columns.reserve(rows.width());
  for (size_t column = 0; column < rows.width(); ++column)
    for (Value &value : columns.emplace_back(rows.column(column).vec()))
      if (value.kind() == ir::TermKind::Blank)
        value = replace(value);
  return {rows.variables(), std::move(columns), rows.size()};
}

void addProfile(OperatorProfile &sum, const OperatorProfile &part) {
  sum.runs += part.runs;
  sum.rows += part.rows;
  sum.milliseconds += part.milliseconds;
  sum.traffic += part.traffic;
  sum.switchedMethod |= part.switchedMethod;
}

} // namespace

/// The body is a run of its own, in which the service is the RDF store. No blank node crosses its border.
bool Execution::runAtEndpoint(ir::OpId id, const ir::Service &service, const Scope &scope, RowSink sink) {
  ValuePool &pool = context_.pool;
  std::optional<Table> keys = scope.keysOver(service.keys);
  if (keys) {
    // The row stays, for the branches of the body that take its other keys.
    const Value stranger = pool.intern(ir::TermKind::Iri, "urn:xrqc:blank-node");
    keys = distinctKeys(replaceBlankNodes(*keys, [&](Value) { return stranger; }), keys->variables());
  }
  const Table noKeys;
  const KeyFrame frame{keys ? *keys : noKeys, nullptr};

  const RunContext context{.stores = {context_.stores.xml, context_.service(service.endpoint), false, true},
                           .pool = pool,
                           .cancellation = context_.cancellation,
                           .memory = context_.memory,
                           .warn = context_.warn,
                           .service = context_.service};
  Execution body(plan_, service.body, context);
  const auto keepProfile = llvm::make_scope_exit([&] {
    for (const auto &entry : body.profile_)
      record(entry.first, [&](OperatorProfile &sum) { addProfile(sum, entry.second); });
  });
  llvm::DenseMap<TagId, TagId> scopes;
  auto renew = [&](Value blank) {
    const auto [entry, isNew] = scopes.try_emplace(blank.tag());
    if (isNew)
      entry->second = pool.newBlankScope();
    return Value(ir::TermKind::Blank, blank.string(), entry->second);
  };
  const Scope inner{scope.cancellation, &frame, nullptr, scope.mayStopEarly};
  auto passOn = [&](const Table &batch) {
    return sink(substituteOuter(replaceBlankNodes(batch, renew), scope));
  };
  const bool wanted = service.written ? body.perform(id, ir::fetchAsWritten(plan_, id), inner, passOn)
                                      : body.run(service.body, inner, passOn);
  if (body.blankNodes_.spansReplies(body.outputsOf(service.body)))
    context_.warn("the blank nodes of a SERVICE come from several replies: two labels in different columns "
                  "may stand for one node");
  return wanted;
}

bool Execution::perform(ir::OpId id, const ir::Service &service, const Scope &scope, RowSink sink) {
  if (!service.silent)
    return runAtEndpoint(id, service, scope, sink);

  // Rows are held back until it is sure that no failure follows them.
  Table rows(outputsOf(id));
  Reservation room(context_.memory);
  try {
    runAtEndpoint(id, service, scope.exhaustive(), [&](const Table &batch) {
      keepRows(rows, batch, room);
      return true;
    });
  } catch (const OverBudget &) {
    throw;
  } catch (const ir::Error &error) {
    scope.cancellation->check();
    rows = Table({}, {}, 1).project(outputsOf(id));
    const std::lock_guard lock(profileMutex_);
    if (failedServices_.insert(id).second)
      context_.warn(std::string("SERVICE SILENT failed, and counts as one empty solution: ") + error.what());
  }
  return emitInBatches(rows, sink);
}

} // namespace xrqc::runtime
