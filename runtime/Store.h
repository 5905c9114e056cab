#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"
#include "runtime/Cancellation.h"
#include "runtime/FilterRequest.h"
#include "runtime/Table.h"
#include "runtime/ValuePool.h"

#include <functional>

namespace xrqc::runtime {

/// Takes a message for the user, without "warning:". Safe to call from any thread.
using Warn = std::function<void(const std::string &)>;

/// What a fetch cost, for `explain --analyze`.
struct Traffic {
  /// Queries sent; of the embedded store, evaluations of the pattern.
  uint64_t requests = 0;
  uint64_t bytesSent = 0, bytesReceived = 0;
  /// Keys that were stored as temporary data.
  uint64_t materialized = 0;
  /// The rows of keys that the store was given, and their variables. A store may leave out some or all.
  uint64_t keysSent = 0;
  ir::Variables keyVariables;
  /// As the server got it. Empty for the embedded store.
  std::string firstQuery;

  /// Keeps the text if it is the first.
  void noteQuery(std::string_view text);
  void noteKeys(const ir::Variables &variables, uint64_t rows);
  Traffic &operator+=(const Traffic &later);
};

struct FetchContext {
  const ir::Plan &plan;
  /// Null, or distinct rows over some of the fetch's key variables, all bound, and at least one row. The
  /// store must yield every row that joins with one of them, and may yield others too: the caller joins
  /// again.
  const Table *keys;
  ValuePool &pool;
  const Cancellation &cancellation;
  Traffic &traffic;
  /// The caller may stop early, so requests should start small.
  bool mayStopEarly = false;
};

/// One side of the data. Several threads may call a store at once. A failure is an ir::Error that names the
/// store.
template <typename Fetch, typename Catalog>
class Store {
public:
  virtual ~Store() = default;

  /// What the passes need for this freshly lowered plan. Statistics are gathered only if asked for.
  virtual Catalog describe(const ir::Plan &plan, bool withStatistics, const Cancellation &cancellation) = 0;

  /// Yields batches whose columns are `fetch.outputs`, until the sink wants no more. The store splits the
  /// keys into requests. Rows may repeat where the fetch is distinct, since the caller removes duplicates;
  /// elsewhere they come exactly as often as they occur. If it returns, no row is missing.
  virtual void fetch(const Fetch &fetch, const FetchContext &context, RowSink sink) = 0;

  /// The query that `fetch` sends, with a sample in place of its keys; absent if the store is sent none.
  virtual std::optional<std::string> queryText(const ir::Plan &, const Fetch &) { return std::nullopt; }
};

class XmlStore : public Store<ir::FetchXml, ir::XmlCatalog> {
public:
  /// What the URIs of its documents start with, and queries resolve against; empty if they are files' own.
  virtual std::string base(const Cancellation &) { return {}; }

  /// Evaluates an XQueryFILTER. A dynamic error is a verdict. A store that is no XQuery engine refuses.
  virtual FilterReply filter(const FilterRequest &request, const Cancellation &cancellation,
                             Traffic &traffic);
  /// Looks for a static error, without evaluating anything.
  virtual std::optional<FilterFault> checkFilter(const FilterRequest &, const Cancellation &) {
    return std::nullopt;
  }
  /// The query that `filter` sends.
  virtual std::optional<std::string> filterText(const FilterRequest &) { return std::nullopt; }
};

class RdfStore : public Store<ir::FetchRdf, ir::RdfCatalog> {
public:
  /// Whether a blank node has one Value in all fetches. If not, it has one Value within a call of `fetch`, in
  /// a scope of that call's own, and is never among the keys.
  virtual bool hasStableBlankNodes() { return true; }
};

} // namespace xrqc::runtime
