#include "runtime/execution/Execution.h"
#include "runtime/execution/RowSet.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::runtime {

template <typename Store, typename Fetch>
bool Execution::fetchFrom(Store &store, ir::OpId id, const Fetch &fetch, bool distinct, const Scope &scope,
                          RowSink sink) {
  constexpr bool isRdf = std::is_same_v<Fetch, ir::FetchRdf>;
  const std::optional<Table> keys = scope.keysOver(fetch.keys.variables);
  if (keys && keys->empty())
    return true;

  Traffic traffic;
  const auto recordTraffic = llvm::make_scope_exit(
      [&] { record(id, [&](OperatorProfile &profile) { profile.traffic += traffic; }); });
  // A fetch without columns is a question of yes or no, which its first row settles.
  const bool isTest = distinct && fetch.outputs.empty();
  const FetchContext context{plan_,   keys ? &*keys : nullptr,     context_.pool, *scope.cancellation,
                             traffic, scope.mayStopEarly || isTest};
  RowSet seen(fetch.outputs);
  Reservation room(context_.memory);
  bool wanted = true;
  auto take = [&](Table batch) {
    room.growToRows(seen.size(), batch.width());
    if (isRdf && !hasStableBlankNodes())
      blankNodes_.noteReply(batch);
    wanted = sink(substituteOuter(distinct ? seen.keepNew(std::move(batch)) : std::move(batch), scope));
    return wanted && !(isTest && seen.size() > 0);
  };
  if constexpr (isRdf) {
    if (!hasStableBlankNodes() && commonBlankNodes_.fetch(store, id, context, take))
      return wanted;
    if (keys)
      blankNodes_.checkKeys(*keys);
  }
  store.fetch(fetch, context, take);
  return wanted;
}

bool Execution::perform(ir::OpId id, const ir::FetchXml &fetch, const Scope &scope, RowSink sink) {
  return fetchFrom(context_.stores.xml, id, fetch, true, scope, sink);
}

bool Execution::perform(ir::OpId id, const ir::FetchRdf &fetch, const Scope &scope, RowSink sink) {
  return fetchFrom(context_.stores.rdf, id, fetch, fetch.distinct, scope, sink);
}

bool Execution::perform(ir::OpId, const ir::Values &values, const Scope &scope, RowSink sink) {
  return emitInBatches(substituteOuter(internRows(values.table, context_.pool), scope), sink);
}

} // namespace xrqc::runtime
