#pragma once

#include "engine/match/GraphView.h"
#include "ir/Plan.h"
#include "runtime/Cancellation.h"

#include <list>
#include <mutex>

namespace xrqc::engine {

/// Makes the view that triple patterns have under a query's dataset. Safe to share between threads.
class Datasets {
public:
  explicit Datasets(const StoreData &data) : data_(data) {}

  /// Entailment is over the chosen default graph alone, so it may be computed here.
  std::shared_ptr<const GraphView> viewFor(const ir::Triples &triples, const ir::Dataset &dataset,
                                           bool entailed, const runtime::Cancellation &cancellation);

private:
  /// The triples of some graphs, indexed on their own.
  struct Merge;

  /// Sorted. A name that no graph has is passed over.
  std::vector<GraphId> findGraphs(const std::vector<std::string> &names) const;
  std::shared_ptr<const GraphView> mergeOf(const std::vector<GraphId> &graphs, bool entailed,
                                           const runtime::Cancellation &cancellation);

  const StoreData &data_;
  std::mutex mutex_;
  /// The last used comes first. A run fetches many times, and a server answers many queries.
  std::list<std::shared_ptr<const Merge>> merges_;
};

} // namespace xrqc::engine
