#pragma once

#include "engine/match/TripleJoin.h"
#include "runtime/Store.h"

namespace xrqc::engine {

/// The RDF side of an instance, with or without the entailed triples.
class GraphStore final : public runtime::RdfStore {
public:
  GraphStore(const StoreData &data, bool entailed) : view_(data, entailed) {}

  ir::RdfCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override;
  void fetch(const ir::FetchRdf &fetch, const runtime::FetchContext &context, runtime::RowSink sink) override;

private:
  GraphView view_;
};

} // namespace xrqc::engine
