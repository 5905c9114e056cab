#pragma once

#include "engine/match/Datasets.h"
#include "runtime/Store.h"

namespace xrqc::engine {

/// The RDF side of an instance, with or without the entailed triples.
class GraphStore final : public runtime::RdfStore {
public:
  GraphStore(const StoreData &data, bool entailed)
      : view_(data, entailed), datasets_(data), isEntailed_(entailed) {}

  ir::RdfCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override;
  void fetch(const ir::FetchRdf &fetch, const runtime::FetchContext &context, runtime::RowSink sink) override;

private:
  /// Of all graphs. Its numbers of triples bound those of any dataset.
  GraphView view_;
  Datasets datasets_;
  bool isEntailed_;
};

} // namespace xrqc::engine
